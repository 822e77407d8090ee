#include "stream/end.h"

#include "base/os/clock.h"
#include "base/os/host.h"
#include "results/stats/histogram_codec.h"
#include "transport/wire.h"

#include <sys/param.h>

struct sink *stream_end_add(struct stream_end *end, const struct link_spec *spec)
{
    struct stream_connection *connection = allocate(sizeof *connection);
    sink_init(&connection->sink, spec, &connection->source, end->logs[end->count]);
    connection->sink.deadline_ns = end->deadline_ns;
    end->connections[end->count++] = connection;
    return &connection->sink;
}

void stream_end_connect(struct stream_end *end, size_t index, struct link *link)
{
    end->connections[index]->link = link;
    sink_reply_on(&end->connections[index]->sink, spec_sends(link->spec) && link->spec->peer_count > 0 ? link : NULL);
}

void stream_end_quiesce(struct stream_end *end)
{
    struct error ignored = {0};
    stream_end_stop(end, &ignored);
    for (size_t i = 0; i < end->count; i++)
        sink_reply_on(&end->connections[i]->sink, NULL);
}

void stream_end_free(struct stream_end *end)
{
    while (end->count > 0)
        free(end->connections[--end->count]);
}

void stream_end_expect(struct stream_end *end, const ddsweep_Step *step)
{
    end->step = *step;
    for (size_t i = 0; i < end->count; i++) {
        end->connections[i]->source.sent = 0;
        end->connections[i]->source.counts.cpu = (struct cpu_span){0};
        sink_start_step(&end->connections[i]->sink, step, end->return_leg_ns);
    }
}

void stream_end_send(struct stream_end *end)
{
    for (size_t i = 0; i < end->count; i++) {
        struct stream_connection *connection = end->connections[i];
        if (flow_exists(connection->sink.outbound))
            source_start(&connection->source, connection->link, end->step.number, connection->sink.outbound);
    }
}

bool stream_end_has_sent_all(const struct stream_end *end)
{
    for (size_t i = 0; i < end->count; i++)
        if (end->connections[i]->source.running && !end->connections[i]->source.done)
            return false;
    return true;
}

bool stream_end_stop(struct stream_end *end, struct error *error)
{
    bool sound = true;
    for (size_t i = 0; i < end->count; i++)
        end->connections[i]->source.stopping = true;
    for (size_t i = 0; i < end->count; i++)
        sound &= source_stop(&end->connections[i]->source, error);
    return sound;
}

bool stream_end_process(struct stream_end *end, uint64_t *deadline_ns, struct error *error)
{
    bool remaining = false;
    for (size_t i = 0; i < end->count; i++) {
        struct stream_connection *connection = end->connections[i];
        if (!sink_retry(&connection->sink, &remaining, error) ||
            (connection->source.done && !source_stop(&connection->source, error)))
            return false;
    }
    uint64_t retry_ns = clock_now_ns() + 50 * MICROSECOND;
    if (remaining)
        *deadline_ns = MIN(*deadline_ns, retry_ns);
    return true;
}

static void read_source(struct source *source, ddsweep_Tally *tally, struct histogram *send_call)
{
    tally->sent += source_timed_sent(source);
    tally->warmup_sent += MIN(source->sent, source->flow.warmup);
    if (source->running || source->sent == 0)
        return;
    tally->would_block += source->counts.would_block;
    tally->longest_burst = MAX(tally->longest_burst, source->counts.longest_burst);
    tally->send_span_ns = MAX(tally->send_span_ns, source->counts.span_ns);
    if (send_call)
        histogram_move(send_call, &source->counts.send_call);
}

static char *export_any(const struct histogram *histogram)
{
    return histogram->count ? histogram_export(histogram) : NULL;
}

/* An end that sends nothing has no path to verify, but it can see samples come in by the wrong interface. */
static void read_arrivals(struct link *link, ddsweep_Tally *tally)
{
    if (!link || spec_sends(link->spec))
        return;
    struct evidence evidence = link->transport->evidence(link);
    if (evidence.verdict == PATH_CONTRADICTED)
        tally->evidence = evidence_to_wire(evidence);
}

bool stream_end_read(struct stream_end *end, bool take_times, ddsweep_Tally *tally)
{
    struct histogram *times = take_times ? allocate_scratch((TIMINGS + 1) * sizeof *times) : NULL;
    bool final = true;
    *tally = (ddsweep_Tally){.clock_ns = clock_now_ns()};
    for (size_t i = 0; i < end->count; i++) {
        final &= sink_read(&end->connections[i]->sink, tally, times);
        read_source(&end->connections[i]->source, tally, times ? &times[TIMINGS] : NULL);
        if (final && times)
            read_arrivals(end->connections[i]->link, tally);
    }
    if (!times)
        return final;
    tally->cpu_ns = host_process_cpu_ns();
    tally->resident_bytes = host_resident_bytes();
    tally->one_way = export_any(&times[TIME_ARRIVAL]);
    tally->one_way_service = export_any(&times[TIME_ARRIVAL_SERVICE]);
    tally->echo = export_any(&times[TIME_ECHO]);
    tally->echo_service = export_any(&times[TIME_ECHO_SERVICE]);
    tally->send_call = export_any(&times[TIMINGS]);
    free(times);
    return final;
}

struct cpu_use stream_end_cpu_use(struct stream_end *end)
{
    struct cpu_span span = {0};
    uint64_t messages = 0;
    for (size_t i = 0; i < end->count; i++) {
        struct stream_connection *connection = end->connections[i];
        cpu_span_cover(&span, connection->source.counts.cpu);
        messages += source_timed_sent(&connection->source);
        if (connection->sink.spec->peer_count) /* or else it receives its own */
            messages += sink_cover_cpu_span(&connection->sink, &span);
    }
    return cpu_use_over(span, messages);
}

struct deadline_counts stream_end_read_deadline(struct stream_end *end, bool of_echoes)
{
    struct deadline_counts counts = {0};
    for (size_t i = 0; i < end->count; i++)
        if (!sink_read_deadline(&end->connections[i]->sink, of_echoes, &counts))
            return (struct deadline_counts){0};
    return counts;
}

void tally_free(ddsweep_Tally *tally)
{
    char *histograms[] = {tally->one_way, tally->one_way_service, tally->echo, tally->echo_service, tally->send_call};
    for (size_t i = 0; i < COUNT_OF(histograms); i++)
        free(histograms[i]);
}

void tally_add_times(struct histogram *total, const char *exported)
{
    if (!exported || !exported[0])
        return;
    struct histogram *part = allocate_scratch(sizeof *part);
    if (histogram_import(exported, part))
        histogram_add(total, part);
    free(part);
}
