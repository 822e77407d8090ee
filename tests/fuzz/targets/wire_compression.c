/* Any payload that claims to be compressed must stay within the link's size, and any that is sent must come back. */
#include "tests/fuzz/wire_input.h"
#include "transport/catalogue.h"
#include "transport/compression.h"

static struct link_spec *carrier;
static struct sample *last;
static size_t last_size;

static struct link *open_carrier(struct link_spec *spec, struct error *error)
{
    return null_transport.open(carrier = spec, error);
}

static void on_sample(void *context, const struct sample *sample, size_t size)
{
    (void)context;
    MUST(size >= SAMPLE_MIN_SIZE && size <= carrier->config.max_size && sample->timestamp_ns == 5);
    last = memcpy(realloc(last, size), sample, last_size = size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct script script = {data, size};
    uint8_t kind = script_byte(&script);
    struct link_spec spec = {
        .config = {.streaming = true, .compression = 1 + kind % 2U, .compression_level = kind / 2U % 10},
        .handler = on_sample};
    spec.config.max_size = SAMPLE_MIN_SIZE + script_byte(&script) * 16U;
    struct script payload = script_bytes(&script, spec.config.max_size - SAMPLE_MIN_SIZE);
    size_t length = SAMPLE_MIN_SIZE + payload.left;
    struct transport transport = null_transport;
    transport.open = open_carrier;
    struct link *link = compression_open(&transport, &spec, &(struct error){0});

    struct sample *sample = malloc(length), *claimed;
    *sample = (struct sample){1, UINT64_C(1) << 63 | 5};
    memcpy(sample->payload, payload.at, payload.left);
    carrier->handler(carrier->context, sample, length);

    sample->timestamp_ns = 5;
    last_size = 0;
    MUST(link->transport->claim(link, length, &claimed) == SEND_OK);
    MUST(link->transport->commit(link, memcpy(claimed, sample, length), length) == SEND_OK);
    MUST(last_size == length && memcmp(last, sample, length) == 0 && link->compression_stats.sent_bytes <= length);
    link->transport->close(link);
    free(sample);
    return 0;
}
