/* Checks the options that a subscriber was given against what the publisher means to run. */
#pragma once

#include "control/type_claim.h"
#include "subscriber/subscriber.h"

bool agreement_check_plan(const struct subscriber_setup *setup, const ddsweep_Plan *plan, struct error *error);

/* Applies this end's own options to the link, and checks those that must agree, such as the QoS. */
bool agreement_adapt_link(const struct subscriber_setup *setup, struct link_config *link, struct error *error);

void agreement_warn_of_receive_mode(const struct subscriber_setup *setup, struct middleware_request request,
                                    struct notes *warnings);

/* Checks that both have the same type, and makes it grow as the publisher's does. */
bool agreement_adapt_type(const struct subscriber_setup *setup, const struct type_claim *publisher,
                          struct error *error);
