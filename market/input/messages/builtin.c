#include "market/input/messages/builtin.h"

#include "base/memory.h"
#include "base/text.h"
#include "market/input/values/values.h"

/* Fields of one type, with ids that count up from the first. */
struct run {
    int16_t first_id;
    enum field_type type;
    const char *values[26]; /* ending with NULL */
};

/* The mix of types and the widths of the values are those of a level-1 equity feed. The ids are in no dictionary. */
/* clang-format off */
static const struct run moving[] = {
    {101, FIELD_REAL, {"1733.125000", "1733.875000", "3", "7", "21.470000", "24518", "52750412", "1733.500000"}},
    {201, FIELD_ENUM, {"1", "2", "0", "5", "3"}},
    {301, FIELD_RMTES, {"A", "B", "N", "Q", "K", "D"}},
    {401, FIELD_TIME, {"14:07:31:250:125:500", "14:07:30:875:040", "14:07:29:500"}},
    {501, FIELD_UINT, {"50851250"}},
    {0}};

static const struct run resting[] = {
    {1101, FIELD_REAL, {"172.45", "174.10", "171.62", "173.05", "172.9", "171.3", "0.55", "0.32", "2.15", "4.80",
                        "173.2716", "188.40", "141.75", "6412877", "734219", "2381650", "208413", "19377", "41203",
                        "215", "8", "172.9", "", "", ""}},
    {1201, FIELD_ENUM, {"0", "1", "2", "0", "6", "3", "978", "276", "0", "1", "150", "37", "2", "0", "4", "7", "1"}},
    {1301, FIELD_RMTES, {"XMPL", "FRA", "AMS", ""}},
    {1401, FIELD_TIME, {"08:00:02", "13:45:17", "16:35:09"}},
    {1501, FIELD_UINT, {"4120", "90", "28802000", "49517000", "59709000", "3310", "204"}},
    {1601, FIELD_DATE, {"2024-03-12", "2024-03-11", "2024-02-20", "2023-12-29"}},
    {0}};

static const struct run order_fields[] = {
    {2101, FIELD_REAL, {"172.45", "325"}}, /* price and size */
    {2201, FIELD_ENUM, {"1"}},             /* venue */
    {2301, FIELD_RMTES, {"AMKR"}},         /* market maker */
    {2501, FIELD_UINT, {"50851250"}},      /* priority */
    {0}};

struct change {
    enum order_action action;
    unsigned order;
};

/* Each round of updates leaves the same orders in the book, so that it can be repeated for ever. */
static const struct change changes[][3] = {
    {{ORDER_UPDATE, 0}, {ORDER_UPDATE, 1}, {ORDER_DELETE, 8}},
    {{ORDER_ADD, 8}, {ORDER_UPDATE, 0}, {ORDER_DELETE, 9}},
    {{ORDER_ADD, 9}, {ORDER_UPDATE, 1}, {ORDER_UPDATE, 2}},
    {{ORDER_UPDATE, 3}, {ORDER_UPDATE, 4}, {ORDER_UPDATE, 5}},  /* the post */
    {{ORDER_UPDATE, 5}, {ORDER_UPDATE, 6}, {ORDER_UPDATE, 7}}}; /* the generic message */
/* clang-format on */

enum { BOOK_ORDERS = 10, MOST_FIELDS = 83 };

static const size_t template_counts[MARKET_DOMAINS][TEMPLATE_KINDS] = {{1, 2, 2, 2}, {1, 3, 1, 1}};

/* Adds `step` to a value without changing its encoded width, so that no two templates agree and a stale value shows. */
static bool make_field(struct field *field, const char *text, unsigned step, struct error *error)
{
    struct label spelling;
    TEXT_COPY(spelling.text, text);
    if (field->type == FIELD_RMTES && step > 0)
        spelling.text[0] = (char)('A' + ((unsigned)(text[0] - 'A') + step) % 26);
    if (!value_parse(field, spelling.text, error))
        return false;
    if (field->type == FIELD_REAL)
        field->real.mantissa += step;
    else if (field->type == FIELD_TIME)
        field->datetime.second = (uint8_t)(field->datetime.second + step);
    else if (field->type == FIELD_UINT || field->type == FIELD_ENUM)
        field->natural += step;
    return true;
}

static bool add_fields(struct field_list *list, const struct run *runs, unsigned step, struct error *error)
{
    if (!list->fields)
        list->fields = allocate_scratch(MOST_FIELDS * sizeof *list->fields);
    for (const struct run *run = runs; run->first_id; run++) {
        for (int i = 0; run->values[i]; i++) {
            struct field *field = &list->fields[list->count++];
            field->id = (int16_t)(run->first_id + i);
            field->type = (uint8_t)run->type;
            if (!make_field(field, run->values[i], step, error))
                return false;
        }
    }
    return true;
}

/* `number` counts a domain's templates, from 0 for the refresh. */
static bool make_quote(struct content *content, unsigned number, struct error *error)
{
    return add_fields(&content->list, moving, number, error) &&
           (number > 0 || add_fields(&content->list, resting, 0, error));
}

static bool make_book(struct content *content, unsigned number, struct error *error)
{
    content->order_count = number == 0 ? BOOK_ORDERS : COUNT_OF(changes[0]);
    content->orders = allocate_scratch(content->order_count * sizeof *content->orders);
    for (unsigned i = 0; i < content->order_count; i++) {
        struct change change = number == 0 ? (struct change){ORDER_ADD, i} : changes[number - 1][i];
        struct order *order = &content->orders[i];
        struct label key;
        TEXT_FORMAT(key.text, "ORD%05u", change.order + 1);
        order->action = change.action;
        if (!value_copy_text(&order->key, "key", key.text, MAX_KEY_BYTES, error))
            return false;
        if (change.action != ORDER_DELETE &&
            !add_fields(&order->list, order_fields, number * BOOK_ORDERS + change.order, error))
            return false;
    }
    return true;
}

static bool make_template(struct content *content, int domain, unsigned number, struct error *error)
{
    return domain == MARKET_PRICE ? make_quote(content, number, error) : make_book(content, number, error);
}

bool builtin_templates(struct templates *templates, struct error *error)
{
    for (int domain = 0; domain < MARKET_DOMAINS; domain++) {
        unsigned number = 0;
        for (int kind = 0; kind < TEMPLATE_KINDS; kind++) {
            struct template_list *list = &templates->lists[domain][kind];
            list->count = template_counts[domain][kind];
            list->contents = allocate_scratch(list->count * sizeof *list->contents);
            for (size_t i = 0; i < list->count; i++)
                if (!make_template(&list->contents[i], domain, number++, error))
                    return false;
        }
    }
    return true;
}
