#include "tests/conformance/rig.h"

#include "base/os/clock.h"
#include "base/os/host.h"
#include "base/os/process.h"
#include "base/os/tmpdir.h"
#include "base/os/wake.h"
#include "publisher/run_config.h"
#include "qos/qos.h"
#include "tests/check.h"
#include "transport/cyclone/internals/release.h"
#include "transport/modules/module.h"
#include "transport/shm/roudi_supervisor.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

static uint64_t deadline_ns;

struct process {
    struct rig *rig;
    uint32_t cookie;
    _Atomic(struct link *) link;
};

bool rig_pause(void)
{
    clock_sleep_ns(100 * MICROSECOND);
    return clock_now_ns() < deadline_ns;
}

static uint8_t byte_at(uint64_t sequence, size_t at)
{
    return (uint8_t)(sequence * 31 + at + (at >> 8));
}

/* The timestamp carries the size, so that a receiver can check that too. */
static enum send_result send_checked(struct link *link, uint64_t sequence, size_t size)
{
    struct sample *sample;
    size = MAX(size, spec_min_size(link->spec));
    enum send_result result = link->transport->claim(link, size, &sample);
    if (result != SEND_OK)
        return result;
    sample->sequence = sequence;
    sample->timestamp_ns = size;
    for (size_t at = 0; at < size - SAMPLE_MIN_SIZE; at++)
        sample->payload[at] = byte_at(sequence, at);
    return link->transport->commit(link, sample, size);
}

enum send_result rig_send(struct rig *rig, struct link *link, size_t size)
{
    enum send_result result = send_checked(link, sequence_make(0, PHASE_TIMED, rig->sent), size);
    rig->sent += result == SEND_OK;
    rig->would_block += result == SEND_WOULD_BLOCK;
    return result;
}

static void on_sample(void *context, const struct sample *sample, size_t size)
{
    struct process *process = context;
    struct rig *rig = process->rig;
    struct rig_end *end = &rig->ends[process->cookie];
    bool fence = sequence_phase(sample->sequence) == PHASE_FENCE, intact = sample->timestamp_ns == size;
    while (end->stalled && rig_pause())
        continue;
    for (size_t at = 0; intact && at < size - SAMPLE_MIN_SIZE; at++)
        intact = sample->payload[at] == byte_at(sample->sequence, at);
    end->damaged += !intact;
    if (process->cookie == rig->config.echoer && process->link && (fence || !rig->silent))
        send_checked(process->link, sample->sequence, size);
    if (fence) {
        end->fenced = sequence_index(sample->sequence) == rig->fence;
        return;
    }
    end->disordered += sequence_index(sample->sequence) < end->next;
    end->next = sequence_index(sample->sequence) + 1;
    end->received++;
}

bool rig_fence(struct rig *rig, struct link *link)
{
    rig->fence++;
    for (uint32_t cookie = 0; cookie <= rig->config.last_cookie; cookie++)
        rig->ends[cookie].fenced = false;
    for (uint32_t cookie = 0; cookie <= rig->config.last_cookie; cookie++) {
        while (rig->ends[cookie].pid && !rig->ends[cookie].fenced) {
            send_checked(link, sequence_make(0, PHASE_FENCE, rig->fence), SAMPLE_MIN_SIZE);
            clock_sleep_ns(2 * MILLISECOND);
            if (!rig_pause())
                return false;
        }
    }
    return true;
}

static bool await_all_ready(struct rig *rig, struct link *link, struct rig_end *end)
{
    while (!link_ready(link))
        if (!rig_pause())
            return false;
    end->ready = true;
    for (uint32_t cookie = 0; cookie <= rig->config.last_cookie; cookie++)
        while (!rig->ends[cookie].ready)
            if (!rig_pause())
                return false;
    return true;
}

static void take_part(struct process *process, struct link_spec *spec, rig_script *script)
{
    struct rig *rig = process->rig;
    struct rig_end *end = &rig->ends[process->cookie];
    struct link *link = link_open(spec, &end->error);
    process->link = link;
    if (process->cookie == PUBLISHER_COOKIE)
        rig->config = spec->config;
    end->open = true;
    if (!link)
        return;
    if (await_all_ready(rig, link, end) && process->cookie == PUBLISHER_COOKIE) {
        rig->finished = rig_fence(rig, link) && script(rig, link);
        end->evidence = link->transport->evidence(link);
        rig->done = true;
    }
    while (!rig->done && rig_pause())
        clock_sleep_ns(2 * MILLISECOND);
    link_close(link);
}

static void run_end(struct rig *rig, const struct run_config *config, uint32_t cookie, uint64_t run_id,
                    rig_script *script)
{
    struct process process = {rig, cookie};
    struct notes warnings = {0};
    struct endpoint endpoints[RIG_MAX_SUBSCRIBERS + 1];
    for (uint32_t other = 0; other <= config->subscribers; other++)
        endpoints[other] = network_endpoint(&config->network, other, NULL);
    wake_init();
    while (cookie != PUBLISHER_COOKIE && !rig->ends[PUBLISHER_COOKIE].open && rig_pause())
        continue;
    struct link_spec spec = {.config = rig->config,
                             .run_id = run_id,
                             .timeout_ns = config->timeout_ns,
                             .network = &config->network,
                             .self = endpoints[cookie],
                             .peers = &endpoints[cookie == PUBLISHER_COOKIE],
                             .peer_count = cookie == PUBLISHER_COOKIE ? config->subscribers : 1,
                             .middleware = config->middleware,
                             .credentials = config->credentials,
                             .handler = on_sample,
                             .context = &process,
                             .warnings = &warnings};
    take_part(&process, &spec, script);
    notes_free(&warnings);
}

static void run_case(const struct run_config *config, rig_script *script, void (*verify)(const struct rig *))
{
    struct rig *rig = mmap(NULL, sizeof *rig, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    rig->config = run_config_link(config, config->reliability);
    rig->config.yield = true;
    deadline_ns = clock_now_ns() + config->timeout_ns;
    uint64_t run_id = host_random_id();
    unsigned failures = CU_get_number_of_failures();
    pid_t pids[RIG_MAX_SUBSCRIBERS + 1] = {0};
    for (uint32_t cookie = config->subscribers + 1; cookie-- > 0;) {
        if ((pids[cookie] = fork()) == 0) {
            rig->ends[cookie].pid = getpid();
            run_end(rig, config, cookie, run_id, script);
            exit(EXIT_SUCCESS);
        }
    }
    for (uint32_t cookie = 0; cookie <= config->subscribers; cookie++) {
        struct process_status status = process_wait(pids[cookie], PROCESS_END, NEVER);
        CHECK(!process_failed(status) || !rig->ends[cookie].pid);
        CHECK_CONTAINS("", rig->ends[cookie].error.text);
    }
    CHECK(rig->finished);
    verify(rig);
    if (CU_get_number_of_failures() > failures)
        printf("\n    on %s%s, %s, %s, protection %s", config->transport->name,
               config->ping_group  ? " to a group"
               : config->zero_copy ? " with loans"
                                   : "",
               reliability_names[config->reliability], config->wait == WAIT_SPIN ? "spinning" : "blocking",
               protection_names[config->wrapping.protection]);
    roudi_supervisor_await_exit(3 * SECOND);
    munmap(rig, sizeof *rig);
}

/* A library may have no counterpart for a mode, such as spinning. */
static bool is_refused(const struct run_config *config)
{
    struct link_spec spec = run_config_spec(config, config->reliability);
    struct error error = {0};
    if (!config->transport->check || config->transport->check(&spec, &error))
        return false;
    CHECK(config->wait == WAIT_SPIN || config->zero_copy);
    return true;
}

static void run_modes(struct run_config *config, rig_script *script, void (*verify)(const struct rig *))
{
    for (unsigned mode = 0; mode < 4; mode++) {
        config->reliability = mode & 1 ? RELIABLE : BEST_EFFORT;
        config->wait = mode & 2 ? WAIT_SPIN : WAIT_BLOCK;
        bool exists = config->reliability == BEST_EFFORT || (config->transport->traits & CAN_BE_RELIABLE);
        if (exists && !is_refused(config))
            run_case(config, script, verify);
    }
}

/* Protection changes neither how a link waits nor how it repeats, so each kind takes one of the modes. */
static void run_secured(struct run_config config, rig_script *script, void (*verify)(const struct rig *))
{
    for (enum protection protection = PROTECTION_SIGN; protection <= PROTECTION_ENCRYPT; protection++) {
        config.wrapping.protection = protection;
        config.reliability = protection == PROTECTION_ENCRYPT ? RELIABLE : BEST_EFFORT;
        config.wait = protection == PROTECTION_SIGN ? WAIT_SPIN : WAIT_BLOCK;
        run_case(&config, script, verify);
    }
}

/* The built-in transports, or those of the module that $DDSWEEP_MIDDLEWARE names. A missing module fails the test. */
static const struct transport *const *choose_transports(struct middleware *middleware)
{
    static const struct transport *const none[] = {NULL};
    const char *name = getenv("DDSWEEP_MIDDLEWARE");
    for (enum middleware_id id = 0; name && id < MIDDLEWARE_COUNT; id++)
        if (text_is(name, middleware_names[id]))
            middleware->id = middleware->subscribers_id = id;
    CHECK(!name || text_is(name, middleware_names[middleware->id]));
    if (middleware->id == MIDDLEWARE_CYCLONE)
        return transports;
    struct error error = {0};
    const struct module *module = module_load(middleware->id, &error);
    CHECK_CONTAINS("", error.text);
    return module ? module->transports : none;
}

void rig_for_each_transport(unsigned traits, uint32_t subscribers, rig_script *script,
                            void (*verify)(const struct rig *))
{
    struct run_config config = {.network.domain_id = 77,
                                .qos = qos_unset(),
                                .subscribers = subscribers,
                                .timeout_ns = 60 * SECOND,
                                .size_count = 1,
                                .multicast_ttl = 1};
    struct error error = {0};
    CHECK(network_choose(&config.network, NULL, NULL, 0, false, &error));
    struct tmpdir folder = {""};
    struct credentials credentials = {0};
    CHECK(tmpdir_make(&folder, NULL, &error) && credentials_make(folder.path, &error) &&
          credentials_find(&credentials, folder.path, &error) && credentials_check(&credentials, &error));
    config.credentials = &credentials;
    const char *only = getenv("DDSWEEP_TRANSPORT"); /* for working on one */
    for (const struct transport *const *transport = choose_transports(&config.middleware); *transport; transport++) {
        config.transport = *transport;
        if ((config.transport->traits & STAYS_IN_PROCESS) || (config.transport->traits & traits) != traits ||
            (only && !text_is(only, config.transport->name)))
            continue;
        config.sizes[0] = MIN(config.transport->max_size, RIG_MAX_SIZE);
        config.ping_group = text_is(config.transport->name, "multicast") ? "239.255.77.1" : NULL;
        if (config.transport->family == AF_INET6 && address_family(&config.network.interface.v6) == AF_UNSPEC) {
            printf("\n    skipped %s: loopback has no IPv6 address", config.transport->name);
            continue;
        }
        if (CYCLONE_FROM_11 && (config.transport->traits & IS_CYCLONE) && (config.transport->traits & USES_TCP)) {
            printf("\n    skipped %s: it is refused on Cyclone 11", config.transport->name);
            continue;
        }
        run_modes(&config, script, verify);
        if (config.transport->traits & CAN_BE_SECURED)
            run_secured(config, script, verify);
        if (text_is(config.transport->name, "raw-udp")) {
            config.ping_group = "239.255.77.1";
            run_modes(&config, script, verify);
        }
        if ((config.zero_copy = text_is(config.transport->name, "shmem")))
            run_modes(&config, script, verify);
        config.zero_copy = false;
    }
    tmpdir_remove(&folder);
}
