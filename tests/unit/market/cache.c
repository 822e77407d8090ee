#include "market/hub/cache.h"

#include "market/consumer/verify.h"
#include "tests/unit/market/random_content.h"

struct bench {
    struct columns columns[2];
    struct image image;
    struct fifo queue;
    struct decoder decoder;
};

static void apply(struct bench *bench, uint8_t kind, enum market_domain domain, const struct content *content)
{
    struct message message = encoded(&bench->queue, (struct message){kind, domain_flag(domain)}, content);
    CHECK(cache_apply(bench->columns, &bench->image, &message));
}

static struct message read_back(struct bench *bench, enum market_domain domain, uint32_t updates)
{
    struct message message = {KIND_IMAGE, domain_flag(domain), 0, updates};
    CHECK(cache_send(bench->columns, &bench->image, &message, &bench->queue) && fifo_take(&bench->queue, &message) &&
          decode_content(&bench->decoder, &message));
    return message;
}

static void finish(struct bench *bench)
{
    cache_clear(&bench->image);
    decoder_free(&bench->decoder);
    fifo_free(&bench->queue);
    free(bench);
}

TEST(an_update_changes_only_its_own_fields_and_orders)
{
    struct bench *bench = calloc(1, sizeof *bench);
    struct field first[] = {{1, FIELD_UINT, .natural = 10}, {2, FIELD_UINT, .natural = 20}};
    struct field change = {2, FIELD_UINT, .natural = 21}, stamp = {STAMP_UPDATE, FIELD_UINT, .natural = 5};
    struct text a = {(const uint8_t *)"a", 1}, b = {(const uint8_t *)"b", 1}, c = {(const uint8_t *)"c", 1};
    apply(bench, KIND_IMAGE, MARKET_BY_ORDER,
          &(struct content){.orders = (struct order[]){{ORDER_ADD, a, {first, 2}}, {ORDER_ADD, b, {first, 2}}}, 2});
    apply(bench, KIND_UPDATE, MARKET_BY_ORDER,
          &(struct content){
              {&stamp, 1},
              (struct order[]){{ORDER_DELETE, a}, {ORDER_UPDATE, b, {&change, 1}}, {ORDER_ADD, c, {&change, 1}}},
              3});
    read_back(bench, MARKET_BY_ORDER, 1);
    const struct content *state = &bench->decoder.content;
    CHECK_EQUAL(state->list.count, 0);
    CHECK_EQUAL(state->order_count, 2);
    CHECK_EQUAL(list_find(&content_find(state, b)->list, 1)->natural, 10);
    CHECK_EQUAL(list_find(&content_find(state, b)->list, 2)->natural, 21);
    CHECK_EQUAL(content_find(state, c)->list.count, 1);
    finish(bench);
}

TEST(the_cache_agrees_with_the_templates_after_any_number_of_updates)
{
    for (uint64_t round = 0, seed = 3; round < 300; round++) {
        enum market_domain domain = round % 2;
        struct content contents[4];
        for (size_t i = 0; i < 4; i++)
            contents[i] = random_content(&seed, domain);
        struct templates templates = {0};
        templates.lists[domain][TEMPLATE_REFRESH] = (struct template_list){contents, 1};
        templates.lists[domain][TEMPLATE_UPDATE] = (struct template_list){contents + 1, 3};
        struct states states;
        states_open(&states, &templates);
        struct bench *bench = calloc(1, sizeof *bench);
        apply(bench, KIND_IMAGE, domain, states_after(&states, domain, 0, true));
        for (uint32_t updates = 0; updates < 14; updates++) {
            struct message image = read_back(bench, domain, updates);
            CHECK(verify_content(&states, NULL, &image, &bench->decoder.content, &(struct error){0}));
            apply(bench, KIND_UPDATE, domain, &contents[1 + updates % 3]);
        }
        finish(bench);
        states_close(&states);
        for (size_t i = 0; i < 4; i++)
            random_content_free(&contents[i]);
    }
}

/* Every order has room for every field that any has had, so a few bytes for each could claim gigabytes. */
TEST(a_book_that_could_never_be_sent_is_refused_before_it_takes_the_memory)
{
    enum { COUNT = 5000 };
    struct bench *bench = calloc(1, sizeof *bench);
    struct field *fields = calloc(COUNT, sizeof *fields);
    struct order *orders = calloc(COUNT, sizeof *orders);
    for (size_t i = 0; i < COUNT; i++) {
        fields[i] = (struct field){(int16_t)i, FIELD_UINT, true};
        orders[i] = (struct order){ORDER_ADD, {(const uint8_t *)&fields[i].id, 2}, {fields, i == 0 ? COUNT : 1}};
    }
    apply(bench, KIND_IMAGE, MARKET_BY_ORDER, &(struct content){.orders = orders, 300});
    read_back(bench, MARKET_BY_ORDER, 0);
    struct message update = encoded(&bench->queue, (struct message){KIND_UPDATE, FLAG_BY_ORDER},
                                    &(struct content){.orders = orders, COUNT});
    CHECK(!cache_apply(bench->columns, &bench->image, &update));
    free(orders);
    free(fields);
    finish(bench);
}
