#include "types/filled.h"

#include "base/memory.h"
#include "base/random.h"

#include <sys/param.h>

/* Of what does not grow. */
enum { STRING_LENGTH = 8, SEQUENCE_LENGTH = 1 };
enum { SEED = 20, BLOCK_BYTES = 64 << 10, MAX_OPEN = 4 * SHAPE_MAX_NESTING };

struct filled_block {
    struct filled_block *next;
    size_t used, size;
    _Alignas(uint64_t) uint8_t bytes[];
};

struct filler {
    struct filled *filled;
    const struct growth *growth;
    uint32_t count;
    uint64_t random;
    size_t taken_bytes;
    char path[GROWTH_MAX_TEXT];
    bool inside_grown; /* where nothing more grows, so the path is not kept up */
    const struct shape *open[MAX_OPEN];
    unsigned open_count, nesting;
    struct error *error;
};

static bool fill(struct filler *filler, const struct shape *shape, uint8_t *to, bool is_key);

static uint8_t *take(struct filler *filler, size_t size)
{
    size = round_up(MAX(size, 1), sizeof(uint64_t));
    filler->taken_bytes += size;
    if (filler->taken_bytes > FILLED_MAX_BYTES) {
        refuse(filler->error, "a sample would take more than %d MiB of memory", FILLED_MAX_BYTES >> 20);
        return NULL;
    }
    struct filled_block *block = filler->filled->blocks;
    if (!block || block->used + size > block->size) {
        block = allocate_scratch(sizeof *block + MAX(size, BLOCK_BYTES));
        block->size = MAX(size, BLOCK_BYTES);
        block->next = filler->filled->blocks;
        filler->filled->blocks = block;
    }
    block->used += size;
    return block->bytes + block->used - size;
}

static void store(uint8_t *to, uint32_t size, uint64_t value)
{
    if (size == 1)
        *to = (uint8_t)value;
    else if (size == 2)
        *(uint16_t *)to = (uint16_t)value;
    else if (size == 4)
        *(uint32_t *)to = (uint32_t)value;
    else
        *(uint64_t *)to = value;
}

static void fill_randomly(struct filler *filler, uint8_t *to, size_t length)
{
    for (size_t at = 0; at < length; at += sizeof(uint64_t))
        memcpy(to + at, &(uint64_t){random_next(&filler->random)}, MIN(sizeof(uint64_t), length - at));
}

static void offer_key(struct filler *filler, struct key_slot slot)
{
    if (!filler->filled->key.bytes)
        filler->filled->key = slot;
}

static bool grows_here(const struct filler *filler)
{
    return !filler->inside_grown && growth_names(filler->growth, filler->path);
}

/* Whether a value of this shape would be one more round of a recursive type. */
static bool recurs(const struct filler *filler, const struct shape *shape)
{
    while (shape->element)
        shape = shape->element;
    for (unsigned i = 0; i < filler->open_count; i++)
        if (filler->open[i] == shape)
            return true;
    return false;
}

static bool fill_string(struct filler *filler, const struct shape *shape, uint8_t *to, bool is_key)
{
    uint32_t length = grows_here(filler) ? filler->count : STRING_LENGTH;
    uint8_t *text = to;
    if (shape->bound) {
        length = MIN(length, shape->bound);
    } else {
        text = take(filler, (size_t)length + 1);
        *(uint8_t **)to = text;
    }
    if (!text)
        return false;
    fill_randomly(filler, text, length);
    for (uint32_t i = 0; i < length; i++)
        text[i] = (uint8_t)('a' + text[i] % 26);
    if (is_key)
        offer_key(filler, (struct key_slot){text, length, true});
    return true;
}

static bool fill_elements(struct filler *filler, const struct shape *shape, uint8_t *to, uint32_t count)
{
    if (shape->element->kind == SHAPE_INTEGER) {
        fill_randomly(filler, to, (size_t)count * shape->stride);
        return true;
    }
    for (size_t i = 0; i < count; i++)
        if (!fill(filler, shape->element, to + i * shape->stride, false))
            return false;
    return true;
}

static bool fill_sequence(struct filler *filler, const struct shape *shape, uint8_t *to)
{
    bool grows = grows_here(filler), was_inside = filler->inside_grown;
    if (!grows && recurs(filler, shape))
        return true;
    uint32_t count = grows ? filler->count : SEQUENCE_LENGTH;
    uint8_t *buffer = take(filler, (size_t)count * shape->stride);
    *(dds_sequence_t *)to = (dds_sequence_t){count, count, buffer};
    filler->inside_grown |= grows;
    bool filled = buffer && fill_elements(filler, shape, buffer, count);
    filler->inside_grown = was_inside;
    return filled;
}

static bool fill_member(struct filler *filler, const struct shape_member *member, uint8_t *base, bool is_key)
{
    uint8_t *to = base + member->offset;
    if (member->is_optional && recurs(filler, member->shape))
        return true;
    if (member->pointee_size) {
        uint8_t *pointee = take(filler, member->pointee_size);
        *(uint8_t **)to = pointee;
        to = pointee;
    }
    bool named = member->name[0], keeps_path = !filler->inside_grown;
    size_t length = keeps_path ? path_enter(filler->path, member->name) : 0;
    filler->nesting += named;
    bool filled = to && fill(filler, member->shape, to, is_key && member->is_key);
    filler->nesting -= named;
    if (keeps_path)
        filler->path[length] = '\0';
    return filled;
}

/* The case that holds what grows, or else the first that does not recur. */
static const struct shape_member *choose_case(struct filler *filler, const struct shape *shape)
{
    const struct shape_member *chosen = NULL;
    for (const struct shape_member *member = shape->members; member < shape->members + shape->member_count; member++) {
        size_t length = path_enter(filler->path, member->name);
        bool grows = !filler->inside_grown && growth_passes(filler->growth, filler->path);
        filler->path[length] = '\0';
        if (grows)
            return member;
        if (!chosen && !recurs(filler, member->shape))
            chosen = member;
    }
    return chosen ? chosen : shape->members;
}

static bool fill_aggregate(struct filler *filler, const struct shape *shape, uint8_t *to, bool is_key)
{
    if (filler->nesting >= SHAPE_MAX_NESTING || filler->open_count == MAX_OPEN)
        return refuse(filler->error, "the type's members nest more than %d deep", SHAPE_MAX_NESTING);
    bool filled = true;
    filler->open[filler->open_count++] = shape;
    if (shape->kind == SHAPE_UNION) {
        const struct shape_member *member = choose_case(filler, shape);
        store(to, shape->size, member->label);
        filled = fill_member(filler, member, to, false);
    }
    for (size_t i = 0; shape->kind == SHAPE_STRUCT && filled && i < shape->member_count; i++)
        filled = fill_member(filler, &shape->members[i], to, is_key);
    filler->open_count--;
    return filled;
}

static bool fill(struct filler *filler, const struct shape *shape, uint8_t *to, bool is_key)
{
    switch (shape->kind) {
    case SHAPE_INTEGER:
        fill_randomly(filler, to, shape->size);
        if (is_key)
            offer_key(filler, (struct key_slot){to, shape->size});
        return true;
    case SHAPE_REAL: {
        double value = (double)(random_next(&filler->random) % 2000000) / 1000 - 1000;
        if (shape->size == sizeof(float))
            *(float *)to = (float)value;
        else
            *(double *)to = value;
        return true;
    }
    case SHAPE_BOOLEAN:
        *to = random_next(&filler->random) & 1;
        return true;
    case SHAPE_CHOICE:
        store(to, shape->size, shape->value);
        return true;
    case SHAPE_STRING:
        return fill_string(filler, shape, to, is_key);
    case SHAPE_SEQUENCE:
        return fill_sequence(filler, shape, to);
    case SHAPE_ARRAY:
        return fill_elements(filler, shape, to, shape->bound);
    default:
        return fill_aggregate(filler, shape, to, is_key);
    }
}

bool filled_make(struct filled *filled, const struct user_type *type, uint32_t count, struct error *error)
{
    struct filler filler = {filled, &type->growth, count, SEED, .error = error};
    *filled = (struct filled){0};
    uint8_t *sample = take(&filler, type->descriptor.size);
    filled->sample = sample;
    return sample && fill(&filler, type->message->shape, sample + type->message->offset, type->message->is_key);
}

void filled_free(struct filled *filled)
{
    while (filled->blocks) {
        struct filled_block *block = filled->blocks;
        filled->blocks = block->next;
        free(block);
    }
    *filled = (struct filled){0};
}

uint64_t key_slot_capacity(struct key_slot key)
{
    return UINT64_C(1) << MIN(key.length * (key.is_text ? 4 : 8), 32);
}
