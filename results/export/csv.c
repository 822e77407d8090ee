#include "base/text.h"
#include "results/export/exports.h"
#include "results/model/figure.h"
#include "results/model/workload.h"

/* Where a column's values come from. */
enum source {
    OF_RESULT,
    OF_PATH,
    OF_ROW,
    OF_LATENCY, /* the row's main distribution */
    OF_ONE_WAY,
    OF_STABLE,
    OF_WORST_SUBSCRIBER, /* the measured one-way time */
    OF_SENDER,           /* the publisher's or provider's process */
    OF_BUSIEST_RECEIVER,
    OF_DEADLINE,
    OF_WORST_LOAD,
    OF_WORST_LOADS_LATENCY,
    OF_TYPE,
    OF_OCTETS,
    OF_OCTETS_LATENCY,
};

#define STATISTICS                                                                                                     \
    EACH(FIELD_MIN, FIELD_MEAN, FIELD_STDDEV, FIELD_P50, FIELD_P90, FIELD_P99, FIELD_P99_9, FIELD_P99_99, FIELD_MAX)

/* A heading is the prefix, the field's key and the suffix. The order is public, so new columns go at the end. */
static const struct columns {
    enum source source;
    const char *prefix;
    const struct result_field *const *fields; /* ends with NULL */
    const char *suffix;
} all_columns[] = {
    {OF_RESULT, "", EACH(FIELD_LABEL, FIELD_TEST, FIELD_STATUS), ""},
    {OF_PATH, "", EACH(FIELD_TRANSPORT), ""},
    {OF_PATH, "path_", EACH(FIELD_VERIFIED), ""},
    {OF_ROW, "",
     EACH(FIELD_PHASE, FIELD_SIZE_BYTES, FIELD_RELIABILITY, FIELD_SUBSCRIBER_COUNT, FIELD_ECHOER_COOKIE,
          FIELD_DIRECTION, FIELD_TRIAL, FIELD_REPETITION, FIELD_COMPLETE, FIELD_RATE, FIELD_OFFERED_RATE,
          FIELD_ACHIEVED_RATE, FIELD_UPDATE_RATE, FIELD_SUSTAINED, FIELD_SENT, FIELD_RECEIVED, FIELD_UPDATES,
          FIELD_LOST, FIELD_DUPLICATES, FIELD_COMPRESSION_RATIO, FIELD_REPETITIONS, FIELD_LATENCY_METHOD),
     ""},
    {OF_LATENCY, "", EACH(FIELD_COUNT), ""},
    {OF_LATENCY, "", STATISTICS, "_ns"},
    {OF_ONE_WAY, "one_way_", STATISTICS, "_ns"},
    {OF_LATENCY, "", EACH(FIELD_TOO_FEW_SAMPLES), "_from"},
    {OF_ROW, "", EACH(FIELD_STABLE_RATE), ""},
    {OF_STABLE, "stable_", EACH(FIELD_P50, FIELD_P99), "_ns"},
    {OF_WORST_SUBSCRIBER, "measured_", STATISTICS, "_ns"},
    {OF_SENDER, "sender_",
     EACH(FIELD_CPU_PERCENT, FIELD_CPU_NS_PER_MESSAGE, FIELD_MAX_RSS_BYTES, FIELD_PACER_CPU_PERCENT), ""},
    {OF_BUSIEST_RECEIVER, "receiver_", EACH(FIELD_CPU_PERCENT, FIELD_CPU_NS_PER_MESSAGE, FIELD_MAX_RSS_BYTES), ""},
    {OF_DEADLINE, "deadline_", EACH(FIELD_LIMIT_NS, FIELD_DUE), ""},
    {OF_DEADLINE, "",
     EACH(FIELD_MISSED, FIELD_MISSED_PERCENT, FIELD_LONGEST_RUN, FIELD_MISSED_ONE_WAY, FIELD_LONGEST_RUN_ONE_WAY), ""},
    {OF_ROW, "", EACH(FIELD_LOADED), ""},
    {OF_WORST_LOAD, "load_", EACH(FIELD_SIZE_BYTES, FIELD_OFFERED_RATE, FIELD_ACHIEVED_RATE, FIELD_REACHED, FIELD_LOST),
     ""},
    {OF_WORST_LOADS_LATENCY, "load_", EACH(FIELD_P50, FIELD_P99), "_ns"},
    {OF_TYPE, "type_", EACH(FIELD_NAME), ""},
    {OF_ROW, "", EACH(FIELD_MESSAGE_BYTES), ""},
    {OF_OCTETS, "octets_", EACH(FIELD_ACHIEVED_RATE), ""},
    {OF_OCTETS_LATENCY, "octets_", EACH(FIELD_P50, FIELD_P99), "_ns"},
};

/* A spreadsheet runs a cell that starts like a formula, even in quotes, and shows one after an apostrophe as text. */
static void write_text(FILE *out, const char *text)
{
    const char *start = text + strspn(text, " \n");
    bool formula = *start && strchr("=+-@\t\r", *start), quoted = formula || strpbrk(text, ",;\"\t\r\n");
    if (quoted)
        fputc('"', out);
    if (formula)
        fputc('\'', out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    if (quoted)
        fputc('"', out);
}

static void write_value(FILE *out, const json_t *value)
{
    if (json_is_string(value))
        write_text(out, json_string_value(value));
    else if (json_is_integer(value))
        fprintf(out, "%lld", json_integer_value(value));
    else if (json_is_real(value))
        fprintf(out, "%.15g", json_real_value(value));
    else if (json_is_boolean(value))
        fputs(json_is_true(value) ? "true" : "false", out);
}

static const json_t *object_for(enum source source, const struct result_field *field, const json_t *result,
                                const json_t *row)
{
    switch (source) {
    case OF_RESULT:
        return result;
    case OF_PATH:
        return get(result, FIELD_PATH);
    case OF_ROW:
        return row;
    case OF_LATENCY:
        return row_latency(row);
    case OF_ONE_WAY:
        return get(row, FIELD_ONE_WAY_NS);
    case OF_STABLE:
        return get(row, FIELD_STABLE_NS);
    case OF_WORST_SUBSCRIBER:
        return row_worst_measured(row, field);
    case OF_DEADLINE:
        return get(row, FIELD_DEADLINE);
    case OF_WORST_LOAD:
        return workload_worst_load(row);
    case OF_WORST_LOADS_LATENCY:
        return get(workload_worst_load(row), FIELD_LATENCY_NS);
    case OF_TYPE:
        return get(result, FIELD_TYPE);
    case OF_OCTETS:
        return get(row, FIELD_OCTETS);
    case OF_OCTETS_LATENCY:
        return row_latency(get(row, FIELD_OCTETS));
    case OF_SENDER:
        return workload_sender(row);
    case OF_BUSIEST_RECEIVER:
        return workload_busiest_receiver(row);
    }
    return NULL;
}

/* Only throughput rows state their method, since the other tests have one each. */
static const char *latency_method_of(const json_t *row)
{
    if (get(row, FIELD_ROUND_TRIP_NS))
        return "round trip";
    return get(row, FIELD_PHASE) ? "measured" : get_text(row, FIELD_LATENCY_METHOD);
}

static void write_cell(FILE *out, const json_t *object, const struct result_field *field)
{
    const json_t *value = get(object, field);
    if (field == FIELD_REPETITIONS)
        fprintf(out, "%zu", json_array_size(value) ? json_array_size(value) : 1);
    else if (field == FIELD_LATENCY_METHOD)
        write_text(out, latency_method_of(object));
    else if (field->kind == HOLDS_TEXT_LIST)
        write_value(out, json_array_get(value, 0));
    else
        write_value(out, value);
}

/* Without a row, it writes the headings. */
static void write_line(FILE *out, const json_t *result, const json_t *row)
{
    const char *separator = "";
    for (const struct columns *columns = all_columns; columns < all_columns + COUNT_OF(all_columns); columns++) {
        for (const struct result_field *const *field = columns->fields; *field; field++) {
            fputs(separator, out);
            separator = ",";
            if (row)
                write_cell(out, object_for(columns->source, *field, result, row), *field);
            else
                fprintf(out, "%s%s%s", columns->prefix, (*field)->key, columns->suffix);
        }
    }
    fputc('\n', out);
}

void export_csv(FILE *out, const json_t *results)
{
    write_line(out, NULL, NULL);
    size_t i, j;
    const json_t *result, *row;
    json_array_foreach(results, i, result)
        json_array_foreach(get(result, FIELD_ROWS), j, row)
            write_line(out, result, row);
}
