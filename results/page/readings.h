/* The rows of all results as one flat list, each with what it was measured at and what its latency means. */
#pragma once

#include "results/table/figures.h"

/* More lines than this in one plot cannot be told apart. */
enum { MOST_LINES = 8 };

enum test_kind { LATENCY_TEST, THROUGHPUT_TEST, MARKET_TEST, OTHER_TEST };

/* What can differ between the rows of one result. */
enum facet { FACET_SIZE, FACET_RELIABILITY, FACET_FAN_OUT, FACET_ECHOER, FACET_RATE, FACET_DETAIL, FACET_COUNT };

/* One of the results on the page. */
struct source {
    const json_t *result;
    size_t index;
    enum test_kind test;
    const char *label; /* unique */
    const char *name;  /* the label, with any reason to doubt the result */
    const char *group; /* the plan's test; empty if all share it, or are few enough to be shown together */

    /* Where a plan varies the facet: the name of the results that differ only in it, and form one line. Else NULL. */
    const char *family[FACET_COUNT];
};

/* One row of a result, or the answer of a search. */
struct reading {
    const struct source *source;
    const json_t *row;
    const struct result_field *latency_field; /* of the row's main distribution */
    const json_t *latency;
    const char *measure;             /* such as "round trip"; unlike measures never share a plot or a comparison */
    const char *facets[FACET_COUNT]; /* in words; empty where one does not apply */
    double at[FACET_COUNT];          /* size, fan-out and rate as numbers */
    double capacity;                 /* messages a second, for those in `capacities`; otherwise NAN */
};

struct selection {
    const struct reading **items;
    size_t count;
};

struct readings {
    struct source *sources;
    size_t source_count;
    struct selection rows;
    struct selection capacities; /* the answers of searches, whose `row` is the search, and rows that ran flat out */
};

struct readings readings_of(struct arena *arena, const json_t *results);

bool is_complete(const struct reading *reading);
bool is_flat_out(const struct reading *reading);
bool is_trial(const struct reading *reading);

/* A rate was offered and not sustained, so the latency is that of a queue. */
bool is_overloaded(const struct reading *reading);

/* Neither a trial of a search, nor a market's start-up or total. */
bool is_step(const struct reading *reading);

/* A step, or the trial that confirmed a search. */
bool is_outcome(const struct reading *reading);

/* At any subscriber, or on the way back. */
bool has_loss(const struct reading *reading);

/* "incomplete", "not sustained" or "". The caveat adds why a rate was not sustained. */
const char *reading_doubt(const struct reading *reading);
const char *reading_caveat(struct arena *arena, const struct reading *reading);

/* "message", "update" or "ping" */
const char *source_noun(const struct source *source);
bool source_is_ok(const struct source *source);
bool source_is_sound(const struct source *source); /* ok, and its path verified */
const char *source_status(const struct source *source);
const char *source_verdict(const struct source *source);
