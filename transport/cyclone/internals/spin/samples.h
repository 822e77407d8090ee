/* Tells a datagram with an application's sample from those that idle participants exchange. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* From the DDSI-RTPS and DDS Security specifications. A protected message counts, since it may hide a sample. */
static inline bool rtps_may_hold_sample(const uint8_t *bytes, size_t length)
{
    enum { HEADER_BYTES = 20, SUBMESSAGE_HEADER_BYTES = 4, WRITER_KIND_AT = 15, KIND_NOT_USERS = 0xc0 };
    enum { DATA = 0x15, DATA_FRAG = 0x16, SEC_PREFIX = 0x31, SRTPS_PREFIX = 0x33, FLAG_LITTLE_ENDIAN = 1 };
    for (size_t at = HEADER_BYTES; at + WRITER_KIND_AT < length;) {
        const uint8_t *submessage = bytes + at;
        if (submessage[0] == SEC_PREFIX || submessage[0] == SRTPS_PREFIX)
            return true;
        if ((submessage[0] == DATA || submessage[0] == DATA_FRAG) && !(submessage[WRITER_KIND_AT] & KIND_NOT_USERS))
            return true;
        bool is_little_endian = submessage[1] & FLAG_LITTLE_ENDIAN;
        size_t low = submessage[is_little_endian ? 2 : 3], high = submessage[is_little_endian ? 3 : 2];
        size_t body = high << 8 | low;
        if (body == 0 && (submessage[0] == DATA || submessage[0] == DATA_FRAG))
            return false; /* it takes the rest of the message */
        at += SUBMESSAGE_HEADER_BYTES + body;
    }
    return false;
}
