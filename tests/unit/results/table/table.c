#include "results/text/table_printer.h"
#include "tests/check.h"

#include <stdlib.h>

static const struct column percentiles[] = {
    {"50 %", "50%", 8, CELL_TIME, .field = FIELD_P50},
    {"99 %", "99%", 8, CELL_TIME, .field = FIELD_P99},
    {0},
};

static const struct column columns[] = {
    {NULL, "bytes", 8, CELL_COUNT, .field = FIELD_SIZE_BYTES},
    {"Remarks"},
    {.group = percentiles, .from = FROM_TIMES},
    {"Sent", "sent", 6, CELL_COUNT, .field = FIELD_SENT},
    {"Lost", .type = CELL_COUNT, .field = FIELD_LOST},
    {0},
};

static json_t *row_with_thin_tail(void)
{
    return json_pack("{si si s{si si s[s]}}", FIELD_SIZE_BYTES->key, 16, FIELD_SENT->key, 12345,
                     FIELD_ROUND_TRIP_NS->key, FIELD_P50->key, 25000, FIELD_P99->key, 31500, FIELD_TOO_FEW_SAMPLES->key,
                     "p99");
}

TEST(plain_text_aligns_its_own_columns_and_marks_a_thin_percentile)
{
    char *text = NULL;
    size_t length = 0;
    json_t *row = row_with_thin_tail();
    struct table_printer printer = {open_memstream(&text, &length), .decimals = 1};
    print_headings(&printer, columns);
    print_record(&printer, columns, (struct record){row, get(row, FIELD_ROUND_TRIP_NS)});
    print_record(&printer, columns, (struct record){row});
    print_footnotes(&printer);
    fclose(printer.out);
    CU_ASSERT_STRING_EQUAL(text, "   bytes       50%       99%    sent\n"
                                 "      16      25.0      31.5*  12345\n"
                                 "      16       n/a       n/a   12345\n"
                                 "  * too few samples for this percentile: 99% needs 100, and 99.99% needs 10000\n"
                                 "  n/a: there were no samples\n");
    free(text);
    json_decref(row);
}

TEST(a_page_takes_its_own_columns_and_leaves_out_an_empty_one)
{
    struct arena arena = {0};
    json_t *row = row_with_thin_tail();
    struct table table = table_new(&arena, FORM_PAGE, columns);
    table_add_row(&table, (struct record){row, get(row, FIELD_ROUND_TRIP_NS)});
    table_put(&table, "disturbed");
    const char *const expected[] = {"disturbed", "25.0", "31.5†", "12,345"};
    CHECK_EQUAL(table.column_count, 5);
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        CU_ASSERT_STRING_EQUAL(table.first->cells[i].text, expected[i]);
    CHECK(table.used[3] && !table.used[4]);
    CHECK_EQUAL(table.note_count, 1);
    arena_free(&arena);
    json_decref(row);
}
