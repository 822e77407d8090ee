/* The proof that a consumer has the clock of the providers whose stamps it times. Clones of one virtual machine name
 * the same clock without having it. */
#pragma once

#include "results/model/result.h"

/* Takes every process's answer to a "clock" question, which this process asked and had answered at those
 * times. Adds to `doubted` the id of each consumer that names a provider's clock and reads another time from it. */
void clocks_compare(const json_t *answers, uint64_t asked_ns, uint64_t answered_ns, json_t *doubted);
