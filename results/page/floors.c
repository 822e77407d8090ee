#include "results/page/floors.h"

static const char *transport_of(const struct place *place)
{
    return get_text(get(place->reading->source->result, FIELD_PATH), FIELD_TRANSPORT);
}

static const json_t *config_of(const struct place *place)
{
    return get(place->reading->source->result, FIELD_CONFIG);
}

static bool lies_beneath(const struct place *floor, const struct place *above)
{
    static const char *const pairs[][2] = {{"ring", "shmem"},  {"ring", "iceoryx"},      {"iceoryx", "shmem"},
                                           {"raw-udp", "udp"}, {"raw-udp", "multicast"}, {"raw-tcp", "tcp"},
                                           {"raw-tcp", "tls"}, {"raw-tcp", "websocket"}, {"raw-tcp", "websocket-tls"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (text_is(transport_of(floor), pairs[i][0]) && text_is(transport_of(above), pairs[i][1]))
            return true;
    return false;
}

/* Runs with other loads or hosts are not expected to be in any order. */
static bool are_alike(const struct place *a, const struct place *b)
{
    const json_t *hosts[] = {get(a->reading->source->result, FIELD_HOST), get(b->reading->source->result, FIELD_HOST)};
    return text_is(a->reading->facets[FACET_FAN_OUT], b->reading->facets[FACET_FAN_OUT]) &&
           text_is(a->reading->facets[FACET_RATE], b->reading->facets[FACET_RATE]) &&
           text_is(get_text(hosts[0], FIELD_NAME), get_text(hosts[1], FIELD_NAME));
}

static bool spins(const struct place *place)
{
    return text_is(get_text(config_of(place), CONFIG_WAIT), "spin");
}

static const char *reason(const struct figure *figure, const struct place *floor, const struct place *above)
{
    if (json_is_true(get(config_of(floor), CONFIG_TOUCH)) && !json_is_true(get(config_of(above), CONFIG_TOUCH)))
        return "Only the floor's run wrote and verified its payload; give both --touch, or neither.";
    if (figure->kind == FIGURE_RATE &&
        json_is_true(get(get(above->reading->source->result, FIELD_PATH), FIELD_BATCHED)))
        return "The middleware gathers several samples into a packet, while the floor makes a system call for each; "
               "--pack does the same for any transport.";
    if (!spins(floor) && spins(above))
        return "The floor's receiver sleeps and must be woken, while the other's spins; give both the same --wait.";
    if (!spins(floor))
        return "With --wait block, its receiver sleeps as soon as it has nothing to read, so the time is mostly that "
               "of "
               "waking a thread. That depends more on the core that the thread slept on than on the path. Compare "
               "the two with --wait spin.";
    return "Its receiver spins, so the likely cause is that it had to share a core. Give each process an idle one "
           "with --cpus, and add --repeat 5.";
}

static const char *remark_on(struct arena *arena, const struct ranking *ranking, size_t count)
{
    double sign = ranking->figure.kind == FIGURE_RATE ? -1 : 1;
    const struct place *end = ranking->places + count;
    for (const struct place *floor = ranking->places; floor < end; floor++) {
        for (const struct place *above = ranking->places; floor->standing != STANDING_UNRANKED && above < end;
             above++) {
            if (above->standing == STANDING_UNRANKED || sign * floor->value <= sign * above->value ||
                !lies_beneath(floor, above) || !are_alike(floor, above))
                continue;
            if (above->standing == STANDING_BEST && floor->standing == STANDING_WITHIN_NOISE && spins(floor))
                continue; /* the table's mark says all there is to say */
            return say(arena, "'%s' is a floor beneath '%s', and yet was slower%s. %s", floor->reading->source->label,
                       above->reading->source->label,
                       ranking->condition[0] ? say(arena, " at %s", ranking->condition) : "",
                       reason(&ranking->figure, floor, above));
        }
    }
    return "";
}

const char *floor_remark(struct arena *arena, const struct contest *contest)
{
    for (const struct ranking *ranking = contest->rankings; ranking < contest->rankings + contest->count; ranking++) {
        if (ranking->figure.kind != FIGURE_RATE && ranking->figure.field != FIELD_P50)
            continue;
        const char *remark = remark_on(arena, ranking, contest->source_count);
        if (remark[0])
            return remark;
    }
    return "";
}

const char *floor_remark_on_parts(struct arena *arena, struct selection rows)
{
    for (size_t i = 0; i < rows.count; i++) {
        const json_t *parts = get(rows.items[i]->row, FIELD_EXPLAIN), *part = get(parts, FIELD_PART_MIDDLEWARE);
        if (signed_figure(part, FIELD_NS) < 0 && !json_is_true(get(part, FIELD_WITHIN_NOISE)))
            return say(arena,
                       "At %s the floor, %s, was slower than the path above it, so the middleware's part is negative. "
                       "Both are measured with spinning receivers, and the likely cause is that those had to share a "
                       "core. Give each process an idle one with --cpus.",
                       describe(arena, rows.items[i], varying(rows) | BY(FACET_SIZE)),
                       get_text(get(parts, FIELD_PART_PATH), FIELD_TRANSPORT));
    }
    return "";
}
