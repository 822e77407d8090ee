#include "transport/payload.h"
#include "tests/check.h"

TEST(any_wrong_byte_or_stale_payload_is_caught)
{
    uint8_t payload[77];
    payload_write(payload, sizeof payload, 41);
    CHECK(payload_verify(payload, sizeof payload, 41));
    CHECK(!payload_verify(payload, sizeof payload, 42));
    for (size_t at = 0; at < sizeof payload; at++) {
        payload[at] ^= 0x10;
        CHECK(!payload_verify(payload, sizeof payload, 41));
        payload[at] ^= 0x10;
    }
}
