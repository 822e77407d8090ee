/* A type as a graph of shapes, decoded from the instructions that Cyclone's serializer follows. */
#pragma once

#include "types/idlc/descriptor.h"

/* Of members within members. Cyclone's own limit is 32, and the header takes one. */
enum { SHAPE_MAX_NESTING = 30 };

enum shape_kind {
    SHAPE_INTEGER,
    SHAPE_REAL,
    SHAPE_BOOLEAN,
    SHAPE_CHOICE, /* an enumeration or a bitmask */
    SHAPE_STRING,
    SHAPE_SEQUENCE,
    SHAPE_ARRAY,
    SHAPE_STRUCT,
    SHAPE_UNION,
};

struct shape_member {
    const char *name; /* "" for a base type, and for what only wraps an element or a union */
    const struct shape *shape;
    uint32_t offset;
    uint32_t pointee_size; /* 0 unless the member is a pointer, as an optional one is */
    uint32_t label;        /* in a union, a discriminator that selects it */
    bool is_key, is_optional;
};

struct shape {
    enum shape_kind kind;
    uint32_t size;  /* in memory; of a union, that of its discriminator, which comes first */
    uint32_t bound; /* of a string or sequence, or 0 for none; an array's length. A bounded string lies in place. */
    uint64_t value; /* a valid one of a choice */
    const struct shape *element;
    uint32_t stride;
    struct shape_member *members;
    size_t member_count, member_capacity;
    struct shape *next; /* among all of the graph */
};

struct shape_graph {
    const struct shape *root;
    struct shape *all;
    bool needs_xcdr2;   /* something in it is optional, appendable or mutable */
    uint32_t signature; /* of the members' names, order, kinds and bounds */
};

/* The graph points into the descriptor. Free it whatever the outcome. */
bool shape_graph_decode(struct shape_graph *graph, const struct descriptor *descriptor, struct error *error);
void shape_graph_free(struct shape_graph *graph);
