/* The one place that says which control messages make sense. Any vendor's program may have sent them, so a role checks
 * each that is meant for it before it acts, and may then trust every number in it. */
#pragma once

#include "base/error.h"
#include "idl/control.h"

/* Each fails with the first field that is out of range, by its name in idl/control.idl. */
bool control_check_order(const ddsweep_Order *order, struct error *error);
bool control_check_report(const ddsweep_Report *report, struct error *error);
