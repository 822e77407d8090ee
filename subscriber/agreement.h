/* Holds what a subscriber's user stated against the publisher's plan. */
#pragma once

#include "subscriber/subscriber.h"

bool agreement_check_plan(const struct subscriber_setup *setup, const ddsweep_Plan *plan, struct error *error);

/* Checks the link's QoS, and then lays this end's own choices over it. */
bool agreement_adapt_link(const struct subscriber_setup *setup, struct link_config *link, struct error *error);
