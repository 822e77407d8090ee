#include "results/stats/histogram_codec.h"

#include "base/memory.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

enum {
    PLAIN_COOKIE = 0x1c849313,
    COMPRESSED_COOKIE = 0x1c849314,
    PLAIN_HEADER = 40,
    COMPRESSED_HEADER = 8,
    SIGNIFICANT_DIGITS = 3,
    PLAIN_CAPACITY = PLAIN_HEADER + 9 * HISTOGRAM_BUCKETS,
};

static const char base64[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static void put_big_endian(uint8_t *to, uint64_t value, size_t width)
{
    for (size_t i = 0; i < width; i++)
        to[i] = (uint8_t)(value >> (8 * (width - 1 - i)));
}

static uint64_t get_big_endian(const uint8_t *from, size_t width)
{
    uint64_t value = 0;
    for (size_t i = 0; i < width; i++)
        value = value << 8 | from[i];
    return value;
}

/* Seven bits a byte, low ones first; a ninth byte carries eight. */
static uint8_t *put_varint(uint8_t *to, uint64_t value)
{
    for (int i = 0; i < 8 && value > 0x7f; i++, value >>= 7)
        *to++ = (uint8_t)(value | 0x80);
    *to++ = (uint8_t)value;
    return to;
}

static const uint8_t *get_varint(const uint8_t *from, const uint8_t *end, uint64_t *value)
{
    *value = 0;
    for (unsigned shift = 0; from < end; shift += 7) {
        uint8_t byte = *from++;
        *value |= (uint64_t)(shift == 56 ? byte : byte & 0x7f) << shift;
        if (shift == 56 || byte < 0x80)
            return from;
    }
    return NULL;
}

/* Counts are zigzag numbers, in which a negative one stands for a run of empty buckets. */
static size_t write_plain(const struct histogram *histogram, uint8_t *plain)
{
    uint8_t *to = plain + PLAIN_HEADER;
    uint64_t empty = 0;
    for (size_t bucket = 0; bucket < HISTOGRAM_BUCKETS; bucket++) {
        if (histogram->buckets[bucket] == 0) {
            empty++;
            continue;
        }
        if (empty)
            to = put_varint(to, empty == 1 ? 0 : 2 * empty - 1);
        to = put_varint(to, 2 * histogram->buckets[bucket]);
        empty = 0;
    }
    put_big_endian(plain, PLAIN_COOKIE, 4);
    put_big_endian(plain + 4, (uint64_t)(to - plain) - PLAIN_HEADER, 4);
    put_big_endian(plain + 8, 0, 4); /* index offset */
    put_big_endian(plain + 12, SIGNIFICANT_DIGITS, 4);
    put_big_endian(plain + 16, 1, 8); /* lowest discernible value */
    put_big_endian(plain + 24, HISTOGRAM_HIGHEST, 8);
    put_big_endian(plain + 32, UINT64_C(0x3ff0000000000000), 8); /* a conversion ratio of 1.0 */
    return (size_t)(to - plain);
}

static bool read_plain(const uint8_t *plain, size_t length, struct histogram *histogram)
{
    if (length < PLAIN_HEADER || get_big_endian(plain, 4) != PLAIN_COOKIE ||
        get_big_endian(plain + 12, 4) != SIGNIFICANT_DIGITS || get_big_endian(plain + 16, 8) != 1)
        return false;
    uint64_t bucket = 0, value;
    for (const uint8_t *from = plain + PLAIN_HEADER, *end = plain + length; from < end;) {
        if (!(from = get_varint(from, end, &value)) || bucket >= HISTOGRAM_BUCKETS)
            return false;
        if (value & 1) {
            bucket += value / 2 + 1;
        } else {
            histogram->buckets[bucket++] = value / 2;
            if ((histogram->count += value / 2) > INT64_MAX)
                return false;
        }
    }
    return true;
}

static char *to_base64(const uint8_t *bytes, size_t length)
{
    char *text = allocate_scratch((length + 2) / 3 * 4 + 1), *to = text;
    for (size_t at = 0; at < length; at += 3) {
        size_t width = length - at < 3 ? length - at : 3;
        uint64_t group = get_big_endian(bytes + at, width) << (8 * (3 - width));
        for (size_t i = 0; i < 4; i++)
            *to++ = (char)(i <= width ? base64[group >> (18 - 6 * i) & 63] : '=');
    }
    return text;
}

static size_t from_base64(const char *text, uint8_t *bytes)
{
    size_t length = 0;
    uint32_t bits = 0, bit_count = 0;
    for (const char *digit; *text && (digit = strchr(base64, *text)); text++) {
        bits = bits << 6 | (uint32_t)(digit - base64);
        if ((bit_count += 6) >= 8)
            bytes[length++] = (uint8_t)(bits >> (bit_count -= 8));
    }
    return length;
}

char *histogram_encode(const struct histogram *histogram)
{
    uint8_t *plain = allocate_scratch(PLAIN_CAPACITY);
    size_t plain_length = write_plain(histogram, plain);
    uLongf length = compressBound(plain_length);
    uint8_t *packed = allocate_scratch(COMPRESSED_HEADER + length);
    if (compress(packed + COMPRESSED_HEADER, &length, plain, plain_length) != Z_OK)
        length = 0;
    put_big_endian(packed, COMPRESSED_COOKIE, 4);
    put_big_endian(packed + 4, length, 4);
    char *text = to_base64(packed, COMPRESSED_HEADER + length);
    free(packed);
    free(plain);
    return text;
}

bool histogram_decode(const char *text, struct histogram *histogram)
{
    uint8_t *packed = allocate_scratch(strlen(text)), *plain = allocate_scratch(PLAIN_CAPACITY);
    size_t length = from_base64(text, packed);
    uLongf plain_length = PLAIN_CAPACITY;
    histogram_reset(histogram);
    bool valid = length > COMPRESSED_HEADER && get_big_endian(packed, 4) == COMPRESSED_COOKIE &&
                 uncompress(plain, &plain_length, packed + COMPRESSED_HEADER, length - COMPRESSED_HEADER) == Z_OK &&
                 read_plain(plain, plain_length, histogram);
    free(plain);
    free(packed);
    return valid;
}

enum { EXPORTED_WORDS = 7, WORD_WIDTH = 17 };

char *histogram_export(const struct histogram *histogram)
{
    const uint64_t words[EXPORTED_WORDS] = {histogram->count,
                                            histogram->min,
                                            histogram->max,
                                            (uint64_t)(histogram->sum >> 64),
                                            (uint64_t)histogram->sum,
                                            (uint64_t)(histogram->sum_of_squares >> 64),
                                            (uint64_t)histogram->sum_of_squares};
    char *buckets = histogram_encode(histogram);
    size_t capacity = (size_t)EXPORTED_WORDS * WORD_WIDTH + strlen(buckets) + 1;
    char *text = allocate_scratch(capacity);
    for (size_t i = 0; i < EXPORTED_WORDS; i++)
        text_append(text, capacity, "%" PRIx64 " ", words[i]);
    text_append(text, capacity, "%s", buckets);
    free(buckets);
    return text;
}

/* Code that reads a histogram uses its min and max to find the buckets in use, and needs figures that fit an int64. */
static bool is_consistent(const struct histogram *histogram)
{
    uint64_t min = histogram->min, max = histogram->max, between = 0;
    if (histogram->count == 0)
        return !max && !histogram->sum && !histogram->sum_of_squares;
    size_t first = histogram_bucket_of(min), last = histogram_bucket_of(max);
    for (size_t bucket = first; bucket <= last; bucket++)
        between += histogram->buckets[bucket];
    __uint128_t count = histogram->count, sum = histogram->sum, squares = histogram->sum_of_squares;
    if (max > INT64_MAX / 2 || between != count || !histogram->buckets[first] || !histogram->buckets[last] ||
        sum < min * count || sum > max * count)
        return false;
    /* Times taken against another host's clock are so large that their squares can wrap. */
    return sum > UINT64_MAX || (min * sum <= squares && squares <= max * sum);
}

bool histogram_import(const char *text, struct histogram *histogram)
{
    uint64_t words[EXPORTED_WORDS];
    for (size_t i = 0; i < EXPORTED_WORDS; i++) {
        char *end;
        words[i] = strtoull(text, &end, 16);
        if (end == text || *end != ' ')
            return false;
        text = end + 1;
    }
    if (!histogram_decode(text, histogram) || histogram->count != words[0] || words[1] > words[2])
        return false;
    histogram->min = words[1];
    histogram->max = words[2];
    histogram->sum = (__uint128_t)words[3] << 64 | words[4];
    histogram->sum_of_squares = (__uint128_t)words[5] << 64 | words[6];
    return is_consistent(histogram);
}
