/* The DDS policies that ddsweep can apply. One table drives profiles, checks, comparison and display. */
#pragma once

#include "base/text.h"
#include "qos/policies.h"

enum { QOS_BEST_EFFORT, QOS_RELIABLE };
enum { QOS_KEEP_LAST, QOS_KEEP_ALL };
enum { QOS_VOLATILE, QOS_TRANSIENT_LOCAL, QOS_TRANSIENT, QOS_PERSISTENT };
enum { QOS_AUTOMATIC, QOS_MANUAL_BY_PARTICIPANT, QOS_MANUAL_BY_TOPIC };

#define QOS_NO_DURABILITY_SERVICE "the kind is announced, but Cyclone DDS has no service that keeps the data"

enum qos_side { QOS_WRITER, QOS_READER };

static inline struct policies *qos_side_of(struct qos *qos, enum qos_side side)
{
    return side == QOS_WRITER ? &qos->writer : &qos->reader;
}

enum policy_type { POLICY_KIND, POLICY_LENGTH, POLICY_NUMBER, POLICY_DURATION };

/* What DDS asks of the writer's value, compared with the reader's, before it lets them match. */
enum policy_match { MATCH_ANY, MATCH_AT_LEAST, MATCH_AT_MOST, MATCH_EQUAL, MATCH_WRITER_ONLY };

struct policy {
    const char *element, *field; /* as in DDS-XML */
    size_t offset;               /* in struct policies */
    enum policy_type type;
    enum policy_match match;
    int64_t standard;     /* the value where none is stated */
    const char *kinds[5]; /* of a POLICY_KIND, by value */
};

/* Ends with an entry whose element is NULL. */
extern const struct policy qos_policies[];

int64_t policy_get(const struct policy *policy, const struct policies *policies);
void policy_set(const struct policy *policy, struct policies *policies, int64_t value);
struct label policy_label(const struct policy *policy, int64_t value);

struct qos qos_unset(void);

/* What a profile means: DDS's default for each policy that it leaves out. */
struct qos qos_with_dds_defaults(const struct qos *stated);

/* The stated policies, with ddsweep's defaults for the rest. Shared memory needs keep-last history: pass its queue's
 * depth, or 0 for any other transport. */
struct qos qos_complete(const struct qos *stated, bool reliable, uint32_t shared_memory_depth);

/* Refuses policies that contradict each other, or that would keep the writer and the reader from matching. */
bool qos_check(const struct qos *complete, struct error *error);

/* Refuses policies with which Cyclone would silently fall back from shared memory to UDP. */
bool qos_check_shared_memory(const struct qos *complete, struct error *error);

/* Fails if a subscriber's user stated a policy that differs from the link's. */
bool qos_check_agreement(const struct qos *stated, const struct qos *link, struct error *error);

/* Such as "reliable, keep-all, deadline 1 s". It starts with the reliability of the delivery, which is the reader's. */
void qos_describe(const struct qos *complete, char *text, size_t capacity);
