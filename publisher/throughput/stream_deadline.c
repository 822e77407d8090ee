#include "publisher/throughput/stream_deadline.h"

#include "publisher/session/deadline.h"

#include <sys/param.h>

/* A `due` of 0 stands for the messages that have been seen so far. */
static void judge(struct trials *trials, uint64_t due, uint64_t due_each)
{
    struct stream_misses *found = &trials->misses;
    bool from_echoes = !text_is(direction_method(&trials->step, true), "measured");
    struct deadline_counts own = stream_end_read_deadline(&trials->end, from_echoes);
    found->due = due;
    found->judged = deadline_misses(own, due ? due : own.seen, due_each);
    found->one_way =
        trials->session.spec.peer_count ? deadline_worst_subscriber(&trials->session, due, due_each) : found->judged;
    if (!from_echoes)
        found->judged = found->one_way;
}

/* A message that was due and never sent has missed its deadline too. */
static void judge_all(struct trials *trials, const ddsweep_Tally *own)
{
    const ddsweep_Flow *flow = &trials->step.forward;
    const ddsweep_Tally *slowest = stream_slowest_tally(&trials->session);
    uint64_t connections = trials->end.count;
    if (flow->rate && trials->ran_to_its_end)
        judge(trials, flow->count * connections, flow->count);
    else
        judge(trials, own->sent, connections == 1 ? own->sent : 0);
    /* Echoes show only what the echoer lost. */
    struct misses *judged = &trials->misses.judged;
    uint64_t due = trials->misses.due, absent = slowest ? due - MIN(due, slowest->received) : 0;
    judged->missed = MAX(judged->missed, absent);
    judged->longest_run = MAX(judged->longest_run, MIN(absent, 1));
}

void stream_deadline_close_interval(struct trials *trials, const ddsweep_Tally *own, bool last, json_t *interval)
{
    struct stream_misses *found = &trials->misses;
    if (!trials->config->deadline_ns || !flow_exists(&trials->step.forward))
        return;
    if (last)
        judge_all(trials, own);
    else
        judge(trials, 0, 0);
    if (!found->judged.known)
        return;
    uint64_t added = found->judged.missed - MIN(found->judged.missed, found->in_intervals);
    put_count(interval, FIELD_MISSED, added);
    found->in_intervals += added;
}

void stream_deadline_record(const struct trials *trials, json_t *row)
{
    const struct stream_misses *found = &trials->misses;
    if (trials->config->deadline_ns)
        deadline_record(row, trials->config->deadline_ns, found->due, found->judged, found->one_way);
}
