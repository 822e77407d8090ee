#include "results/page/readings.h"

#include <ctype.h>

bool source_is_ok(const struct source *source)
{
    return text_is(get_text(source->result, FIELD_STATUS), "ok");
}

const char *source_status(const struct source *source)
{
    return get_text(source->result, FIELD_STATUS)[0] ? get_text(source->result, FIELD_STATUS) : "of unknown status";
}

const char *source_verdict(const struct source *source)
{
    const json_t *path = get(source->result, FIELD_PATH);
    if (text_is(get_text(path, FIELD_VERDICT), "contradicted"))
        return "contradicted";
    return json_is_true(get(path, FIELD_VERIFIED)) ? "verified" : "unverified";
}

bool source_is_sound(const struct source *source)
{
    return source_is_ok(source) && text_is(source_verdict(source), "verified");
}

const char *source_noun(const struct source *source)
{
    if (source->test == LATENCY_TEST)
        return "ping";
    return source->test == MARKET_TEST ? "update" : "message";
}

/* An option may be spelled in any case, and with any dashes. */
static enum facet facet_of_option(const char *option)
{
    static const struct {
        const char *name;
        enum facet facet;
    } options[] = {{"sizes", FACET_SIZE},        {"msgsize", FACET_SIZE}, {"subscribers", FACET_FAN_OUT},
                   {"consumers", FACET_FAN_OUT}, {"rate", FACET_RATE},    {"msgrate", FACET_RATE},
                   {"updaterate", FACET_RATE}};
    struct label plain = {""};
    for (; *option; option++)
        if (*option != '-' && *option != '_')
            TEXT_APPEND(plain.text, "%c", tolower((unsigned char)*option));
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (text_is(plain.text, options[i].name))
            return options[i].facet;
    return FACET_COUNT;
}

static const char *family_of(struct arena *arena, const json_t *plan, enum facet facet)
{
    const char *name = get_text(plan, FIELD_TEST), *option;
    json_t *axes = get(plan, FIELD_AXES), *value;
    bool varies = false;
    json_object_foreach(axes, option, value) {
        if (facet_of_option(option) == facet)
            varies = true;
        else
            name = join(arena, name, " ", say(arena, "%s=%s", option, json_get_text(axes, option)));
    }
    return varies ? name : NULL;
}

static struct source source_of(struct arena *arena, const json_t *results, size_t index)
{
    static const char *const tests[] = {"latency", "throughput", "market"};
    const json_t *result = json_array_get(results, index), *other;
    struct source source = {.result = result, .index = index, .label = get_text(result, FIELD_LABEL)};
    while (source.test < OTHER_TEST && !text_is(get_text(result, FIELD_TEST), tests[source.test]))
        source.test++;
    size_t i, same_label = 0, same_test = 0;
    json_array_foreach(results, i, other) {
        same_label += text_is(get_text(other, FIELD_LABEL), source.label);
        same_test +=
            text_is(get_text(get(other, FIELD_PLAN), FIELD_TEST), get_text(get(result, FIELD_PLAN), FIELD_TEST));
    }
    if (same_label > 1 || !source.label[0])
        source.label = join(arena, source.label, " ", say(arena, "#%zu", index + 1));
    const char *doubt = source_is_ok(&source) ? "" : source_status(&source);
    if (!text_is(source_verdict(&source), "verified"))
        doubt = join(arena, doubt, ", ", say(arena, "path %s", source_verdict(&source)));
    source.name = doubt[0] ? say(arena, "%s (%s)", source.label, doubt) : source.label;
    bool is_grouped = json_array_size(results) > MOST_LINES && same_test < json_array_size(results);
    source.group = is_grouped ? get_text(get(result, FIELD_PLAN), FIELD_TEST) : "";
    for (enum facet facet = 0; facet < FACET_COUNT; facet++)
        source.family[facet] = family_of(arena, get(result, FIELD_PLAN), facet);
    return source;
}

static const char *measure_of(enum test_kind test, const json_t *row)
{
    const char *method = test == MARKET_TEST ? "measured" : get_text(row, FIELD_LATENCY_METHOD);
    if (test == LATENCY_TEST)
        return get(row, FIELD_SERVICE_NS) ? "round trip from the due time" : "round trip";
    if (text_is(method, "measured"))
        return "measured one-way time";
    if (text_is(method, "derived"))
        return "derived one-way time";
    return text_is(method, "round trip") ? "round trip from the due time" : "latency of unknown method";
}

static const char *detail_of(struct arena *arena, const json_t *row)
{
    const char *detail = text_is(get_text(row, FIELD_DIRECTION), "to publisher") ? "to the publisher" : "";
    if (!text_is(get_text(row, FIELD_PHASE), "steady"))
        detail = join(arena, detail, ", ", get_text(row, FIELD_PHASE));
    if (!isnan(figure(row, FIELD_REPETITION)))
        detail = join(arena, detail, ", ", say(arena, "repetition %.0f", figure(row, FIELD_REPETITION)));
    return detail;
}

static struct reading *reading_of(struct arena *arena, const struct source *source, const json_t *row)
{
    struct reading *reading = arena_array(arena, 1, sizeof *reading);
    const struct result_field *field = source->test == LATENCY_TEST ? FIELD_ROUND_TRIP_NS : FIELD_LATENCY_NS;
    const char **facets = reading->facets;
    *reading = (struct reading){source, row, field, get(row, field), measure_of(source->test, row), .capacity = NAN};
    double size = figure(row, FIELD_SIZE_BYTES);
    reading->at[FACET_SIZE] = size;
    double fan_out = figure(row, FIELD_SUBSCRIBER_COUNT);
    reading->at[FACET_FAN_OUT] = fan_out;
    double rate = figure(row, source->test == LATENCY_TEST ? FIELD_RATE : FIELD_OFFERED_RATE);
    reading->at[FACET_RATE] = rate;
    double echoer = figure(row, FIELD_ECHOER_COOKIE);
    bool usual_echoer = isnan(echoer) || (echoer == fan_out && !get(source->result, FIELD_SLOWEST_ECHOER));
    facets[FACET_SIZE] = isnan(size) ? "" : size_text(arena, size);
    facets[FACET_RELIABILITY] = get_text(row, FIELD_RELIABILITY);
    const char *receiver = source->test == MARKET_TEST ? "connection" : "subscriber";
    facets[FACET_FAN_OUT] = isnan(fan_out) ? "" : count_text(arena, fan_out, receiver);
    facets[FACET_ECHOER] = usual_echoer ? "" : say(arena, "echoer %.0f", echoer);
    if (is_flat_out(reading))
        facets[FACET_RATE] = "flat out";
    else
        facets[FACET_RATE] = isnan(rate) ? "" : say(arena, "%s/s", number_text(arena, rate, rate_decimals(rate)));
    facets[FACET_DETAIL] = detail_of(arena, row);
    if (get_text(get(source->result, FIELD_CONFIG), CONFIG_LOAD)[0])
        facets[FACET_DETAIL] = join(arena, facets[FACET_DETAIL], ", ",
                                    json_is_true(get(row, FIELD_LOADED)) ? "with load" : "without load");
    return reading;
}

static const struct reading *flat_out_capacity(struct arena *arena, const struct reading *row)
{
    struct reading *reading = arena_array(arena, 1, sizeof *reading);
    *reading = *row;
    reading->measure = "rate achieved flat out";
    reading->capacity = figure(row->row, FIELD_ACHIEVED_RATE);
    reading->facets[FACET_RATE] = "";
    return reading;
}

/* A search's rate means little without its fan-out and latency bounds, which are stored in the rows and `config`. */
static const struct reading *search_capacity(struct arena *arena, const struct source *source, const json_t *search)
{
    const json_t *config = get(source->result, FIELD_CONFIG);
    struct reading *reading = reading_of(arena, source, search);
    const struct reading *trial = reading_of(arena, source, json_array_get(get(source->result, FIELD_ROWS), 0));
    reading->measure = "highest sustainable rate";
    reading->capacity = figure(search, FIELD_MAX_SUSTAINED_RATE);
    reading->at[FACET_FAN_OUT] = trial->at[FACET_FAN_OUT];
    reading->facets[FACET_FAN_OUT] = trial->facets[FACET_FAN_OUT];
    const char *bounds = "";
    if (figure(config, CONFIG_MAX_P99) > 0)
        bounds = say(arena, "99 %% within %s", time_text(arena, figure(config, CONFIG_MAX_P99)));
    if (figure(config, CONFIG_MAX_MEAN) > 0)
        bounds =
            join(arena, bounds, ", ", say(arena, "mean within %s", time_text(arena, figure(config, CONFIG_MAX_MEAN))));
    reading->facets[FACET_DETAIL] = bounds;
    return reading;
}

static void read_source(struct arena *arena, struct readings *readings, const struct source *source)
{
    struct selection *capacities = &readings->capacities;
    size_t i;
    const json_t *row;
    json_array_foreach(get(source->result, FIELD_ROWS), i, row) {
        if (!json_is_object(row))
            continue;
        const struct reading *reading = reading_of(arena, source, row);
        readings->rows.items[readings->rows.count++] = reading;
        if (is_flat_out(reading) && is_step(reading))
            capacities->items[capacities->count++] = flat_out_capacity(arena, reading);
    }
    json_array_foreach(get(source->result, FIELD_SEARCHES), i, row)
        capacities->items[capacities->count++] = search_capacity(arena, source, row);
}

struct readings readings_of(struct arena *arena, const json_t *results)
{
    size_t i, most = 0;
    const json_t *result;
    json_array_foreach(results, i, result)
        most += json_array_size(get(result, FIELD_ROWS)) + json_array_size(get(result, FIELD_SEARCHES));
    struct readings readings = {arena_array(arena, json_array_size(results), sizeof(struct source)),
                                json_array_size(results),
                                {arena_array(arena, most, sizeof(struct reading *))},
                                {arena_array(arena, most, sizeof(struct reading *))}};
    for (i = 0; i < readings.source_count; i++) {
        readings.sources[i] = source_of(arena, results, i);
        if (readings.sources[i].test != OTHER_TEST)
            read_source(arena, &readings, &readings.sources[i]);
    }
    return readings;
}

bool is_complete(const struct reading *reading)
{
    return !json_is_false(get(reading->row, FIELD_COMPLETE));
}

bool is_flat_out(const struct reading *reading)
{
    return json_is_null(get(reading->row, FIELD_OFFERED_RATE)) &&
           (reading->source->test == THROUGHPUT_TEST || json_is_number(get(reading->row, FIELD_SENT)));
}

bool is_trial(const struct reading *reading)
{
    return get_text(reading->row, FIELD_TRIAL)[0];
}

bool is_overloaded(const struct reading *reading)
{
    return reading->at[FACET_RATE] > 0 && is_complete(reading) && json_is_false(get(reading->row, FIELD_SUSTAINED));
}

bool is_step(const struct reading *reading)
{
    return !is_trial(reading) &&
           (reading->source->test != MARKET_TEST || text_is(get_text(reading->row, FIELD_PHASE), "steady"));
}

bool is_outcome(const struct reading *reading)
{
    return is_step(reading) || (text_is(get_text(reading->row, FIELD_TRIAL), "confirming") &&
                                json_is_true(get(reading->row, FIELD_SUSTAINED)));
}

bool has_loss(const struct reading *reading)
{
    size_t i;
    const json_t *subscriber;
    json_array_foreach(get(reading->row, FIELD_SUBSCRIBERS), i, subscriber)
        if (figure(subscriber, FIELD_LOST) > 0)
            return true;
    return figure(reading->row, FIELD_LOST) > 0;
}

const char *reading_doubt(const struct reading *reading)
{
    if (!is_complete(reading))
        return "incomplete";
    return is_overloaded(reading) ? "not sustained" : "";
}

const char *reading_caveat(struct arena *arena, const struct reading *reading)
{
    if (is_overloaded(reading))
        return join(arena, "not sustained", "; ", get_text(reading->row, FIELD_REASON));
    return reading_doubt(reading);
}
