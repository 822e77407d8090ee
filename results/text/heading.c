#include "results/text/heading.h"

#include "base/number.h"
#include "base/text.h"
#include "results/model/losses.h"
#include "results/model/middleware.h"
#include "results/text/outcome.h"

#include <inttypes.h>

/* A subscriber that was started by hand may have another --wait than the publisher. */
static void print_wait(FILE *out, const json_t *result)
{
    const json_t *config = get(result, "config"), *each;
    const char *wait = get_text(config, "wait"), *other = "";
    size_t i, others = 0;
    fprintf(out, "  wait       %s", wait);
    json_array_foreach(get(config, "cpus"), i, each)
        fprintf(out, "%s%lld", i ? "," : ", on CPUs ", json_integer_value(each));
    if (text_is(wait, "spin") && json_is_object(get(result, "middleware")))
        fputs(": ddsweep's own polling in Cyclone's receive thread, which is not a Cyclone setting", out);
    json_array_foreach(get(result, "subscribers"), i, each) {
        if (get_text(each, "wait")[0] && !text_is(get_text(each, "wait"), wait)) {
            other = get_text(each, "wait");
            others++;
        }
    }
    if (others)
        fprintf(out, "; %s at %zu subscriber%s", other, others, plural(others));
    fputc('\n', out);
}

static const char *describe_loans(const json_t *result)
{
    if (json_is_true(get(get(result, "path"), "zero_copy")))
        return "loaned, not copied; ";
    return json_is_true(get(get(result, "config"), "zero_copy")) ? "loaned, but not proven free of copies; " : "";
}

void heading_print_setup(FILE *out, const json_t *result)
{
    const json_t *config = get(result, "config"), *path = get(result, "path"), *host = get(result, "host"), *qos;
    size_t i;
    fprintf(out, "  transport  %s: %s", get_text(path, "transport"), get_text(path, "description"));
    if (get(path, "group"))
        fprintf(out, ", to %s", get_text(path, "group"));
    json_array_foreach(get(result, "qos"), i, qos)
        fprintf(out, "\n  %-9s  %s", i ? "" : "QoS", get_text(qos, "summary"));
    fputc('\n', out);
    middleware_print_heading(out, result);
    fprintf(out, "  interface  %s (%s), ", get_text(host, "interface"), get_text(host, "address"));
    if (get_count(config, "port"))
        fprintf(out, "port %" PRIu64 "\n", get_count(config, "port"));
    else
        fprintf(out, "domain %" PRIu64 "\n", get_count(config, "domain_id"));
    if (get_text(config, "secure")[0] && !text_is(get_text(config, "secure"), "none"))
        fprintf(out, "  security   DDS Security: %s\n", get_text(config, "secure"));
    print_wait(out, result);
}

void heading_print_start(FILE *out, const json_t *result)
{
    const json_t *config = get(result, "config");
    /* A late joiner is not among the result's subscribers until it has joined, which is after this is printed. */
    bool late = json_is_number(get(config, "late_join"));
    size_t subscribers = late ? get_count(config, "subscribers") : json_array_size(get(result, "subscribers"));
    fprintf(out, "ddsweep %s: %zu subscriber%s%s\n", get_text(result, "test"), subscribers, plural(subscribers),
            late ? ", of which the last joins late" : "");
    heading_print_setup(out, result);
    if (get_text(config, "payload")[0] && !text_is(get_text(config, "payload"), "zeros"))
        fprintf(out, "  payload    written from %s, and not read", get_text(config, "payload"));
    else
        fprintf(out, "  payload    %s%s", describe_loans(result),
                json_is_true(get(config, "touch")) ? "touched: every byte is written and verified"
                                                   : "not touched: only the header is written and read");
    fputc('\n', out);
}

void heading_print_path(FILE *out, const json_t *result)
{
    if (get_count(result, "repetitions") > 1)
        fprintf(out, "  repeated   %" PRIu64 " times in fresh processes; counts and samples are pooled\n",
                get_count(result, "repetitions"));
    fprintf(out, "  path       %s: %s\n", get_text(get(result, "path"), "verdict"),
            get_text(get(result, "path"), "evidence"));
}

static void print_subscribers(FILE *out, const json_t *subscribers)
{
    size_t i;
    const json_t *subscriber;
    json_array_foreach(subscribers, i, subscriber) {
        fprintf(out, "Subscriber %" PRIu64 " on %s: %" PRIu64 " messages received, %" PRIu64 " lost",
                get_count(subscriber, "cookie"), get_text(subscriber, "host"), get_count(subscriber, "received"),
                get_count(subscriber, "lost"));
        if (json_is_true(get(subscriber, "echo")))
            fprintf(out, ", %" PRIu64 " replies sent", get_count(subscriber, "echoed"));
        fputs(".\n", out);
    }
}

void heading_print_ending(FILE *out, const json_t *result)
{
    losses_print(out, result);
    print_subscribers(out, get(result, "subscribers"));
    heading_print_outcome(out, result);
}

/* One compression ratio for each size or market phase, taken from its last row. */
static void print_ratios(FILE *out, const json_t *result)
{
    json_t *ratios = json_object(), *row;
    const char *name, *separator = "";
    size_t i;
    json_array_foreach(get(result, "rows"), i, row)
        json_object_set(ratios,
                        get(row, "phase") ? get_text(row, "phase") : size_label(get_count(row, "size_bytes")).text,
                        get(row, "compression_ratio"));
    if (json_object_size(ratios))
        fprintf(out, "Compression by %s, as the sender's bytes before over after: ",
                get_text(get(result, "config"), "compression_type"));
    json_object_foreach(ratios, name, row) {
        fprintf(out, "%s%s %.2f", separator, name, json_number_value(row));
        separator = ", ";
    }
    if (json_object_size(ratios))
        fputs(".\n", out);
    json_decref(ratios);
}

void heading_print_outcome(FILE *out, const json_t *result)
{
    print_ratios(out, result);
    outcome_print(out, result);
}
