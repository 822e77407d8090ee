#include "market/node/intervals.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/host.h"

#include <math.h>
#include <sys/param.h>

void intervals_start(struct node *node)
{
    interval_meter_start(&node->interval_meter, 0);
    node->interval_meter.start_ns = node->interval_meter.last.clock_ns;
    /* When one command runs all roles, only the first consumer reports intervals. */
    if (!node->setup->whole || (node->role->kind == ROLE_CONSUMER && node->setup->cookie == 1))
        node->next_interval_ns = node->interval_meter.start_ns + node->setup->interval_ns;
}

uint64_t intervals_resident_bytes(struct node *node)
{
    uint64_t bytes = host_resident_bytes();
    node->most_resident = MAX(bytes, node->most_resident);
    return bytes;
}

static json_t *describe(const struct node *node, const struct figures *figures, const struct interval_totals *now)
{
    json_t *interval = interval_describe_span(&node->interval_meter, now);
    double duration_ns = fmax((double)(now->clock_ns - node->interval_meter.last.clock_ns), 1);
    put(interval, FIELD_UPDATE_RATE, json_real((double)figures->counts[COUNT_UPDATES] * 1e9 / duration_ns));
    figures_describe(interval, figures, false);
    interval_describe_usage(interval, &node->interval_meter, now);
    return interval;
}

static void close_interval(struct node *node)
{
    struct figures *total = allocate_scratch(sizeof *total);
    struct figures *own = allocate_scratch(node->meter_count * sizeof *own);
    for (size_t i = 0; i < node->meter_count; i++) {
        struct meter *meter = node->meters[i];
        meter_enter(meter);
        meter_fold(meter);
        figures_add(&own[i], meter->interval);
        figures_clear(meter->interval);
        meter_leave(meter);
        figures_add(total, &own[i]);
    }
    struct interval_totals now = {.clock_ns = clock_now_ns(), .cpu_ns = host_process_cpu_ns()};
    now.resident_bytes = intervals_resident_bytes(node);
    json_t *interval = describe(node, total, &now), *threads = json_array();
    for (size_t i = 0; node->meter_count > 1 && i < node->meter_count; i++)
        json_array_append_new(threads, describe(node, &own[i], &now));
    put(interval, FIELD_THREADS, threads);
    node->findings->watcher->interval(node->findings->watcher->context, interval);
    remove_field(interval, FIELD_THREADS);
    interval_keep(node->intervals, interval);
    node->interval_meter.last = now;
    free(own);
    free(total);
}

uint64_t intervals_process(struct node *node)
{
    uint64_t now = clock_now_ns();
    if (node->next_interval_ns && now >= node->next_interval_ns) {
        close_interval(node);
        node->next_interval_ns = interval_next_end_ns(node->next_interval_ns, node->setup->interval_ns, now);
    }
    return node->next_interval_ns ? node->next_interval_ns : NEVER;
}

void intervals_stop(struct node *node)
{
    if (node->next_interval_ns && (json_array_size(node->intervals) == 0 ||
                                   clock_now_ns() - node->interval_meter.last.clock_ns > node->setup->interval_ns / 50))
        close_interval(node);
    node->next_interval_ns = 0;
}

json_t *intervals_export_overall(struct node *node)
{
    struct figures *total = allocate_scratch(sizeof *total);
    for (size_t i = 0; i < node->meter_count; i++) {
        meter_enter(node->meters[i]);
        meter_fold(node->meters[i]);
        figures_add(total, node->meters[i]->overall);
        meter_leave(node->meters[i]);
    }
    uint64_t from_ns = node->role->kind == ROLE_CONSUMER ? node->interval_meter.start_ns : node->start.clock_ns;
    json_t *exported = figures_export(total, from_ns ? clock_now_ns() - from_ns : 0);
    free(total);
    return exported;
}
