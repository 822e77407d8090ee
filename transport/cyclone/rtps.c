#include "transport/cyclone/rtps.h"

/* From the DDSI-RTPS specification. */
enum {
    HEADER_BYTES = 20,
    GUID_PREFIX_AT = 8,
    SUBMESSAGE_INFO_DST = 0x0e,
    SUBMESSAGE_DATA = 0x15,
    FLAG_LITTLE_ENDIAN = 1,
    FLAG_INLINE_QOS = 2,
    FLAG_HAS_DATA = 4,
    PID_SENTINEL = 0x01,
    PID_METATRAFFIC_UNICAST_LOCATOR = 0x32,
    LOCATOR_BYTES = 24,
    LOCATOR_UDP4 = 1,
    LOCATOR_UDP6 = 2,
};

/* What is left to read. */
struct cursor {
    const uint8_t *at;
    size_t left;
    bool little_endian;
};

/* Splits off the next `length` bytes, or as many as there are. */
static struct cursor take(struct cursor *cursor, size_t length)
{
    struct cursor part = {cursor->at, length < cursor->left ? length : cursor->left, cursor->little_endian};
    cursor->at += part.left;
    cursor->left -= part.left;
    return part;
}

static uint32_t take_number(struct cursor *cursor, size_t width)
{
    struct cursor bytes = take(cursor, width);
    uint32_t number = 0;
    for (size_t i = 0; i < bytes.left; i++)
        number = number << 8 | bytes.at[bytes.little_endian ? bytes.left - 1 - i : i];
    return number;
}

static void read_locator(struct cursor locator, struct remote_participant *sender)
{
    uint32_t kind = take_number(&locator, 4), port = take_number(&locator, 4);
    union address address = {.v6 = {.sin6_family = (sa_family_t)address_family(&sender->source)}};
    if (kind == LOCATOR_UDP4 && address_family(&address) == AF_INET)
        memcpy(&address.v4.sin_addr, locator.at + 12, 4);
    else if (kind == LOCATOR_UDP6 && address_family(&address) == AF_INET6)
        memcpy(&address.v6.sin6_addr, locator.at, 16);
    else
        return;
    if (!address_same_host(&sender->announced, &sender->source))
        sender->announced = address_with_port(address, (uint16_t)port);
}

/* Moves the cursor past the list. */
static void read_parameters(struct cursor *list, struct remote_participant *sender)
{
    while (list->left >= 4) {
        uint32_t id = take_number(list, 2), length = take_number(list, 2);
        if (id == PID_SENTINEL)
            return;
        struct cursor value = take(list, length);
        if (id == PID_METATRAFFIC_UNICAST_LOCATOR && value.left == LOCATOR_BYTES)
            read_locator(value, sender);
    }
}

static void read_data(struct cursor body, uint8_t flags, struct remote_participant *sender)
{
    static const uint8_t announcer[] = {0x00, 0x01, 0x00, 0xc2}; /* the writer of participant announcements */
    take(&body, 2);
    uint32_t to_inline_qos = take_number(&body, 2);
    struct cursor ids = take(&body, to_inline_qos); /* the reader's, the writer's, and a sequence number */
    if (!(flags & FLAG_HAS_DATA) || ids.left < 8 || memcmp(ids.at + 4, announcer, sizeof announcer) != 0)
        return;
    if (flags & FLAG_INLINE_QOS)
        read_parameters(&body, sender);
    struct cursor encapsulation = take(&body, 4);
    body.little_endian = encapsulation.left == 4 && (encapsulation.at[1] & 1);
    read_parameters(&body, sender);
}

static bool names_a_participant(struct cursor destination)
{
    static const uint8_t anyone[GUID_PREFIX_BYTES];
    return destination.left == sizeof anyone && memcmp(destination.at, anyone, sizeof anyone) != 0;
}

bool rtps_read_sender(const uint8_t *datagram, size_t length, struct remote_participant *sender)
{
    if (length < HEADER_BYTES || memcmp(datagram, "RTPS", 4) != 0)
        return false;
    memcpy(sender->guid_prefix, datagram + GUID_PREFIX_AT, GUID_PREFIX_BYTES);
    struct cursor rest = {datagram + HEADER_BYTES, length - HEADER_BYTES};
    while (rest.left >= 4) {
        uint8_t kind = (uint8_t)take_number(&rest, 1), flags = (uint8_t)take_number(&rest, 1);
        rest.little_endian = flags & FLAG_LITTLE_ENDIAN;
        size_t body_length = take_number(&rest, 2);
        if (kind == SUBMESSAGE_DATA && body_length == 0) /* it runs to the end */
            body_length = rest.left;
        struct cursor body = take(&rest, body_length);
        if (kind == SUBMESSAGE_INFO_DST)
            sender->has_heard_us |= names_a_participant(body);
        else if (kind == SUBMESSAGE_DATA)
            read_data(body, flags, sender);
    }
    return true;
}
