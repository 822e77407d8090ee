#include "results/text/heading.h"

#include "base/number.h"
#include "base/text.h"
#include "results/model/losses.h"
#include "results/model/middleware.h"
#include "results/text/type_text.h"

#include <inttypes.h>

static void print_receive(FILE *out, const char *mode)
{
    if (text_is(mode, "waitset"))
        fputs("  receive    waitset: the middleware's thread wakes one of the application's, which takes the sample\n",
              out);
    if (text_is(mode, "poll"))
        fputs("  receive    poll: a thread of the application's asks for samples without pause\n", out);
}

/* A subscriber that was started by hand may have another --wait than the publisher. */
static void print_wait(FILE *out, const json_t *result)
{
    const json_t *config = get(result, FIELD_CONFIG), *each;
    const char *wait = get_text(config, CONFIG_WAIT), *other = "";
    size_t i, others = 0;
    fprintf(out, "  wait       %s", wait);
    json_array_foreach(get(config, CONFIG_CPUS), i, each)
        fprintf(out, "%s%lld", i ? "," : ", on CPUs ", json_integer_value(each));
    const json_t *middleware = get(result, FIELD_MIDDLEWARE);
    if (text_is(wait, "spin") && text_is(get_text(middleware, FIELD_NAME), "fastdds"))
        fputs(": ddsweep's own polling in Fast DDS's receive thread, which is not a Fast DDS setting", out);
    else if (text_is(wait, "spin") && json_is_object(middleware))
        fputs(": ddsweep's own polling in Cyclone's receive thread, which is not a Cyclone setting", out);
    json_array_foreach(get(result, FIELD_SUBSCRIBERS), i, each) {
        if (get_text(each, FIELD_WAIT)[0] && !text_is(get_text(each, FIELD_WAIT), wait)) {
            other = get_text(each, FIELD_WAIT);
            others++;
        }
    }
    if (others)
        fprintf(out, "; %s at %zu subscriber%s", other, others, plural(others));
    fputc('\n', out);
}

static const char *describe_loans(const json_t *result)
{
    if (json_is_true(get(get(result, FIELD_PATH), FIELD_ZERO_COPY)))
        return "loaned, not copied; ";
    return json_is_true(get(get(result, FIELD_CONFIG), CONFIG_ZERO_COPY)) ? "loaned, but not proven free of copies; "
                                                                          : "";
}

void heading_print_setup(FILE *out, const json_t *result)
{
    const json_t *config = get(result, FIELD_CONFIG), *path = get(result, FIELD_PATH), *host = get(result, FIELD_HOST),
                 *qos;
    size_t i;
    fprintf(out, "  transport  %s: %s", get_text(path, FIELD_TRANSPORT), get_text(path, FIELD_DESCRIPTION));
    if (get(path, FIELD_GROUP))
        fprintf(out, ", to %s", get_text(path, FIELD_GROUP));
    json_array_foreach(get(result, FIELD_POLICIES), i, qos)
        fprintf(out, "\n  %-9s  %s", i ? "" : "QoS", get_text(qos, FIELD_SUMMARY));
    fputc('\n', out);
    middleware_print_heading(out, result);
    fprintf(out, "  interface  %s (%s), ", get_text(host, FIELD_INTERFACE), get_text(host, FIELD_ADDRESS));
    if (get_count(config, CONFIG_PORT))
        fprintf(out, "port %" PRIu64 "\n", get_count(config, CONFIG_PORT));
    else
        fprintf(out, "domain %" PRIu64 "\n", get_count(config, CONFIG_DOMAIN_ID));
    if (get_text(config, CONFIG_SECURE)[0] && !text_is(get_text(config, CONFIG_SECURE), "none"))
        fprintf(out, "  security   DDS Security: %s\n", get_text(config, CONFIG_SECURE));
    print_wait(out, result);
    print_receive(out, get_text(get(result, FIELD_CONFIG), CONFIG_RECEIVE));
}

void heading_print_start(FILE *out, const json_t *result)
{
    const json_t *config = get(result, FIELD_CONFIG);
    /* A late joiner is not among the result's subscribers until it has joined, which is after this is printed. */
    bool late = json_is_number(get(config, CONFIG_LATE_JOIN));
    size_t subscribers = late ? get_count(config, CONFIG_SUBSCRIBERS) : json_array_size(get(result, FIELD_SUBSCRIBERS));
    fprintf(out, "ddsweep %s: %zu subscriber%s%s\n", get_text(result, FIELD_TEST), subscribers, plural(subscribers),
            late ? ", of which the last joins late" : "");
    heading_print_setup(out, result);
    type_text_heading(out, result);
    if (get(result, FIELD_TYPE))
        fputs("  payload    every member is filled, serialized and deserialized", out);
    else if (get_text(config, CONFIG_PAYLOAD)[0] && !text_is(get_text(config, CONFIG_PAYLOAD), "zeros"))
        fprintf(out, "  payload    written from %s, and not read", get_text(config, CONFIG_PAYLOAD));
    else
        fprintf(out, "  payload    %s%s", describe_loans(result),
                json_is_true(get(config, CONFIG_TOUCH)) ? "touched: every byte is written and verified"
                                                        : "not touched: only the header is written and read");
    fputc('\n', out);
}

void heading_print_path(FILE *out, const json_t *result)
{
    if (get_count(result, FIELD_REPETITION_COUNT) > 1)
        fprintf(out, "  repeated   %" PRIu64 " times in fresh processes; counts and samples are pooled\n",
                get_count(result, FIELD_REPETITION_COUNT));
    fprintf(out, "  path       %s: %s\n", get_text(get(result, FIELD_PATH), FIELD_VERDICT),
            get_text(get(result, FIELD_PATH), FIELD_EVIDENCE));
}

static void print_subscribers(FILE *out, const json_t *subscribers)
{
    size_t i;
    const json_t *subscriber;
    json_array_foreach(subscribers, i, subscriber) {
        fprintf(out, "Subscriber %" PRIu64 " on %s: %" PRIu64 " messages received, %" PRIu64 " lost",
                get_count(subscriber, FIELD_COOKIE), get_text(subscriber, FIELD_HOST_NAME),
                get_count(subscriber, FIELD_RECEIVED), get_count(subscriber, FIELD_LOST));
        if (json_is_true(get(subscriber, FIELD_ECHO)))
            fprintf(out, ", %" PRIu64 " replies sent", get_count(subscriber, FIELD_ECHOED));
        fputs(".\n", out);
    }
}

void heading_print_ending(FILE *out, const json_t *result)
{
    losses_print(out, result);
    print_subscribers(out, get(result, FIELD_SUBSCRIBERS));
}

/* One compression ratio for each size or market phase, taken from its last row. */
