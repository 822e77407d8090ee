/* Cyclone's public header dds_opcodes.h lists the words of each instruction. */
#include "types/shape.h"

#include "base/memory.h"

#include <string.h>
#include <sys/param.h>
#include <zlib.h>

enum { MAX_BLOCK_DEPTH = 4 * SHAPE_MAX_NESTING };

/* A block is a run of instructions up to a return: a struct, a union, or the one element of a collection. */
struct decoder {
    const struct descriptor *descriptor;
    struct shape_graph *graph;
    struct shape **blocks; /* by their first word */
    unsigned depth;
    bool broken, too_deep;
    const char *unsupported; /* the cause and the cure, where idlc takes what the serializer cannot send; or NULL */
};

static const struct shape *decode_block(struct decoder *decoder, size_t at);

static uint32_t word(struct decoder *decoder, size_t at)
{
    decoder->broken |= at >= decoder->descriptor->word_count;
    return decoder->broken ? 0 : decoder->descriptor->words[at];
}

static const char *name_at(const struct decoder *decoder, size_t at)
{
    const char *name = at < decoder->descriptor->word_count ? decoder->descriptor->names[at] : NULL;
    return name ? name : "";
}

static size_t jump(size_t from, uint32_t relative)
{
    return from + (size_t)DDS_OP_ADR_JSR(relative);
}

static void sign(struct decoder *decoder, const void *bytes, size_t length)
{
    decoder->graph->signature = (uint32_t)crc32(decoder->graph->signature, bytes, (uInt)length);
}

static struct shape *new_shape(struct decoder *decoder, enum shape_kind kind, uint32_t size, uint32_t bound)
{
    struct shape *shape = allocate_scratch(sizeof *shape);
    *shape = (struct shape){kind, size, bound, .next = decoder->graph->all};
    decoder->graph->all = shape;
    sign(decoder, (uint32_t[]){kind, size, bound}, 3 * sizeof(uint32_t));
    return shape;
}

static void add_member(struct decoder *decoder, struct shape *shape, struct shape_member member)
{
    shape->members = grow(shape->members, &shape->member_capacity, shape->member_count + 1, sizeof member);
    shape->members[shape->member_count++] = member;
    sign(decoder, member.name, strlen(member.name));
    sign(decoder, (bool[]){member.is_key, member.is_optional}, 2 * sizeof(bool));
}

/* A value that has no instructions of its own; NULL for any other. `*at` moves past its operands. */
static const struct shape *decode_leaf(struct decoder *decoder, enum dds_stream_typecode type, uint32_t instruction,
                                       size_t *at)
{
    struct shape *shape;
    switch (type) {
    case DDS_OP_VAL_1BY:
    case DDS_OP_VAL_2BY:
    case DDS_OP_VAL_4BY:
    case DDS_OP_VAL_8BY: {
        bool real = type >= DDS_OP_VAL_4BY && (instruction & DDS_OP_FLAG_FP);
        return new_shape(decoder, real ? SHAPE_REAL : SHAPE_INTEGER, 1U << (type - DDS_OP_VAL_1BY), 0);
    }
    case DDS_OP_VAL_BLN:
        return new_shape(decoder, SHAPE_BOOLEAN, 1, 0);
    case DDS_OP_VAL_STR:
        return new_shape(decoder, SHAPE_STRING, sizeof(char *), 0);
    case DDS_OP_VAL_BST: {
        uint32_t size = word(decoder, (*at)++);
        return new_shape(decoder, SHAPE_STRING, size, size - 1);
    }
    case DDS_OP_VAL_ENU:
        shape = new_shape(decoder, SHAPE_CHOICE, sizeof(uint32_t), 0);
        shape->value = word(decoder, (*at)++);
        return shape;
    case DDS_OP_VAL_BMK:
        shape = new_shape(decoder, SHAPE_CHOICE, DDS_OP_TYPE_SZ(instruction), 0);
        shape->value = (uint64_t)word(decoder, *at) << 32 | word(decoder, *at + 1);
        *at += 2;
        return shape;
    default:
        return NULL;
    }
}

/* These three take the start of their instruction in `*at`, and leave it at the next. */
static const struct shape *decode_collection(struct decoder *decoder, size_t *at)
{
    size_t start = *at, operand = start + 2;
    uint32_t instruction = word(decoder, start);
    bool is_array = DDS_OP_TYPE(instruction) == DDS_OP_VAL_ARR;
    uint32_t bound = DDS_OP_TYPE(instruction) == DDS_OP_VAL_SEQ ? 0 : word(decoder, operand++);
    struct shape *shape = new_shape(decoder, is_array ? SHAPE_ARRAY : SHAPE_SEQUENCE, 0, bound);
    if (is_array && DDS_OP_SUBTYPE(instruction) == DDS_OP_VAL_BST)
        operand++;
    shape->element = decode_leaf(decoder, DDS_OP_SUBTYPE(instruction), instruction, &operand);
    if (shape->element) {
        shape->stride = shape->element->size;
        *at = operand;
    } else {
        uint32_t jumps = word(decoder, is_array ? operand : operand + 1);
        shape->stride = word(decoder, is_array ? operand + 1 : operand);
        shape->element = decode_block(decoder, jump(start, jumps));
        *at = DDS_OP_ADR_JMP(jumps) ? start + DDS_OP_ADR_JMP(jumps) : operand + 2;
    }
    shape->size = is_array ? bound * shape->stride : (uint32_t)sizeof(dds_sequence_t);
    return shape;
}

static struct shape_member decode_case(struct decoder *decoder, size_t at)
{
    uint32_t instruction = word(decoder, at);
    enum dds_stream_typecode type = DDS_JEQ_TYPE(instruction);
    struct shape_member member = {name_at(decoder, at + 2), .offset = word(decoder, at + 2),
                                  .label = word(decoder, at + 1)};
    size_t operand = at + 3;
    if (type != DDS_OP_VAL_BST && type != DDS_OP_VAL_BMK)
        member.shape = decode_leaf(decoder, type, instruction, &operand);
    if (!member.shape)
        member.shape = decode_block(decoder, jump(at, instruction));
    if (instruction & DDS_OP_FLAG_EXT)
        member.pointee_size = MAX(member.shape->size, type == DDS_OP_VAL_ENU ? 0 : word(decoder, at + 3));
    return member;
}

/* The default case is the last, and idlc gives it no label that can be relied on. */
static uint32_t unused_label(const struct shape *shape)
{
    for (uint32_t label = 0;; label++) {
        bool used = false;
        for (size_t i = 0; i < shape->member_count; i++)
            used |= shape->members[i].label == label;
        if (!used)
            return label;
    }
}

/* Cyclone compares a discriminator of 8 or 16 bits with a label of 32, so a negative one never selects its case. */
static bool can_be_selected(const struct shape *shape, uint32_t label)
{
    return shape->size >= sizeof label || label >> (8 * shape->size) == 0;
}

static const struct shape *decode_union(struct decoder *decoder, size_t *at)
{
    enum { CASE_WORDS = 4 };
    size_t start = *at;
    uint32_t instruction = word(decoder, start), count = word(decoder, start + 2), jumps = word(decoder, start + 3);
    const struct shape *discriminator = decode_leaf(decoder, DDS_OP_SUBTYPE(instruction), 0, &(size_t){start + 4});
    struct shape *shape = new_shape(decoder, SHAPE_UNION, discriminator ? discriminator->size : 0, 0);
    for (size_t i = 0; i < count && !decoder->broken; i++) {
        size_t case_at = jump(start, jumps) + i * CASE_WORDS;
        if (DDS_JEQ_TYPE(word(decoder, case_at)) == 0) /* a default that selects nothing */
            continue;
        struct shape_member member = decode_case(decoder, case_at);
        if (i + 1 == count && (instruction & DDS_OP_FLAG_DEF))
            member.label = unused_label(shape);
        if (can_be_selected(shape, member.label))
            add_member(decoder, shape, member);
    }
    if (shape->size > sizeof(uint32_t))
        decoder->unsupported = "Cyclone DDS cannot serialize a union that switches on a 64-bit number\n"
                               "  make it a `long` in a copy of the file";
    else if (discriminator && !decoder->broken && shape->member_count == 0)
        decoder->unsupported = "Cyclone DDS cannot select a negative case of a union that switches on 8 or 16 bits\n"
                               "  make it a `long` in a copy of the file";
    decoder->broken |= !discriminator || shape->member_count == 0 || DDS_OP_ADR_JMP(jumps) == 0;
    *at = start + DDS_OP_ADR_JMP(jumps);
    return shape;
}

static struct shape_member decode_member(struct decoder *decoder, size_t *at)
{
    size_t start = *at, operand = start + 2;
    uint32_t instruction = word(decoder, start), stated_size = 0;
    enum dds_stream_typecode type = DDS_OP_TYPE(instruction);
    struct shape_member member = {name_at(decoder, start + 1), decode_leaf(decoder, type, instruction, &operand),
                                  word(decoder, start + 1), .is_key = instruction & DDS_OP_FLAG_KEY,
                                  .is_optional = instruction & DDS_OP_FLAG_OPT};
    *at = operand;
    if (type == DDS_OP_VAL_SEQ || type == DDS_OP_VAL_BSQ || type == DDS_OP_VAL_ARR) {
        *at = start;
        member.shape = decode_collection(decoder, at);
    } else if (type == DDS_OP_VAL_UNI) {
        *at = start;
        member.name = "";
        member.shape = decode_union(decoder, at);
    } else if (type == DDS_OP_VAL_EXT) {
        uint32_t jumps = word(decoder, start + 2);
        member.shape = decode_block(decoder, jump(start, jumps));
        member.name = instruction & DDS_OP_FLAG_BASE ? "" : member.name;
        stated_size = instruction & DDS_OP_FLAG_EXT ? word(decoder, start + 3) : 0;
        *at = start + MAX(DDS_OP_ADR_JMP(jumps), 3);
    }
    decoder->broken |= !member.shape || DDS_OP(instruction) != DDS_OP_ADR;
    decoder->graph->needs_xcdr2 |= member.is_optional;
    if (member.shape && (instruction & DDS_OP_FLAG_EXT))
        member.pointee_size = MAX(member.shape->size, stated_size);
    return member;
}

/* An entry in a mutable struct's list, which leads to one member or to the base type's list. */
static struct shape_member decode_listed_member(struct decoder *decoder, size_t at)
{
    uint32_t instruction = word(decoder, at);
    size_t target = jump(at, instruction);
    if (!(DDS_PLM_FLAGS(instruction) & DDS_OP_FLAG_BASE))
        return decode_member(decoder, &target);
    if (DDS_OP(word(decoder, target + 1)) == DDS_OP_RTS && !decoder->broken)
        decoder->unsupported = "Cyclone DDS can crash on a mutable struct whose base has no members\n"
                               "  leave that base out in a copy of the file; the samples stay the same";
    return (struct shape_member){"", decode_block(decoder, target), .is_key = true};
}

static const struct shape *decode_block(struct decoder *decoder, size_t at)
{
    word(decoder, at);
    if (!decoder->broken && decoder->blocks[at])
        return decoder->blocks[at];
    struct shape *shape = new_shape(decoder, SHAPE_STRUCT, 0, 0);
    decoder->too_deep |= decoder->depth == MAX_BLOCK_DEPTH;
    decoder->broken |= decoder->too_deep;
    if (decoder->broken)
        return shape;
    decoder->blocks[at] = shape;
    decoder->depth++;
    while (DDS_OP(word(decoder, at)) != DDS_OP_RTS) {
        uint32_t opcode = DDS_OP(word(decoder, at));
        if (opcode == DDS_OP_DLC || opcode == DDS_OP_PLC) {
            decoder->graph->needs_xcdr2 = true;
            sign(decoder, &opcode, sizeof opcode);
            at++;
        } else if (opcode == DDS_OP_PLM) {
            add_member(decoder, shape, decode_listed_member(decoder, at));
            at += 2;
        } else {
            add_member(decoder, shape, decode_member(decoder, &at));
        }
    }
    if (!decoder->broken && shape->member_count == 1)
        shape->size = shape->members[0].shape->size;
    decoder->depth--;
    return shape;
}

bool shape_graph_decode(struct shape_graph *graph, const struct descriptor *descriptor, struct error *error)
{
    struct decoder decoder = {descriptor, graph, allocate_scratch((descriptor->word_count + 1) * sizeof(void *))};
    *graph = (struct shape_graph){0};
    graph->root = decode_block(&decoder, 0);
    free(decoder.blocks);
    if (decoder.too_deep)
        return refuse(error, "the type's members nest more than %d deep", SHAPE_MAX_NESTING);
    if (decoder.unsupported)
        return refuse(error, "%s", decoder.unsupported);
    return !decoder.broken ||
           refuse(error, "idlc's instructions for this type are not valid, as when it has over some 10,000 members");
}

void shape_graph_free(struct shape_graph *graph)
{
    while (graph->all) {
        struct shape *shape = graph->all;
        graph->all = shape->next;
        free(shape->members);
        free(shape);
    }
}
