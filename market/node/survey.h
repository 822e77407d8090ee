/* A survey is a question from the leading consumer that is forwarded over the connections to every process of its
 * test; their answers are gathered on the way back. So a consumer can measure through any chain of hubs with only its
 * own connection. A "mark" question comes during a measurement, so it skips other consumers and has short answers.
 */
#pragma once

#include "market/node/node.h"

/* Sends the question and frees it, without waiting for answers. */
void survey_send(struct node *node, json_t *question);

/* Returns an array with an answer from each process. After a failure, it has those that came within `limit_ns`. */
json_t *survey_ask(struct node *node, json_t *question, uint64_t limit_ns, struct error *error);

void survey_on_note(struct node *node, struct peer *peer, json_t *note);

/* Answers what can now be answered. */
void survey_process(struct node *node);

/* The peer is going. NULL drops every survey. */
void survey_forget(struct node *node, const struct peer *peer);

/* What every process says of itself: in answer to a question, or with NULL, in its own result. */
json_t *survey_describe_self(struct node *node, const json_t *question);

static inline bool question_is(const json_t *question, const char *what)
{
    return text_is(json_get_text(question, "what"), what);
}

/* Whether a group's questions go to this peer. All go upstream, but downstream only towards that group's consumers. */
bool peer_serves_group(const struct peer *peer, uint64_t group);
