#include "types/growth.h"

#include "base/text.h"

#include <sys/param.h>

/* A graph of few shapes can have very many paths. */
enum { MAX_VISITS = 200000, ROOMY_BYTES = 64 << 10 };

/* What makes a member the main one. An earlier entry outweighs all later ones, and of equals the first wins. */
enum merit { BY_ROOM, BY_BEING_A_SEQUENCE, BY_SHALLOWNESS, BY_OCTETS, BY_NAME, BY_NUMBERS, MERITS };

struct survey {
    struct growth *growth;
    bool is_stated;
    char path[GROWTH_MAX_TEXT];
    char found[GROWTH_MAX_TEXT + 2]; /* the stated paths that were seen, each between commas */
    const struct shape *open[4 * SHAPE_MAX_NESTING];
    size_t open_count, visits;
    int64_t best[MERITS];
};

struct position {
    unsigned depth;
    bool in_key, in_collection;
};

static bool lists(const char *paths, const char *path, const char *endings)
{
    size_t length = strlen(path);
    for (const char *at = paths; *at; at += strcspn(at, ","), at += *at == ',')
        if (strncmp(at, path, length) == 0 && strchr(endings, at[length]))
            return true;
    return false;
}

bool growth_names(const struct growth *growth, const char *path)
{
    return lists(growth->paths, path, ",");
}

bool growth_passes(const struct growth *growth, const char *path)
{
    return lists(growth->paths, path, ",.");
}

size_t path_enter(char path[GROWTH_MAX_TEXT], const char *name)
{
    size_t length = strlen(path);
    if (name[0])
        text_append(path, GROWTH_MAX_TEXT, length ? ".%s" : "%s", name);
    return length;
}

static uint32_t most_of(const struct shape *shape)
{
    return shape->bound ? shape->bound : UINT32_MAX;
}

/* A string deeper down, or a frame's name, is a label and not the content. */
static void consider(struct survey *survey, const struct shape *shape, unsigned depth)
{
    const char *dot = strrchr(survey->path, '.'), *name = dot ? dot + 1 : survey->path;
    bool is_sequence = shape->kind == SHAPE_SEQUENCE;
    if (!is_sequence && (depth > 1 || strstr(name, "frame_id")))
        return;
    bool of_numbers = is_sequence && shape->element->kind <= SHAPE_REAL;
    int64_t room = MIN((int64_t)most_of(shape) * MIN(MAX(shape->stride, 1), ROOMY_BYTES), ROOMY_BYTES);
    int64_t merits[MERITS] = {room,
                              is_sequence,
                              -(int64_t)depth,
                              of_numbers && shape->stride == 1,
                              text_is(name, "data") || text_is(name, "payload"),
                              of_numbers};
    enum merit merit = 0;
    while (merit < MERITS && merits[merit] == survey->best[merit])
        merit++;
    if (merit < MERITS && merits[merit] > survey->best[merit]) {
        memcpy(survey->best, merits, sizeof merits);
        TEXT_COPY(survey->growth->paths, survey->path);
        survey->growth->most = most_of(shape);
    }
}

static void note_growable(struct survey *survey, const struct shape *shape, struct position position)
{
    struct growth *growth = survey->growth;
    if (position.in_key || strlen(survey->path) + 1 == sizeof survey->path)
        return;
    if (strlen(growth->offered) + strlen(survey->path) < 160 && !strstr(growth->offered, survey->path))
        TEXT_APPEND(growth->offered, growth->offered[0] ? ", %s" : "%s", survey->path);
    if (!survey->is_stated && !position.in_collection) {
        consider(survey, shape, position.depth);
    } else if (survey->is_stated && growth_names(growth, survey->path) && !lists(survey->found, survey->path, ",")) {
        TEXT_APPEND(survey->found, "%s,", survey->path);
        growth->most = MIN(growth->most, most_of(shape));
    }
}

static bool is_open(const struct survey *survey, const struct shape *shape)
{
    for (size_t i = 0; i < survey->open_count; i++)
        if (survey->open[i] == shape)
            return true;
    return false;
}

static void visit(struct survey *survey, const struct shape *shape, struct position position)
{
    if (++survey->visits > MAX_VISITS || survey->open_count == COUNT_OF(survey->open) || is_open(survey, shape))
        return;
    if (shape->kind == SHAPE_STRING || shape->kind == SHAPE_SEQUENCE)
        note_growable(survey, shape, position);
    survey->open[survey->open_count++] = shape;
    if (shape->element)
        visit(survey, shape->element, (struct position){position.depth, position.in_key, true});
    for (size_t i = 0; i < shape->member_count; i++) {
        const struct shape_member *member = &shape->members[i];
        bool named = member->name[0];
        size_t length = path_enter(survey->path, member->name);
        /* A struct that holds a key is marked as one too, but its other members may grow. */
        bool in_key = named ? member->is_key : position.in_key;
        visit(survey, member->shape, (struct position){position.depth + named, in_key, position.in_collection});
        survey->path[length] = '\0';
    }
    survey->open_count--;
}

static bool check_found(const struct survey *survey, struct error *error)
{
    const struct growth *growth = survey->growth;
    char copy[GROWTH_MAX_TEXT], *rest = copy;
    TEXT_COPY(copy, growth->paths);
    while (rest) {
        const char *path = strsep(&rest, ",");
        if (path[0] && lists(survey->found, path, ","))
            continue;
        refuse(error, "--grow: '%s' is not a sequence or string of the type, or is a key", path);
        if (growth->offered[0])
            error_hint(error, "choose among: %s", growth->offered);
        else
            error_hint(error, "it has none, so leave --grow out");
        return false;
    }
    return true;
}

bool growth_choose(struct growth *growth, const struct shape *message, const char *stated, struct error *error)
{
    struct survey survey = {growth, stated != NULL};
    *growth = (struct growth){.most = stated ? UINT32_MAX : 1};
    if (stated && strlen(stated) >= sizeof growth->paths)
        return refuse(error, "--grow takes at most %d characters", GROWTH_MAX_TEXT - 1);
    TEXT_COPY(growth->paths, stated ? stated : "");
    visit(&survey, message, (struct position){0});
    return !stated || check_found(&survey, error);
}
