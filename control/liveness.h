/* Notices a peer that has fallen silent. Any message from the peer counts as a sign of life. */
#pragma once

#include "base/error.h"

#include <stdint.h>

struct liveness {
    uint64_t timeout_ns;
    uint64_t heard_ns; /* when the peer was last heard from, or when the wait for it began */
};

struct liveness liveness_start(uint64_t timeout_ns, uint64_t now_ns);
void liveness_renew(struct liveness *liveness, uint64_t now_ns);

/* When the peer counts as silent, unless it is heard from before. */
uint64_t liveness_deadline_ns(const struct liveness *liveness);
bool liveness_is_silent(const struct liveness *liveness, uint64_t now_ns);

/* Sets the error for a silent peer, and returns false. `who` is such as "the publisher on host-a". */
bool liveness_fail(const struct liveness *liveness, const char *who, struct error *error);

/* How often to send a keep-alive to a peer with this timeout, so that a few may be late without harm. */
uint64_t liveness_keep_alive_interval_ns(uint64_t peer_timeout_ns);
