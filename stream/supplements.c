#include "stream/supplements.h"

#include "base/io/json_keys.h"

/* Another program may have sent it. What is no count, or so large that sums could overflow, is 0. */
static uint64_t count_in(const json_t *object, const char *key)
{
    uint64_t count = json_get_count(object, key);
    return count <= UINT64_C(1) << 58 ? count : 0;
}

void supplement_put_cpu_use(json_t *supplement, struct cpu_use use)
{
    json_t *object = json_object();
    json_put_count(object, "elapsed_ns", use.elapsed_ns);
    json_put_count(object, "messages", use.messages);
    json_put_count(object, "working_ns", use.working_ns);
    json_put_count(object, "polled_ns", use.polled_ns);
    json_put_count(object, "max_rss_bytes", use.max_rss_bytes);
    json_object_set_new(supplement, "cpu", object);
}

struct cpu_use supplement_cpu_use(const json_t *supplement)
{
    const json_t *object = json_object_get(supplement, "cpu");
    return (struct cpu_use){.elapsed_ns = count_in(object, "elapsed_ns"),
                            .messages = count_in(object, "messages"),
                            .working_ns = count_in(object, "working_ns"),
                            .polled_ns = count_in(object, "polled_ns"),
                            .max_rss_bytes = count_in(object, "max_rss_bytes")};
}

void supplement_put_deadline(json_t *supplement, struct deadline_counts counts)
{
    json_t *object = json_object();
    json_put_count(object, "connections", counts.trackers);
    json_put_count(object, "met", counts.met);
    json_put_count(object, "seen", counts.seen);
    json_put_count(object, "longest_run", counts.longest_run);
    json_put_count(object, "met_end", counts.met_end);
    json_object_set_new(supplement, "deadline", object);
}

struct deadline_counts supplement_deadline(const json_t *supplement)
{
    const json_t *object = json_object_get(supplement, "deadline");
    return (struct deadline_counts){.trackers = count_in(object, "connections"),
                                    .met = count_in(object, "met"),
                                    .seen = count_in(object, "seen"),
                                    .longest_run = count_in(object, "longest_run"),
                                    .met_end = count_in(object, "met_end")};
}

void supplement_forget_step(json_t *supplement)
{
    json_object_del(supplement, "drops");
    json_object_del(supplement, "cpu");
    json_object_del(supplement, "deadline");
}
