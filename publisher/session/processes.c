#include "publisher/session/processes.h"

#include "base/os/host.h"
#include "results/model/field.h"
#include "stream/supplements.h"

#include <sys/param.h>

static void add(struct cpu_use *total, struct cpu_use part)
{
    total->elapsed_ns += part.elapsed_ns;
    total->messages += part.messages;
    total->working_ns += part.working_ns;
    total->polled_ns += part.polled_ns;
    total->max_rss_bytes = MAX(total->max_rss_bytes, part.max_rss_bytes);
}

static json_t *quotient(double dividend, uint64_t divisor)
{
    return divisor ? json_real(dividend / (double)divisor) : json_null();
}

/* A figure is null where nothing was timed, and for a subscriber that speaks only protocol 2. */
static json_t *describe(uint32_t cookie, const char *host, const struct cpu_use *use)
{
    json_t *process = json_object();
    uint64_t elapsed_ns = use->messages ? use->elapsed_ns : 0;
    put_text(process, FIELD_ROLE, cookie == PUBLISHER_COOKIE ? "publisher" : "subscriber");
    put_count(process, FIELD_COOKIE, cookie);
    put_text(process, FIELD_HOST_NAME, host);
    put(process, FIELD_CPU_PERCENT, quotient(100 * (double)use->working_ns, elapsed_ns));
    put(process, FIELD_CPU_NS_PER_MESSAGE, quotient((double)use->working_ns, use->messages));
    put(process, FIELD_PACER_CPU_PERCENT, quotient(100 * (double)use->polled_ns, elapsed_ns));
    put(process, FIELD_MAX_RSS_BYTES, use->max_rss_bytes ? json_integer((json_int_t)use->max_rss_bytes) : json_null());
    return process;
}

void processes_record(json_t *row, struct process_totals *totals, const struct session *session, struct cpu_use own)
{
    const struct link_config *link = &session->spec.config;
    json_t *processes = json_array();
    add(&totals->by_cookie[PUBLISHER_COOKIE], own);
    json_array_append_new(processes,
                          describe(PUBLISHER_COOKIE, host_name().text, &totals->by_cookie[PUBLISHER_COOKIE]));
    for (uint32_t cookie = link->first_cookie; cookie <= link->last_cookie; cookie++) {
        const struct member *member = &session->roster.members[cookie];
        add(&totals->by_cookie[cookie], supplement_cpu_use(member->supplement));
        json_array_append_new(processes, describe(cookie, member->join.host, &totals->by_cookie[cookie]));
    }
    put(row, FIELD_PROCESSES, processes);
}
