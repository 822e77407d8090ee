/* The user's type in a result. */
#pragma once

#include "publisher/run_config.h"

/* Does nothing for plain octets. */
void record_type(json_t *result, const struct run_config *config);

/* Gives a row or a search of the type the figures of plain octets, which it takes over. */
void record_octets(json_t *row, json_t *octets);
