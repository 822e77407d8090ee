/* --touch: a pattern that depends on the sequence number, written into and checked in every byte of a payload. */
#pragma once

#include "transport/sample.h"

void payload_write(uint8_t *payload, size_t length, uint64_t sequence);
bool payload_verify(const uint8_t *payload, size_t length, uint64_t sequence);
