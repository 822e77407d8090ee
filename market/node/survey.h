/* A leader's question spreads over the connections to every process of its test, and their answers gather on the way
 * back. So a consumer can measure through any chain of hubs, and needs no connection but its own. A mark
 * comes during a measurement, so it spares the other consumers, and its answers are short. */
#pragma once

#include "market/node/node.h"

/* Takes the question over, and does not wait. */
void survey_announce(struct node *node, json_t *question);

/* Returns an array with an answer from each process. After a failure, it has those that came within `limit_ns`. */
json_t *survey_ask(struct node *node, json_t *question, uint64_t limit_ns, struct error *error);

void survey_on_note(struct node *node, struct peer *peer, json_t *note);

/* Answers what can now be answered. */
void survey_attend(struct node *node);

/* The peer is going. NULL drops every survey. */
void survey_forget(struct node *node, const struct peer *peer);

/* What every process says of itself: in answer to a question, or with NULL, in its own result. */
json_t *survey_describe_self(struct node *node, const json_t *question);

static inline bool question_is(const json_t *question, const char *what)
{
    return text_is(get_text(question, "what"), what);
}

/* Whether the group's questions and marks go to this peer: all go upstream, and downstream only towards its consumers.
 */
bool peer_serves_group(const struct peer *peer, uint64_t group);
