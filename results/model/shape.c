#include "results/model/shape.h"

#include "base/text.h"

#include <math.h>

enum kind { COUNT, AMOUNT, SIGNED, OBJECT, LIST, BY_COOKIE };

enum {
    OPTIONAL = 0,
    NEEDED = 1,
    OR_NULL = 2,
};

/* A table of these ends with an empty one. One without keys stands for all the parts `inside` it. */
struct part {
    const char *keys; /* parted by spaces */
    enum kind kind;
    unsigned presence;
    const struct part *inside;
    bool (*applies)(const json_t *object); /* NULL for always */
};

static bool has_samples(const json_t *distribution)
{
    return get_number(distribution, "count") > 0 || get_text(distribution, "histogram")[0];
}

/* A note says why a derived figure is null. */
static bool has_every_figure(const json_t *distribution)
{
    return has_samples(distribution) && !get_text(distribution, "note")[0];
}

static bool has_rows(const json_t *result)
{
    return json_array_size(get(result, "rows")) > 0;
}

static bool is_consumer(const json_t *result)
{
    return has_rows(result) && text_is(get_text(result, "role"), "consumer");
}

/* The tables of a market test come only with its last row. */
static bool has_totals(const json_t *result)
{
    size_t i;
    const json_t *row;
    json_array_foreach(get(result, "rows"), i, row)
        if (text_is(get_text(row, "phase"), "overall"))
            return is_consumer(result);
    return false;
}

static bool has_answer(const json_t *result)
{
    return json_is_number(get(result, "max_sustained_rate"));
}

static bool is_persisted(const json_t *row)
{
    return get(row, "stable_ns") || get(row, "stores");
}

/* clang-format off */
static const struct part derived[] = {
    {"count", COUNT, NEEDED},
    {"min mean stddev p50 p90 p99 p99_9 p99_99 max", AMOUNT, OR_NULL}, {0}};
static const struct part measured[] = {
    {.inside = derived},
    {"min mean max", AMOUNT, NEEDED, .applies = has_every_figure}, {0}};
static const struct part interval[] = {
    {"end_ns", AMOUNT, NEEDED},
    {"latency_ns", OBJECT, OPTIONAL, derived}, {0}};
static const struct part tally[] = {
    {"cookie received lost", COUNT, NEEDED},
    {"sent echoed duplicates reordered late", COUNT}, {0}};
static const struct part any_row[] = {
    {"size_bytes subscriber_count echoer_cookie received lost duplicates late reordered would_block", COUNT},
    {"duration_ns compression_ratio backlog_ns return_leg_ns", AMOUNT},
    {"measured_one_way_ns measured_one_way_service_ns", BY_COOKIE, OPTIONAL, measured},
    {"latency_ns service_ns post_latency_ns generic_latency_ns", OBJECT, OPTIONAL, measured},
    {"intervals", LIST, OPTIONAL, interval},
    {"subscribers", LIST, OPTIONAL, tally}, {0}};
static const struct part search[] = {
    {.inside = any_row},
    {"max_sustained_rate", COUNT, NEEDED | OR_NULL},
    {"repetitions", LIST, OPTIONAL, search}, {0}};
static const struct part any_config[] = {
    {"port", COUNT, OR_NULL},
    {"domain_id", COUNT, NEEDED},
    {"cpus", LIST}, {0}};
static const struct part any_result[] = {
    {"repetitions slowest_echoer", COUNT},
    {"max_sustained_rate", COUNT, OR_NULL},
    {"searches", LIST, OPTIONAL, search}, {0}};

static const struct part cost[] = {
    {"ns", SIGNED, NEEDED},
    {"noise_ns", AMOUNT, NEEDED}, {0}};
static const struct part costs[] = {
    {"ddsweep path middleware wake_up", OBJECT, OR_NULL, cost}, {0}};
static const struct part latency_row[] = {
    {.inside = any_row},
    {"size_bytes subscriber_count echoer_cookie sent lost", COUNT, NEEDED},
    {"rate overlapped", COUNT},
    {"round_trip_ns", OBJECT, NEEDED, measured},
    {"one_way_ns", OBJECT, OPTIONAL, derived},
    {"explain", OBJECT, OPTIONAL, costs},
    {"repetitions", LIST, OPTIONAL, latency_row}, {0}};
static const struct part latency_config[] = {
    {.inside = any_config},
    {"num_iter warmup", COUNT, NEEDED},
    {"rate", COUNT, OR_NULL}, {0}};
static const struct part echoer[] = {
    {.inside = tally},
    {"echoed", COUNT, NEEDED}, {0}};
static const struct part latency[] = {
    {.inside = any_result},
    {"rows baseline", LIST, OPTIONAL, latency_row},
    {"subscribers", LIST, NEEDED, echoer},
    {"config", OBJECT, NEEDED, latency_config, has_rows}, {0}};

static const struct part store[] = {
    {"store", COUNT, NEEDED}, {0}};
static const struct part store_figures[] = {
    {"store topic commits resident_bytes", COUNT, NEEDED},
    {"message_rate disk_bytes_per_second", AMOUNT, NEEDED}, {0}};
static const struct part recovery[] = {
    {"cookie recovered", COUNT, NEEDED},
    {"duration_ns message_rate", AMOUNT, NEEDED}, {0}};
static const struct part persistence[] = {
    {"quorum stores_per_topic flight_size", COUNT, NEEDED},
    {"stores", LIST, OPTIONAL, store}, {0}};
static const struct part throughput_row[] = {
    {.inside = any_row},
    {"size_bytes lost would_block longest_burst", COUNT, NEEDED},
    {"achieved_rate megabits_per_second duration_ns", AMOUNT, NEEDED},
    {"offered_rate", COUNT, NEEDED | OR_NULL},
    {"sent", COUNT},
    {"deepest_flight", COUNT, OR_NULL},
    {"send_call_ns stable_ns", OBJECT, OPTIONAL, measured},
    {"stable_rate out_of_flight", AMOUNT, NEEDED, .applies = is_persisted},
    {"stores", LIST, OPTIONAL, store_figures},
    {"recoveries", LIST, OPTIONAL, recovery},
    {"repetitions", LIST, OPTIONAL, throughput_row}, {0}};
static const struct part throughput_search[] = {
    {"size_bytes", COUNT, NEEDED, .applies = has_answer}, {0}};
static const struct part throughput_config[] = {
    {.inside = any_config},
    {"tick_rate pack publishers topics instances receiver_work", COUNT, OR_NULL},
    {"loss", AMOUNT, OR_NULL}, {0}};
static const struct part throughput[] = {
    {.inside = any_result},
    {"rows", LIST, NEEDED, throughput_row},
    {"searches", LIST, OPTIONAL, throughput_search},
    {"baseline", LIST, OPTIONAL, latency_row},
    {"subscribers", LIST, NEEDED, tally},
    {"persistence", OBJECT, OPTIONAL, persistence},
    {"config", OBJECT, NEEDED, throughput_config, has_rows}, {0}};

static const struct part busy_process[] = {
    {"cpu_percent", SIGNED, NEEDED}, {0}};
static const struct part whole_process[] = {
    {"max_rss_bytes", AMOUNT, NEEDED}, {0}};
static const struct part images[] = {
    {"requested received", COUNT, NEEDED},
    {"seconds rate", AMOUNT, NEEDED}, {0}};
static const struct part market_row[] = {
    {.inside = any_row},
    {"lost requests images updates posts posted_updates generics_sent generics_received image_bytes update_bytes",
     COUNT, NEEDED},
    {"duration_ns update_rate", AMOUNT, NEEDED},
    {"offered_rate sent", COUNT, OR_NULL},
    {"achieved_rate", AMOUNT, OR_NULL},
    {"latency_ns", OBJECT, NEEDED, measured},
    {"upstream_generic_latency_ns", OBJECT, OPTIONAL, measured},
    {"processes", LIST, OPTIONAL, busy_process},
    {"repetitions", LIST, OPTIONAL, market_row}, {0}};
static const struct part market_config[] = {
    {.inside = any_config},
    {"item_count", COUNT, NEEDED},
    {"consumers", COUNT},
    {"hubs common_item_count max_pack_count", COUNT, OR_NULL}, {0}};
static const struct part market[] = {
    {.inside = any_result},
    {"rows", LIST, NEEDED, market_row},
    {"images", OBJECT, OPTIONAL, images},
    {"fields_decoded", COUNT, NEEDED, .applies = has_totals},
    {"max_delivered_rate", AMOUNT, NEEDED, .applies = has_answer},
    {"processes", LIST, OPTIONAL, whole_process},
    {"config", OBJECT, NEEDED, market_config, is_consumer}, {0}};

static const struct part host[] = {
    {"cpu_count", COUNT, NEEDED}, {0}};
static const struct part doctor[] = {
    {"host", OBJECT, NEEDED, host}, {0}};
static const struct part jitter_host[] = {
    {"cpu_count clock_resolution_ns", COUNT, NEEDED},
    {"clock_cost_ns", AMOUNT, NEEDED}, {0}};
static const struct part jitter_config[] = {
    {"run_time", COUNT, NEEDED}, {0}};
static const struct part jitter_row[] = {
    {"cpu threshold_ns stalled_ns duration_ns", COUNT, NEEDED},
    {"stall_ns", OBJECT, NEEDED, measured}, {0}};
static const struct part jitter[] = {
    {"host", OBJECT, NEEDED, jitter_host},
    {"config", OBJECT, NEEDED, jitter_config},
    {"rows", LIST, NEEDED, jitter_row}, {0}};
/* clang-format on */

struct walk {
    enum shape_demand demand;
    char place[256]; /* such as rows[2].latency_ns */
    struct error *error;
};

static bool is_of_kind(const json_t *value, enum kind kind)
{
    double number = json_number_value(value);
    if (kind >= OBJECT)
        return kind == LIST ? json_is_array(value) : json_is_object(value);
    return json_is_number(value) && fabs(number) <= 1e18 && (kind == SIGNED || number >= 0) &&
           (kind != COUNT || number == floor(number));
}

static bool refuse_value(const struct walk *walk, const json_t *value, enum kind kind)
{
    static const char *const kinds[] = {"a count",  "a number from 0 to 1e18", "a number", "an object", "a list",
                                        "an object"};
    static const char *const types[] = {[JSON_OBJECT] = "an object", [JSON_ARRAY] = "a list", [JSON_STRING] = "text",
                                        [JSON_TRUE] = "true",        [JSON_FALSE] = "false",  [JSON_NULL] = "null"};
    struct label found;
    if (json_is_number(value))
        TEXT_FORMAT(found.text, "%g", json_number_value(value));
    else
        TEXT_COPY(found.text, value ? types[json_typeof(value)] : "missing");
    return refuse(walk->error, "%s is %s, and should be %s\n  give a file as --json wrote it", walk->place + 1,
                  found.text, kinds[kind]);
}

static bool check_parts(struct walk *walk, const json_t *object, const struct part *parts);

/* A list without a table holds counts. */
static bool check_value(struct walk *walk, json_t *value, enum kind kind, const struct part *inside)
{
    if (!is_of_kind(value, kind))
        return refuse_value(walk, value, kind);
    size_t length = strlen(walk->place), i;
    const char *cookie;
    json_t *element;
    json_array_foreach(value, i, element) {
        text_format(walk->place + length, sizeof walk->place - length, "[%zu]", i);
        if (!check_value(walk, element, inside ? OBJECT : COUNT, inside))
            return false;
    }
    json_object_foreach(kind == BY_COOKIE ? value : NULL, cookie, element) {
        text_format(walk->place + length, sizeof walk->place - length, ".%.20s", cookie);
        if (!check_value(walk, element, OBJECT, inside))
            return false;
    }
    return kind != OBJECT || check_parts(walk, value, inside);
}

static bool check_part(struct walk *walk, const json_t *object, const struct part *part)
{
    size_t length = strlen(walk->place);
    for (const char *key = part->keys; *key; key += strspn(key, " ")) {
        size_t key_length = strcspn(key, " ");
        json_t *value = json_object_getn(object, key, key_length);
        bool paused = value ? json_is_null(value) && (part->presence & OR_NULL)
                            : !(part->presence & NEEDED) || walk->demand != SHAPE_WHOLE;
        text_format(walk->place + length, sizeof walk->place - length, ".%.*s", (int)key_length, key);
        if (!paused && !check_value(walk, value, part->kind, part->inside))
            return false;
        key += key_length;
    }
    walk->place[length] = '\0';
    return true;
}

static bool check_parts(struct walk *walk, const json_t *object, const struct part *parts)
{
    for (const struct part *part = parts; part->keys || part->inside; part++)
        if ((!part->applies || part->applies(object)) &&
            !(part->keys ? check_part(walk, object, part) : check_parts(walk, object, part->inside)))
            return false;
    return true;
}

bool shape_check(const json_t *result, enum shape_demand demand, struct error *error)
{
    static const struct {
        const char *test;
        const struct part *parts;
    } shapes[] = {
        {"latency", latency}, {"throughput", throughput}, {"market", market}, {"doctor", doctor}, {"jitter", jitter}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        if (text_is(get_text(result, "test"), shapes[i].test))
            return check_parts(&(struct walk){demand, "", error}, result, shapes[i].parts);
    return true;
}
