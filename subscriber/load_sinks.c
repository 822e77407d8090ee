#include "subscriber/load_sinks.h"

#include "transport/wire.h"

static bool fail_unfit(struct error *error)
{
    return fail(error,
                "the publisher asked for a load that does not fit its link\n  use the same version at both ends");
}

static bool open_load(struct load_sinks *loads, uint32_t load, const ddsweep_Link *ordered,
                      const struct stream_end *measured, struct error *error)
{
    const struct stream_connection *host = measured->count ? measured->connections[0] : NULL;
    if (load != loads->count + 1 || load > MAX_LOADS || !host ||
        !(spec_transport(host->sink.spec)->traits & IS_MIDDLEWARE))
        return fail_unfit(error);
    struct link_config own = link_config_from_wire(ordered);
    struct load_sink *sink = &loads->each[loads->count++];
    sink->spec = load_spec(host->sink.spec, host->link, load, &own);
    sink->spec.handler = sink_on_sample;
    sink->spec.context = stream_end_add(&sink->end, &sink->spec);
    struct link *link = link_open(&sink->spec, error);
    if (link)
        stream_end_connect(&sink->end, 0, link);
    return link != NULL;
}

bool load_sinks_start_order(struct load_sinks *loads, uint32_t load, const ddsweep_Order *order,
                            const struct stream_end *measured, struct error *error)
{
    if (order_as_open(order))
        return open_load(loads, load, order_as_open(order), measured, error);
    if (load > loads->count)
        return fail_unfit(error);
    const ddsweep_Step *step = order_as_step(order);
    struct load_sink *sink = &loads->each[load - 1];
    if (step && (uint64_t)step->forward.size * step->forward.pack > sink->spec.config.max_size)
        return fail_unfit(error);
    if (step)
        stream_end_expect(&sink->end, step);
    return true;
}

bool load_sinks_process(struct load_sinks *loads, uint64_t *deadline_ns, struct error *error)
{
    for (uint32_t i = 0; i < loads->count; i++)
        if (!stream_end_process(&loads->each[i].end, deadline_ns, error))
            return false;
    return true;
}

void load_sinks_close(struct load_sinks *loads)
{
    while (loads->count > 0) {
        struct stream_end *end = &loads->each[--loads->count].end;
        stream_end_quiesce(end);
        if (end->connections[0]->link)
            link_close(end->connections[0]->link);
        stream_end_free(end);
    }
}
