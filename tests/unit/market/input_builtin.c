#include "tests/check.h"

#include "market/input/describe.h"

static void check_differs(const struct field_list *list, const struct field_list *earlier)
{
    for (size_t i = 0; i < list->count; i++) {
        CHECK_EQUAL(list->fields[i].id, earlier->fields[i].id);
        CHECK(!text_is(field_label(&list->fields[i]).text, field_label(&earlier->fields[i]).text));
    }
}

TEST(built_in_quotes_change_every_field_of_an_update)
{
    struct templates templates = {0};
    CHECK(templates_load(&templates, NULL, NULL, &(struct error){0}));
    const struct template_list *lists = templates.lists[MARKET_PRICE];
    const struct field_list *refresh = &lists[TEMPLATE_REFRESH].contents[0].list;
    CHECK_EQUAL(lists[TEMPLATE_REFRESH].count, 1);
    CHECK_EQUAL(refresh->count, 83);
    for (int kind = TEMPLATE_UPDATE; kind < TEMPLATE_KINDS; kind++) {
        CHECK_EQUAL(lists[kind].count, 2);
        for (size_t i = 0; i < 2; i++) {
            CHECK_EQUAL(lists[kind].contents[i].list.count, 23);
            check_differs(&lists[kind].contents[i].list, refresh);
        }
        check_differs(&lists[kind].contents[1].list, &lists[kind].contents[0].list);
    }
    templates_free(&templates);
}

static void apply(const struct content *content, bool *present)
{
    for (const struct order *order = content->orders; order < content->orders + content->order_count; order++) {
        bool *in_book = &present[order->key.bytes[order->key.length - 1] - '0'];
        CHECK_EQUAL(*in_book, order->action != ORDER_ADD);
        *in_book = order->action != ORDER_DELETE;
        CHECK_EQUAL(order->list.count > 0, *in_book);
    }
}

TEST(the_built_in_book_can_be_updated_for_ever)
{
    struct templates templates = {0};
    CHECK(templates_load(&templates, NULL, NULL, &(struct error){0}));
    const struct template_list *lists = templates.lists[MARKET_BY_ORDER];
    bool present[10] = {0};
    CHECK_EQUAL(lists[TEMPLATE_REFRESH].contents[0].order_count, 10);
    apply(lists[TEMPLATE_REFRESH].contents, present);
    for (size_t i = 0; i < 3 * lists[TEMPLATE_UPDATE].count; i++) {
        apply(&lists[TEMPLATE_UPDATE].contents[i % lists[TEMPLATE_UPDATE].count], present);
        apply(lists[TEMPLATE_POST].contents, present);
        apply(lists[TEMPLATE_GENERIC].contents, present);
    }
    templates_free(&templates);
}
