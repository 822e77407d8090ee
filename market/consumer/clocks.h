/* Checks that a consumer really shares the clock of the providers whose timestamps it measures against. Equal clock ids
 * are not enough: clones of one virtual machine have the same id and different clocks. */
#pragma once

#include "results/model/result.h"

/* `answers` are all processes' answers to a "clock" question that was out from `asked_ns` to `answered_ns`. Adds to
 * `doubted` the id of each consumer that has a provider's clock id but reads a different time. */
void clocks_compare(const json_t *answers, uint64_t asked_ns, uint64_t answered_ns, json_t *doubted);
