#include "results/page/selection.h"

struct selection keep(struct arena *arena, struct selection from, bool (*wanted)(const struct reading *))
{
    struct selection kept = {arena_array(arena, from.count, sizeof(struct reading *))};
    for (size_t i = 0; i < from.count; i++)
        if (wanted(from.items[i]))
            kept.items[kept.count++] = from.items[i];
    return kept;
}

/* A result's readings stand together. */
struct selection keep_source(struct selection from, const struct source *source)
{
    size_t first = 0, count = 0;
    while (first < from.count && from.items[first]->source != source)
        first++;
    while (first + count < from.count && from.items[first + count]->source == source)
        count++;
    return (struct selection){from.items + first, count};
}

static const char *key_of(struct arena *arena, const struct reading *reading, unsigned by, enum facet along)
{
    const struct source *source = reading->source;
    const char *family = along < FACET_COUNT ? source->family[along] : NULL, *facets[FACET_COUNT];
    for (enum facet facet = 0; facet < FACET_COUNT; facet++)
        facets[facet] = by & BY(facet) ? reading->facets[facet] : "";
    _Static_assert(FACET_COUNT == 6, "each facet is part of the key");
    return say(arena, "%zu\n%s\n%u\n%s\n%s\n%s\n%s\n%s\n%s\n%s\n%s", by & BY_RESULT && !family ? source->index + 1 : 0,
               family ? family : "", by & BY_TEST ? source->test : 0, by & BY_TEST ? source->group : "",
               by & BY_MEASURE ? reading->measure : "", facets[0], facets[1], facets[2], facets[3], facets[4],
               facets[5]);
}

static struct partition split_by(struct arena *arena, struct selection from, unsigned by, enum facet along)
{
    struct partition partition = {arena_array(arena, from.count, sizeof(struct selection))};
    struct arena scratch = {0};
    size_t *part_of = arena_array(&scratch, from.count, sizeof *part_of);
    json_t *known = json_object();
    for (size_t i = 0; i < from.count; i++) {
        const char *key = key_of(&scratch, from.items[i], by, along);
        if (!json_object_get(known, key))
            json_put_count(known, key, partition.count++);
        part_of[i] = json_get_count(known, key);
        partition.parts[part_of[i]].count++;
    }
    for (size_t i = 0; i < partition.count; i++)
        partition.parts[i] = (struct selection){arena_array(arena, partition.parts[i].count, sizeof(struct reading *))};
    for (size_t i = 0; i < from.count; i++) {
        struct selection *part = &partition.parts[part_of[i]];
        part->items[part->count++] = from.items[i];
    }
    json_decref(known);
    arena_free(&scratch);
    return partition;
}

struct partition split(struct arena *arena, struct selection from, unsigned by)
{
    return split_by(arena, from, by, FACET_COUNT);
}

struct partition split_along(struct arena *arena, struct selection from, enum facet facet)
{
    return split_by(arena, from, BY_RESULT | (BY_FACETS & ~BY(facet)), facet);
}

static const struct reading *extreme(struct selection of, enum facet facet, double sign)
{
    const struct reading *found = of.items[0];
    for (size_t i = 1; i < of.count; i++)
        if (sign * of.items[i]->at[facet] > sign * found->at[facet])
            found = of.items[i];
    return found;
}

const struct reading *least(struct selection of, enum facet facet)
{
    return extreme(of, facet, -1);
}

const struct reading *greatest(struct selection of, enum facet facet)
{
    return extreme(of, facet, 1);
}

unsigned varying(struct selection among)
{
    unsigned found = 0;
    for (size_t i = 1; i < among.count; i++) {
        if (among.items[i]->source != among.items[0]->source)
            found |= BY_RESULT;
        for (enum facet facet = 0; facet < FACET_COUNT; facet++)
            if (!text_is(among.items[i]->facets[facet], among.items[0]->facets[facet]))
                found |= BY(facet);
    }
    return found;
}

/* A plan's label, such as "sweep: udp, reliable", may have a facet as one of its parts already. */
static bool label_has_part(const char *label, const char *part)
{
    for (const char *at = part[0] ? strstr(label, part) : NULL; at; at = strstr(at + 1, part)) {
        bool starts = at == label || (at - label >= 2 && at[-1] == ' ' && strchr(",:", at[-2]));
        if (starts && (at[strlen(part)] == '\0' || at[strlen(part)] == ','))
            return true;
    }
    return false;
}

const char *describe(struct arena *arena, const struct reading *reading, unsigned facets)
{
    const char *text = facets & BY_RESULT ? reading->source->name : "";
    const char *label = facets & BY_RESULT ? reading->source->label : "";
    for (enum facet facet = 0; facet < FACET_COUNT; facet++)
        if ((facets & BY(facet)) && !label_has_part(label, reading->facets[facet]))
            text = join(arena, text, ", ", reading->facets[facet]);
    return text;
}
