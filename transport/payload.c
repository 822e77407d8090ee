#include "transport/payload.h"

#include <endian.h>
#include <string.h>

/* Word i is (sequence + i) * STRIDE, little-endian: an odd stride changes every byte, and adding it vectorizes. */
#define STRIDE UINT64_C(0x9e3779b97f4a7c15)

void payload_write(uint8_t *payload, size_t length, uint64_t sequence)
{
    uint64_t word = sequence * STRIDE;
    size_t at = 0;
    for (; at + sizeof word <= length; at += sizeof word, word += STRIDE)
        memcpy(payload + at, &(uint64_t){htole64(word)}, sizeof word);
    for (; at < length; at++, word >>= 8)
        payload[at] = (uint8_t)word;
}

bool payload_verify(const uint8_t *payload, size_t length, uint64_t sequence)
{
    uint64_t word = sequence * STRIDE, differences = 0;
    size_t at = 0;
    for (; at + sizeof word <= length; at += sizeof word, word += STRIDE) {
        uint64_t found;
        memcpy(&found, payload + at, sizeof found);
        differences |= le64toh(found) ^ word;
    }
    for (; at < length; at++, word >>= 8)
        differences |= payload[at] ^ (word & 0xff);
    return differences == 0;
}
