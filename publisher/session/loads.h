/* --load: the background streams that run during a step. But for the first, each function does nothing in a session
 * whose loads are not open. */
#pragma once

#include "publisher/session/session.h"

/* Opens the run's loads at every end of the session's link. session_disconnect closes them. */
bool loads_open(struct session *session, struct error *error);
void loads_close(struct session *session);

/* Comes before session_start_step, and returns when the loads have warmed up. session_finish_step stops them. */
bool loads_start(struct session *session, struct error *error);
void loads_stop(struct session *session, struct error *error);

/* Fetches what arrived of each load, and gives the row, which may be NULL, its `loads`. The subscribers' answers
 * replace the tallies of the session's own step. */
bool loads_finish(struct session *session, json_t *row, struct error *error);
