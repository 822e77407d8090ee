#include "transport/compression.h"

#include "base/memory.h"
#include "base/parts.h"
#include "build_config.h"

#include <stdlib.h>
#include <zlib.h>
#if WITH_LZ4
#include <lz4.h>
#include <lz4hc.h>
#endif

#define COMPRESSED (UINT64_C(1) << 63)

struct compressed_link {
    struct link base;
    struct transport hooks;
    struct link_spec spec; /* the carrier's */
    struct link *carrier;
    struct sample *plain, *incoming;
    uint8_t *packed;
    z_stream deflater, inflater;
    void *lz4_state;
};

/* Returns 0 unless the result is shorter. */
static size_t shrink(struct compressed_link *link, size_t length)
{
    int room = (int)length - 1;
#if WITH_LZ4
    if (link->spec.config.compression == COMPRESSION_LZ4) {
        int level = (int)link->spec.config.compression_level;
        const char *from = (const char *)link->plain->payload;
        char *to = (char *)link->packed;
        if (level < LZ4HC_CLEVEL_MIN)
            return (size_t)LZ4_compress_fast_extState(link->lz4_state, from, to, (int)length, room, 1);
        return (size_t)LZ4_compress_HC_extStateHC(link->lz4_state, from, to, (int)length, room, level);
    }
#endif
    z_stream *stream = &link->deflater;
    deflateReset(stream);
    stream->next_in = link->plain->payload;
    stream->avail_in = (uInt)length;
    stream->next_out = link->packed;
    stream->avail_out = (uInt)room;
    return deflate(stream, Z_FINISH) == Z_STREAM_END ? stream->total_out : 0;
}

/* Returns 0 for what is damaged or too long. */
static size_t expand(struct compressed_link *link, const uint8_t *from, size_t length)
{
    uint32_t room = link->spec.config.max_size - SAMPLE_MIN_SIZE;
#if WITH_LZ4
    if (link->spec.config.compression == COMPRESSION_LZ4) {
        int expanded = LZ4_decompress_safe((const char *)from, (char *)link->incoming->payload, (int)length, (int)room);
        return expanded > 0 ? (size_t)expanded : 0;
    }
#endif
    z_stream *stream = &link->inflater;
    inflateReset(stream);
    stream->next_in = (Bytef *)from;
    stream->avail_in = (uInt)length;
    stream->next_out = link->incoming->payload;
    stream->avail_out = room;
    return inflate(stream, Z_FINISH) == Z_STREAM_END ? stream->total_out : 0;
}

static void on_sample(void *context, const struct sample *sample, size_t size)
{
    struct compressed_link *link = context;
    const struct link_spec *spec = link->base.spec;
    if (!(sample->timestamp_ns & COMPRESSED)) {
        spec->handler(spec->context, sample, size);
        return;
    }
    size_t length = expand(link, sample->payload, size - SAMPLE_MIN_SIZE);
    link->incoming->sequence = sample->sequence;
    link->incoming->timestamp_ns = sample->timestamp_ns & ~COMPRESSED;
    if (length)
        spec->handler(spec->context, link->incoming, SAMPLE_MIN_SIZE + length);
}

static bool ready(struct link *base)
{
    struct link *carrier = ((struct compressed_link *)base)->carrier;
    bool found = link_ready(carrier);
    base->failure = carrier->failure;
    return found;
}

static enum send_result claim(struct link *base, size_t size, struct sample **sample)
{
    (void)size;
    *sample = ((struct compressed_link *)base)->plain;
    return SEND_OK;
}

static enum send_result commit(struct link *base, struct sample *sample, size_t size)
{
    struct compressed_link *link = (struct compressed_link *)base;
    struct link *carrier = link->carrier;
    size_t length = size - SAMPLE_MIN_SIZE, shrunk = length > 1 ? shrink(link, length) : 0;
    size_t sent_size = shrunk ? SAMPLE_MIN_SIZE + shrunk : size;
    struct sample *sent;
    carrier->topic = base->topic;
    carrier->instance = base->instance;
    enum send_result result = carrier->transport->claim(carrier, sent_size, &sent);
    if (result == SEND_OK) {
        sent->sequence = sample->sequence;
        sent->timestamp_ns = sample->timestamp_ns | (shrunk ? COMPRESSED : 0);
        memcpy(sent->payload, shrunk ? link->packed : sample->payload, sent_size - SAMPLE_MIN_SIZE);
        result = carrier->transport->commit(carrier, sent, sent_size);
    }
    if (result == SEND_FAILED)
        base->failure = carrier->failure;
    if (result == SEND_OK && length > 0 && sequence_phase(sample->sequence) != PHASE_WARMUP) {
        base->compression_stats.plain_bytes += size;
        base->compression_stats.sent_bytes += sent_size;
    }
    return result;
}

static void flush(struct link *base)
{
    link_flush(((struct compressed_link *)base)->carrier);
}

static struct evidence evidence(struct link *base)
{
    struct link *carrier = ((struct compressed_link *)base)->carrier;
    return carrier->transport->evidence(carrier);
}

static uint64_t resent_bytes(struct link *base)
{
    return link_resent_bytes(((struct compressed_link *)base)->carrier);
}

static void close_link(struct link *base)
{
    struct compressed_link *link = (struct compressed_link *)base;
    if (link->carrier)
        link->carrier->transport->close(link->carrier);
    deflateEnd(&link->deflater);
    inflateEnd(&link->inflater);
    free(link->lz4_state);
    free(link->packed);
    free(link->incoming);
    free(link->plain);
    free(link);
}

bool compression_check(enum compression compression, struct error *error)
{
    return compression != COMPRESSION_LZ4 || part_require(PART_LZ4, "--compression-type lz4", error);
}

static bool start_coder(struct compressed_link *link, struct error *error)
{
    const struct link_config *config = &link->spec.config;
#if WITH_LZ4
    if (config->compression == COMPRESSION_LZ4) {
        link->lz4_state = allocate((size_t)LZ4_sizeofStateHC());
        return true;
    }
#endif
    if (!compression_check(config->compression, error))
        return false;
    if (deflateInit(&link->deflater, (int)config->compression_level) != Z_OK || inflateInit(&link->inflater) != Z_OK)
        return fail(error, "zlib cannot start at level %u", config->compression_level);
    return true;
}

struct link *compression_open(const struct transport *carrier, struct link_spec *spec, struct error *error)
{
    struct compressed_link *link = allocate(sizeof *link);
    link->hooks = (struct transport){carrier->name,
                                     carrier->description,
                                     carrier->traits,
                                     carrier->family,
                                     carrier->max_size,
                                     .ready = ready,
                                     claim,
                                     commit,
                                     flush,
                                     evidence,
                                     resent_bytes,
                                     close_link};
    link->base = (struct link){&link->hooks, spec};
    link->plain = allocate(spec->config.max_size);
    link->incoming = allocate(spec->config.max_size);
    link->packed = allocate(spec->config.max_size);
    link->spec = *spec;
    link->spec.handler = on_sample;
    link->spec.context = link;
    if (spec->host)
        link->spec.host = ((struct compressed_link *)spec->host)->carrier;
    if (start_coder(link, error))
        link->carrier = carrier->open(&link->spec, error);
    if (!link->carrier) {
        close_link(&link->base);
        return NULL;
    }
    link->carrier->transport = carrier;
    spec->config = link->spec.config; /* with what the carrier has added for its subscribers */
    return &link->base;
}
