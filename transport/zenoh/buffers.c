#include "transport/zenoh/buffers.h"

#if HAS_SHARED_MEMORY

#include "base/memory.h"
#include "base/number.h"

#include <sys/mman.h>
#include <sys/param.h>

enum {
    FEWEST_BUFFERS = 2,
    ALLOCATOR_BYTES = 64 << 10, /* for the provider's own lists */
    METADATA_BYTES = 3 << 19,   /* that each process has beside its buffers */
};

struct buffers {
    z_owned_shm_provider_t provider;
    z_owned_shm_t canary; /* never sent, so it is writable unless Zenoh has taken this process's buffers back */
    size_t count, next;
    z_owned_shm_t each[]; /* null until first used */
};

static size_t pool_bytes(const struct link_spec *spec, size_t count)
{
    /* One more, since buffers of mixed sizes leave gaps. */
    return round_up((count + 1) * (spec->config.max_size + (size_t)2 * CACHE_LINE) + ALLOCATOR_BYTES, ALLOCATOR_BYTES);
}

/* Zenoh locks each segment that it maps: this end's and its peer's, for each connection. A link leaves room for the
 * loads that will share its session. */
static size_t locked_bytes(const struct link_spec *spec, size_t count)
{
    if (spec->host)
        return 2 * pool_bytes(spec, count);
    size_t pools = MAX(spec->config.connections, 1) + (spec->middleware.has_loads ? 2U : 0U);
    return 2 * (pool_bytes(spec, count) * pools + METADATA_BYTES);
}

static bool can_lock(size_t bytes)
{
    void *memory = mmap(NULL, bytes, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED)
        return false;
    bool can = mlock2(memory, bytes, MLOCK_ONFAULT) == 0;
    munmap(memory, bytes);
    return can;
}

bool buffers_choose_count(const struct link_spec *spec, size_t *count, struct error *error)
{
    size_t wanted = MAX(spec->config.depth, FEWEST_BUFFERS);
    for (*count = wanted; !can_lock(locked_bytes(spec, *count)); *count = MAX(*count / 2, FEWEST_BUFFERS))
        if (*count == FEWEST_BUFFERS)
            return fail(error,
                        "Zenoh locks its shared memory, and samples of %s need more than this process may lock\n"
                        "  raise the limit: ulimit -l %zu, or memlock in /etc/security/limits.conf",
                        size_label(spec->config.max_size).text, locked_bytes(spec, wanted) / 1024);
    if (*count < wanted)
        notes_add(spec->warnings,
                  "raise `ulimit -l` to %zu, because Zenoh locks its shared memory, and that limit leaves room "
                  "for %zu buffers and not %zu, so a sender waits sooner",
                  locked_bytes(spec, wanted) / 1024, *count, wanted);
    return true;
}

static bool fill(struct buffers *buffers, z_owned_shm_t *buffer, size_t size)
{
    z_buf_layout_alloc_result_t result;
    z_shm_provider_alloc_gc_defrag(&result, z_loan(buffers->provider), size);
    if (result.status != ZC_BUF_LAYOUT_ALLOC_STATUS_OK)
        return false;
    z_shm_from_mut(buffer, z_move(result.buf));
    return true;
}

struct buffers *buffers_make(const struct link_spec *spec, size_t count, struct error *error)
{
    struct buffers *buffers = allocate(sizeof *buffers + count * sizeof *buffers->each);
    buffers->count = count;
    z_internal_null(&buffers->canary);
    for (size_t i = 0; i < count; i++)
        z_internal_null(&buffers->each[i]);
    if (z_shm_provider_default_new(&buffers->provider, pool_bytes(spec, count)) != Z_OK) {
        fail(error, "Zenoh cannot make %s of shared memory: %s\n  see what /dev/shm has free, and `ulimit -l`",
             size_label(pool_bytes(spec, count)).text, library_last_error().text);
        free(buffers);
        return NULL;
    }
    fill(buffers, &buffers->canary, SAMPLE_MIN_SIZE);
    return buffers;
}

void buffers_free(struct buffers *buffers)
{
    if (!buffers)
        return;
    for (size_t i = 0; i < buffers->count; i++)
        z_drop(z_move(buffers->each[i]));
    z_drop(z_move(buffers->canary));
    z_drop(z_move(buffers->provider));
    free(buffers);
}

/* NULL unless this process alone holds the buffer, and Zenoh has not taken it back. */
static z_loaned_shm_mut_t *writable(z_owned_shm_t *buffer)
{
    return z_internal_check(*buffer) ? z_shm_try_mut(buffer) : NULL;
}

static void release_all(struct buffers *buffers, bool idle)
{
    for (size_t i = 0; i < buffers->count; i++)
        if ((writable(&buffers->each[i]) != NULL) == idle)
            z_drop(z_move(buffers->each[i]));
}

void buffers_write_off(struct buffers *buffers)
{
    release_all(buffers, false);
}

/* Zenoh also takes buffers back from a process that has been stopped for a moment. Such a buffer looks as if a receiver
 * had it, and would for ever. Receivers let go in order, so it also shows by a later buffer's being free. */
static void release_if_taken_back(struct buffers *buffers, z_owned_shm_t *buffer)
{
    if (!writable(&buffers->canary)) {
        buffers_write_off(buffers);
        z_drop(z_move(buffers->canary));
        fill(buffers, &buffers->canary, SAMPLE_MIN_SIZE);
    } else if (writable(&buffers->each[(buffers->next + 1) % buffers->count])) {
        z_drop(z_move(*buffer));
    }
}

void *buffers_claim(struct buffers *buffers, size_t size)
{
    z_owned_shm_t *buffer = &buffers->each[buffers->next];
    z_loaned_shm_mut_t *own = writable(buffer);
    if (own && z_shm_mut_len(own) == size)
        return z_shm_mut_data_mut(own);
    if (own)
        z_drop(z_move(*buffer));
    else if (z_internal_check(*buffer))
        release_if_taken_back(buffers, buffer);
    if (z_internal_check(*buffer))
        return NULL;
    if (!fill(buffers, buffer, size)) {
        release_all(buffers, true); /* idle buffers of other sizes may be in the way */
        return NULL;
    }
    own = writable(buffer);
    return own ? z_shm_mut_data_mut(own) : NULL;
}

void buffers_commit(struct buffers *buffers, z_owned_bytes_t *payload)
{
    z_owned_shm_t reference;
    z_shm_clone(&reference, z_loan(buffers->each[buffers->next]));
    z_bytes_from_shm(payload, z_move(reference));
    buffers->next = (buffers->next + 1) % buffers->count;
}

bool payload_is_in_shared_memory(const z_loaned_bytes_t *payload)
{
    const z_loaned_shm_t *buffer;
    return z_bytes_as_loaned_shm(payload, &buffer) == Z_OK;
}

#else /* The transport refuses to start, so only the last two are reached. */

bool buffers_choose_count(const struct link_spec *spec, size_t *count, struct error *error)
{
    (void)spec;
    *count = 0;
    return fail(error, "this build of Zenoh has no shared memory");
}

struct buffers *buffers_make(const struct link_spec *spec, size_t count, struct error *error)
{
    (void)spec, (void)count, (void)error;
    return NULL;
}

void *buffers_claim(struct buffers *buffers, size_t size)
{
    (void)buffers, (void)size;
    return NULL;
}

void buffers_commit(struct buffers *buffers, z_owned_bytes_t *payload)
{
    (void)buffers;
    z_bytes_empty(payload);
}

void buffers_write_off(struct buffers *buffers)
{
    (void)buffers;
}

void buffers_free(struct buffers *buffers)
{
    (void)buffers;
}

bool payload_is_in_shared_memory(const z_loaned_bytes_t *payload)
{
    (void)payload;
    return false;
}

#endif
