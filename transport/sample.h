/* The bytes of a message, the same on every transport, and what its sequence number says. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct sample {
    uint64_t sequence;
    uint64_t timestamp_ns; /* the sender's clock; an echo carries it back unchanged */
    uint8_t payload[];
};

#define SAMPLE_MIN_SIZE 16
#define SAMPLE_MAX_SIZE (16 << 20)

enum phase {
    PHASE_FENCE, /* proves that the path is up, and that all sent before it has either arrived or is lost */
    PHASE_WARMUP,
    PHASE_TIMED,
    PHASE_END, /* follows a stream's last message */
};

/* From the top: 16 bits of step number, 2 of phase, 1 of origin, and 45 that count from 0 within the phase. */
#define SEQUENCE_MAX_COUNT (UINT64_C(1) << 45)
#define SEQUENCE_FROM_SUBSCRIBER (UINT64_C(1) << 45)

static inline uint64_t sequence_make(uint32_t step, enum phase phase, uint64_t index)
{
    return (uint64_t)(uint16_t)step << 48 | (uint64_t)phase << 46 | index;
}

/* The sequence number of a step's sample, counting warm-up first. */
static inline uint64_t sequence_at(uint32_t step, uint64_t warmup, uint64_t position)
{
    return position < warmup ? sequence_make(step, PHASE_WARMUP, position)
                             : sequence_make(step, PHASE_TIMED, position - warmup);
}

static inline uint32_t sequence_step(uint64_t sequence)
{
    return (uint32_t)(sequence >> 48);
}

static inline bool sequence_in_step(uint64_t sequence, uint32_t step)
{
    return sequence >> 48 == (uint16_t)step;
}

static inline enum phase sequence_phase(uint64_t sequence)
{
    return (enum phase)(sequence >> 46 & 3);
}

static inline uint64_t sequence_index(uint64_t sequence)
{
    return sequence & (SEQUENCE_MAX_COUNT - 1);
}
