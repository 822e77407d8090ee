/* Ties persistence/quorum/ to the publisher's session: waits for the stores, and checks on them at each poll. */
#pragma once

#include "persistence/quorum/store_roster.h"
#include "publisher/session/session.h"
#include "stream/source.h"

struct persistence {
    struct run_config *config; /* a late joiner is added to its subscribers */
    struct session *session;
    const ddsweep_Step *step; /* the current one */
    const struct source *source;
    struct store_roster stores;
    ddsweep_Recovery recoveries[MAX_SUBSCRIBERS + 1]; /* in this step, by cookie */
    /* A subscriber that asks to enter a stream under way. It is first asked for a reading of its clock. */
    struct applicant {
        uint64_t id, asked_ns; /* the id is 0 if there is none */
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

/* Before the roster is opened. A late joiner is taken off the count of subscribers until it joins. Use free(), after
 * the roster is closed. */
struct persistence *persistence_new(struct run_config *config, struct session *session, const ddsweep_Step *step);

/* Once the subscribers are there: waits for the stores, and tells the subscribers of them. */
bool persistence_gather(struct persistence *persistence, json_t *result, struct error *error);

/* After the step is announced, and before the source starts. */
void persistence_start_step(struct persistence *persistence, struct source *source);

/* After the source has stopped: waits until all is stable, and for any late joiner. */
bool persistence_settle(struct persistence *persistence, struct error *error);

/* Adds to the row of the step that has just ended, before it is judged. */
void persistence_add_to_row(const struct persistence *persistence, json_t *row);

/* Disconnects from the stores. They get their goodbye when the roster closes. */
void persistence_stop(struct persistence *persistence, const struct error *outcome);
