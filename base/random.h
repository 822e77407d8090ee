/* Quick random numbers for the hot path (SplitMix64). Any seed will do. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

static inline uint64_t random_next(uint64_t *state)
{
    uint64_t bits = *state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

static inline bool random_chance(uint64_t *state, uint32_t parts_per_million)
{
    return parts_per_million && random_next(state) % 1000000 < parts_per_million;
}
