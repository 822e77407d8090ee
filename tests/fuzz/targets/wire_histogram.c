/* Any text as a peer's histogram, and any counts behind sound compression, which a fuzzer could not guess. What is
 * imported must give figures that lie in order, and survive pooling and export. */
#include "base/text.h"
#include "results/model/result.h"
#include "results/stats/distribution.h"
#include "results/stats/histogram_codec.h"
#include "tests/fuzz/wire_input.h"

#include <inttypes.h>
#include <openssl/evp.h>
#include <zlib.h>

static struct histogram found, pooled;

static void check(const char *text)
{
    if (!histogram_import(text, &found) || found.count == 0)
        return;
    histogram_reset(&pooled);
    histogram_add(&pooled, &found);
    MUST(memcmp(pooled.buckets, found.buckets, sizeof found.buckets) == 0);
    json_t *figures = distribution_summary(&found);
    double min = get_number(figures, FIELD_MIN), max = get_number(figures, FIELD_MAX);
    MUST(get_number(figures, FIELD_COUNT) > 0 && min >= 0);
    MUST(min <= get_number(figures, FIELD_P50) && get_number(figures, FIELD_P99_99) <= max);
    MUST(min <= get_number(figures, FIELD_MEAN) && get_number(figures, FIELD_MEAN) <= max);
    json_decref(figures);
    char *again = histogram_export(&found);
    MUST(histogram_import(again, &pooled) && memcmp(pooled.buckets, found.buckets, sizeof found.buckets) == 0);
    free(again);
}

static void wrap(struct script script, char *text, size_t capacity)
{
    uint8_t plain[40 + 256] = {0x1c, 0x84, 0x93, 0x13, [15] = 3, [23] = 1}, packed[512] = {0x1c, 0x84, 0x93, 0x14};
    for (int word = 0; word < 7; word++)
        text_append(text, capacity, "%" PRIx64 " ", script_number(&script));
    struct script counts = script_bytes(&script, sizeof plain - 40);
    memcpy(plain + 40, counts.at, counts.left);
    uLongf length = sizeof packed - 8;
    MUST(compress2(packed + 8, &length, plain, 40 + counts.left, 0) == Z_OK);
    EVP_EncodeBlock((uint8_t *)text + strlen(text), packed, (int)(8 + length));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct script script = {data, size};
    bool wrapped = script_byte(&script) % 2;
    char *text = wrapped ? calloc(1, 1024) : script_copy(script, 1);
    if (wrapped)
        wrap(script, text, 1024);
    check(text);
    free(text);
    return 0;
}
