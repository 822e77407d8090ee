/* Checks the ranges of all fields in control messages. Another vendor's program may have sent them, so a role checks
 * each message that is addressed to it before it acts, and may then trust every number in it. */
#pragma once

#include "base/error.h"
#include "idl/control.h"

/* Each fails with the first field that is out of range, by its name in idl/control.idl. */
bool control_check_order(const ddsweep_Order *order, struct error *error);
bool control_check_report(const ddsweep_Report *report, struct error *error);
