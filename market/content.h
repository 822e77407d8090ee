/* What a market-data message says, as typed values: a field list, or a map of orders that each have one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* These numbers are on the wire, in four bits. */
enum field_type {
    FIELD_INT = 1,
    FIELD_UINT,
    FIELD_FLOAT,
    FIELD_DOUBLE,
    FIELD_REAL,
    FIELD_DATE,
    FIELD_TIME,
    FIELD_DATETIME,
    FIELD_QOS,
    FIELD_STATE,
    FIELD_ENUM,
    FIELD_BUFFER,
    FIELD_ASCII,
    FIELD_UTF8,
    FIELD_RMTES,
};

/* The fields that carry latency stamps, which no template may use. */
enum { STAMP_UPDATE = 3902, STAMP_POST = 3903, STAMP_GENERIC = 3904 };

/* With a scale from -14 to 7, a REAL is mantissa * 10^scale. From REAL_FRACTION on, it is mantissa / 2^(scale -
 * REAL_FRACTION), with a denominator of up to 256. */
enum { REAL_FRACTION = 8, REAL_INFINITY = 17, REAL_MINUS_INFINITY, REAL_NAN };

enum { MAX_TEXT_BYTES = 65000, MAX_KEY_BYTES = 63, MAX_FIELDS = 10000, MAX_ORDERS = 10000 };

struct text {
    const uint8_t *bytes; /* no NUL ends them */
    uint32_t length;
};

/* A DATE uses the year, month and day, a TIME the rest, and a DATETIME all. */
struct datetime {
    uint16_t year;
    uint8_t month, day, hour, minute, second;
    uint16_t milli, micro, nano;
};

struct field {
    int16_t id;
    uint8_t type;
    bool blank; /* it has no value; an empty string is blank */
    union {
        int64_t integer;  /* INT */
        uint64_t natural; /* UINT and ENUM */
        double floating;  /* DOUBLE, and FLOAT rounded to its precision */
        struct {
            int64_t mantissa;
            int8_t scale;
        } real;
        struct datetime datetime;
        struct text text;
        struct {
            uint8_t timeliness, rate;
            uint16_t time_info, rate_info;
        } qos;
        struct {
            struct text text;
            uint8_t stream, data, code;
        } state;
    };
};

struct field_list {
    struct field *fields;
    size_t count;
};

enum order_action { ORDER_UPDATE = 1, ORDER_ADD, ORDER_DELETE };

struct order {
    enum order_action action;
    struct text key;
    struct field_list list; /* empty for a deletion */
};

enum market_domain { MARKET_PRICE, MARKET_BY_ORDER, MARKET_DOMAINS };

struct content {
    struct field_list list; /* MarketPrice's fields, or a map's summary */
    struct order *orders;
    size_t order_count;
};

static inline const char *domain_name(enum market_domain domain)
{
    return domain == MARKET_PRICE ? "MarketPrice" : "MarketByOrder";
}

static inline bool field_is_stamp(int id)
{
    return id >= STAMP_UPDATE && id <= STAMP_GENERIC;
}
