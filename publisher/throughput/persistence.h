/* The publisher's side of a persisted test: gathers the stores, and watches that a majority of them answers. */
#pragma once

#include "persistence/quorum/quorum.h"
#include "publisher/session/session.h"
#include "stream/source.h"

struct store_member {
    uint64_t id; /* 0 until it has joined */
    ddsweep_Store join;
    ddsweep_Goodbye goodbye; /* why it left, if it has */
};

struct persistence {
    struct run_config *config; /* a latecomer is added to it */
    struct session *session;
    const ddsweep_Step *step; /* the current one */
    const struct source *source;
    struct quorum *quorum;
    ddsweep_Persist order;
    struct store_member stores[MAX_STORES];
    ddsweep_Recovery recoveries[MAX_SUBSCRIBERS + 1]; /* in this step, by cookie */
    struct error failure;                             /* found in a report, for the next poll */
    /* A subscriber that asks to enter a stream under way. It is first asked for a reading of its clock. */
    struct applicant {
        uint64_t id, asked_ns; /* the first is 0 if there is none */
        bool shares_clock;
        ddsweep_Join join;
        struct announcement announced;
    } applicants[MAX_SUBSCRIBERS + 1]; /* by cookie */
    struct late_joiner {
        bool expected;
        uint64_t due_ns;
        struct applicant applicant; /* once it has answered */
    } late_joiner;
};

/* Before the roster is opened. It takes a latecomer out of the plan. Use free(), after the roster is closed. */
struct persistence *persistence_new(struct run_config *config, struct session *session, const ddsweep_Step *step);

/* Once the subscribers are there: waits for the stores, and tells the subscribers of them. */
bool persistence_gather(struct persistence *persistence, json_t *result, struct error *error);

/* After the step is announced, and before the source starts. */
void persistence_start_step(struct persistence *persistence, struct source *source);

/* After the source has stopped: waits until all is stable, and for any latecomer. */
bool persistence_settle(struct persistence *persistence, struct error *error);

/* Lets go of the stores, whose goodbye is the roster's. */
void persistence_stop(struct persistence *persistence, const struct error *outcome);
