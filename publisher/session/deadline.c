#include "publisher/session/deadline.h"

#include "results/model/workload.h"
#include "stream/supplements.h"

#include <sys/param.h>

struct misses deadline_worst_subscriber(const struct session *session, uint64_t due, uint64_t due_each)
{
    struct misses worst = {.known = session->spec.peer_count > 0};
    for (uint32_t cookie = session->spec.config.first_cookie; cookie <= session->spec.config.last_cookie; cookie++) {
        const struct member *member = &session->roster.members[cookie];
        struct deadline_counts counts = supplement_deadline(member->supplement);
        struct misses misses = deadline_misses(counts, due ? due : counts.seen, due_each);
        worst.known &= misses.known && member->shares_clock;
        worst.missed = MAX(worst.missed, misses.missed);
        worst.longest_run = MAX(worst.longest_run, misses.longest_run);
    }
    return worst;
}

static void add_misses(json_t *deadline, const struct result_field *missed, const struct result_field *longest_run,
                       struct misses misses)
{
    if (!misses.known || json_is_null(get(deadline, missed))) {
        put(deadline, missed, json_null());
        put(deadline, longest_run, json_null());
        return;
    }
    add_count(deadline, missed, misses.missed);
    if (misses.longest_run >= get_count(deadline, longest_run))
        put_count(deadline, longest_run, misses.longest_run);
}

void deadline_record(json_t *row, uint64_t limit_ns, uint64_t due, struct misses misses, struct misses one_way)
{
    if (!get(row, FIELD_DEADLINE))
        put(row, FIELD_DEADLINE, json_object());
    json_t *deadline = get(row, FIELD_DEADLINE);
    put_count(deadline, FIELD_LIMIT_NS, limit_ns);
    add_count(deadline, FIELD_DUE, due);
    add_misses(deadline, FIELD_MISSED, FIELD_LONGEST_RUN, misses);
    add_misses(deadline, FIELD_MISSED_ONE_WAY, FIELD_LONGEST_RUN_ONE_WAY, one_way);
    workload_put_shares(deadline);
}
