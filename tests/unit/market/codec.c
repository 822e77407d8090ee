#include "market/consumer/verify.h"
#include "tests/unit/market/random_content.h"

static bool matches(struct content *template, const struct message *message, const struct content *decoded,
                    struct error *error)
{
    struct templates templates = {0};
    templates.lists[message_domain(message)][TEMPLATE_UPDATE] = (struct template_list){template, 1};
    return verify_content(&(struct states){&templates}, NULL, message, decoded, error);
}

TEST(an_update_has_exactly_the_documented_bytes)
{
    struct field fields[] = {{22, FIELD_REAL, .real = {-12345, -2}},
                             {-2, FIELD_RMTES, .text = {(const uint8_t *)" ", 1}},
                             {5, FIELD_TIME, .datetime = {.hour = 15, .minute = 52}},
                             {7, FIELD_UINT, true}};
    static const uint8_t expected[] = {7,    33,   0,   0, 9,  0,    0,    0,    3,    0,    0,
                                       0,    0,    4,   0, 22, 0,    0x53, 0xfe, 0xc7, 0xcf, 0xfe,
                                       0xff, 0xf1, ' ', 5, 0,  0x72, 0x8f, 0x06, 7,    0,    0x20};
    struct fifo queue = {0};
    struct message message = encoded(&queue, (struct message){KIND_UPDATE, 0, 9, 3}, &(struct content){{fields, 4}});
    CHECK_EQUAL(message.end - message.start, sizeof expected);
    CHECK(memcmp(message.start, expected, sizeof expected) == 0);
    fifo_free(&queue);
}

TEST(every_type_and_width_comes_back_as_it_was)
{
    struct fifo queue = {0};
    struct decoder decoder = {0};
    for (uint64_t round = 0, seed = 1; round < 5000; round++) {
        struct content content = random_content(&seed, round % 2);
        struct message message = encoded(&queue, (struct message){KIND_UPDATE, domain_flag(round % 2)}, &content);
        CHECK(decode_content(&decoder, &message) && matches(&content, &message, &decoder.content, &(struct error){0}));
        random_content_free(&content);
    }
    decoder_free(&decoder);
    fifo_free(&queue);
}

TEST(verifying_names_the_value_that_differs)
{
    struct field sent = {22, FIELD_REAL, .real = {1250, -2}}, wanted = {22, FIELD_REAL, .real = {1251, -2}};
    struct error error = {0};
    CHECK(!matches(&(struct content){{&wanted, 1}}, &(struct message){KIND_UPDATE}, &(struct content){{&sent, 1}},
                   &error));
    CHECK_CONTAINS(error.text, "field 22 is 12.50, and the templates have 12.51");
}

/* Each copy has its own allocation, so that the sanitizer sees a read past its end. */
TEST(a_cut_message_is_refused_and_a_damaged_one_is_never_overrun)
{
    struct fifo queue = {0};
    struct decoder decoder = {0};
    for (uint64_t round = 0, seed = 2; round < 5000; round++) {
        struct content content = random_content(&seed, round % 2);
        struct message whole = encoded(&queue, (struct message){KIND_UPDATE, domain_flag(round % 2)}, &content), part;
        size_t length = HEADER_BYTES + random_next(&seed) % (size_t)(whole.end - whole.body);
        uint8_t *copy = memcpy(malloc(length), whole.start, length);
        CHECK(!message_parse(copy, copy + length, &part));
        message_seal(copy, copy + length);
        CHECK(message_parse(copy, copy + length, &part) && !decode_content(&decoder, &part));
        copy[random_next(&seed) % length] = (uint8_t)random_next(&seed);
        if (message_parse(copy, copy + length, &part))
            decode_content(&decoder, &part);
        free(copy);
        random_content_free(&content);
    }
    decoder_free(&decoder);
    fifo_free(&queue);
}
