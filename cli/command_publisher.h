/* The publisher's work, for a whole test that has no other process. */
#pragma once

#include "cli/planning.h"

int publisher_run(const struct plan *plan, struct setup *setup, const struct arguments *arguments, struct error *error);
