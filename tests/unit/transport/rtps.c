#include "transport/cyclone/rtps.h"
#include "tests/check.h"

#include <stdlib.h>

/* clang-format off */
/* A big-endian announcement to one participant, with two addresses. */
static const uint8_t announcement[] = {
    'R', 'T', 'P', 'S', 2, 1, 1, 16,  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12,
    0x0e, 0, 0, 12,  9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9,
    0x15, 4, 0, 0,  0, 0, 0, 16,  0, 0, 0, 0,  0, 1, 0, 0xc2,  0, 0, 0, 0, 0, 0, 0, 1,  0, 2, 0, 0,
    0, 0x32, 0, 24,  0, 0, 0, 1,  0, 0, 0x72, 0xe3,  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 10, 1, 0, 2,
    0, 0x32, 0, 24,  0, 0, 0, 1,  0, 0, 0x72, 0xe3,  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 172, 17, 0, 2,
    0, 1, 0, 0,
};
/* clang-format on */

static struct remote_participant read_from(const char *source, const uint8_t *datagram, size_t length)
{
    struct remote_participant sender = {.port = 0};
    address_parse(source, &sender.source);
    rtps_read_sender(datagram, length, &sender);
    return sender;
}

TEST(a_sender_is_translated_only_if_it_announces_none_of_its_source)
{
    struct remote_participant first = read_from("10.1.0.2", announcement, sizeof announcement);
    struct remote_participant second = read_from("172.17.0.2", announcement, sizeof announcement);
    struct remote_participant neither = read_from("192.0.2.1", announcement, sizeof announcement);
    CHECK(!participant_is_behind_nat(&first) && !participant_is_behind_nat(&second) &&
          participant_is_behind_nat(&neither));
    CHECK_EQUAL(address_port(&neither.announced), 29411);
    CHECK(neither.has_heard_us && neither.guid_prefix[11] == 12);
}

/* Each copy is of its exact length, so that the sanitizers see a read beyond it. */
TEST(a_cut_or_damaged_datagram_is_read_within_its_bounds)
{
    enum { END_OF_FIRST_ADDRESS = 92 };
    for (size_t length = 1; length <= sizeof announcement; length++) {
        uint8_t *copy = memcpy(malloc(length), announcement, length);
        struct remote_participant cut = read_from("10.1.0.2", copy, length);
        CHECK_EQUAL(address_family(&cut.announced) == AF_INET, length >= END_OF_FIRST_ADDRESS);
        for (size_t at = 0; at < length; at++) {
            copy[at] ^= 0xff;
            read_from("10.1.0.2", copy, length);
            copy[at] ^= 0xff;
        }
        free(copy);
    }
}
