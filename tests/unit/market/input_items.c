#include "tests/check.h"

#include "base/text.h"
#include "market/input/items.h"

static bool is_named(const struct item_list *list, size_t index, const char *name)
{
    struct text text = item_name(list, index);
    return text.length == strlen(name) && memcmp(text.bytes, name, text.length) == 0;
}

static struct error load(struct item_list *list, const char *xml, size_t count)
{
    struct error error = {0};
    bool loaded = items_load(list, check_file(xml, strlen(xml)), count, count, &error);
    CHECK_EQUAL(loaded, !error_is_set(&error));
    return error;
}

TEST(items_keep_their_names_and_flags)
{
    struct item_list list = {0};
    load(&list,
         "<itemList>text<item domain='MarketPrice' name='' post='true' other='x'/><!-- comment -->"
         "<item domain='MarketByOrder' name=' A&amp;&#38;#38;&lt;&#233; ' genMsg='true'> </item>"
         "<item domain='MarketPrice' name='' genMsg='true' generic='false' snapshot='true'/></itemList>",
         0);
    CU_ASSERT_FATAL(list.count == 3);
    CHECK(is_named(&list, 0, "") && is_named(&list, 1, " A&&#38;<\xc3\xa9 ") && is_named(&list, 2, ""));
    for (size_t i = 0; i < list.count; i++) {
        CHECK_EQUAL(list.items[i].domain, i == 1 ? MARKET_BY_ORDER : MARKET_PRICE);
        CHECK_EQUAL(list.items[i].post, i == 0);
        CHECK_EQUAL(list.items[i].generic, i == 1);
        CHECK_EQUAL(list.items[i].snapshot, i == 2);
    }
    items_free(&list);
}

TEST(only_the_items_asked_for_have_their_attributes_checked)
{
    struct item_list list = {0};
    const char *xml = "<itemList><item domain='MarketPrice' name='A'/>\n<item domain='Other'/></itemList>";
    CHECK_EQUAL(load(&list, xml, 1).exit_code, EXIT_OK);
    CHECK_EQUAL(list.count, 1);
    items_free(&list);
    CHECK_CONTAINS(load(&list, xml, 2).text, ":2: unknown domain 'Other'");
    items_free(&list);
    CHECK_CONTAINS(load(&list, "<itemList><item domain='MarketPrice' name='A'/>\n<item", 1).text, ":2: ");
    items_free(&list);
}

TEST(a_list_that_is_too_short_is_refused)
{
    struct item_list list = {0};
    CHECK_CONTAINS(load(&list, "<itemList><item domain='MarketPrice' name='A'/></itemList>", 2).text,
                   "has 1 item, fewer than the 2 asked for");
    items_free(&list);
}

TEST(made_items_count_from_one)
{
    struct item_list list = {0};
    items_make(&list, 1000, MARKET_BY_ORDER);
    CHECK(list.count == 1000 && is_named(&list, 0, "ITEM1") && is_named(&list, 999, "ITEM1000"));
    struct item last = list.items[999];
    CHECK(last.domain == MARKET_BY_ORDER && last.post && last.generic && !last.snapshot);
    items_free(&list);
}
