#include "results/model/layout.h"

#include "base/text.h"

enum { OPTIONAL = 0, NEEDED = MEMBER_NEEDED, NULLABLE = MEMBER_NULLABLE, UNCHECKED = MEMBER_UNCHECKED };

#define LAYOUT(name, meaning, ...)                                                                                     \
    static const struct layout name = {#name, meaning, (const struct members[]){__VA_ARGS__, {0}}}

static bool has_samples(const json_t *times)
{
    return get_number(times, FIELD_COUNT) > 0 || get_text(times, FIELD_HISTOGRAM)[0];
}

/* A note says why a derived figure is null. */
static bool has_every_figure(const json_t *times)
{
    return has_samples(times) && !get_text(times, FIELD_NOTE)[0];
}

static bool has_rows(const json_t *result)
{
    return json_array_size(get(result, FIELD_ROWS)) > 0;
}

static bool is_consumer(const json_t *result)
{
    return has_rows(result) && text_is(get_text(result, FIELD_ROLE), "consumer");
}

/* The tables of a market test come only with its last row. */
static bool has_totals(const json_t *result)
{
    size_t i;
    const json_t *row;
    json_array_foreach(get(result, FIELD_ROWS), i, row)
        if (text_is(get_text(row, FIELD_PHASE), "overall"))
            return is_consumer(result);
    return false;
}

static bool has_answer(const json_t *result)
{
    return json_is_number(get(result, FIELD_MAX_SUSTAINED_RATE));
}

static bool is_persisted(const json_t *row)
{
    return get(row, FIELD_STABLE_NS) || get(row, FIELD_STORES);
}

/* clang-format off */
/* Parts that every test has */
LAYOUT(distribution, "A distribution of times. Its figures are null if it has no samples",
    {EACH(FIELD_COUNT), NEEDED},
    {EACH(FIELD_MIN, FIELD_MEAN, FIELD_STDDEV, FIELD_P50, FIELD_P90, FIELD_P99, FIELD_P99_9, FIELD_P99_99, FIELD_MAX),
         NULLABLE},
    {EACH(FIELD_TOO_FEW_SAMPLES, FIELD_NOTE), UNCHECKED},
    {EACH(FIELD_HISTOGRAM), UNCHECKED | NULLABLE});
LAYOUT(measured, NULL,
    {.inside = &distribution},
    {EACH(FIELD_MIN, FIELD_MEAN, FIELD_MAX), NEEDED, .applies = has_every_figure});
LAYOUT(drops, "How the counters of lost and resent packets grew at one end during a row",
    {EACH(FIELD_SOCKET_OVERFLOWS, FIELD_RESENT_BYTES, FIELD_TCP_RESENDS, FIELD_FAILED_REASSEMBLIES,
         FIELD_INTERFACE_DROPS, FIELD_SEND_QUEUE_DROPS, FIELD_BAD_CHECKSUMS, FIELD_PACKETS_SENT), UNCHECKED});
LAYOUT(loss, "Where a row's messages were lost or resent, and what to do about it",
    {EACH(FIELD_TEXT, FIELD_CURES), UNCHECKED});
LAYOUT(setting, "One of the middleware's settings",
    {EACH(FIELD_VALUE, FIELD_FROM, FIELD_ADDRESSING, FIELD_WHERE), UNCHECKED});
LAYOUT(omission, "A setting of your configuration or QoS profile that ddsweep left out",
    {EACH(FIELD_SETTING, FIELD_VALUE, FIELD_WHY, FIELD_WHERE), UNCHECKED});
LAYOUT(link_settings,
    "The settings in which a later link of the run differed from the first. Null stands for the default",
    {EACH(FIELD_RELIABILITY, FIELD_MAX_SIZE_BYTES), UNCHECKED},
    {EACH(FIELD_SETTINGS), UNCHECKED | NULLABLE, &setting});
LAYOUT(middleware, "The middleware and its settings",
    {EACH(FIELD_NAME, FIELD_VERSION, FIELD_PRESET), UNCHECKED},
    {EACH(FIELD_SETTINGS), UNCHECKED, &setting},
    {EACH(FIELD_NOT_APPLIED), UNCHECKED, &omission},
    {EACH(FIELD_LINKS), UNCHECKED, &link_settings});
LAYOUT(any_host, "A host",
    {EACH(FIELD_NAME, FIELD_CPU, FIELD_CPU_COUNT, FIELD_KERNEL, FIELD_CLOCK, FIELD_CLOCK_SOURCE,
         FIELD_CLOCK_RESOLUTION_NS, FIELD_LIBRARIES, FIELD_INTERFACE, FIELD_ADDRESS), UNCHECKED});
LAYOUT(path, "The transport, and the evidence that the samples really took it",
    {EACH(FIELD_TRANSPORT, FIELD_DESCRIPTION, FIELD_BATCHED, FIELD_GROUP, FIELD_STEPS, FIELD_VERIFIED, FIELD_VERDICT,
         FIELD_EVIDENCE, FIELD_ZERO_COPY), UNCHECKED});
LAYOUT(qos, "The QoS policies of a link",
    {EACH(FIELD_WRITER, FIELD_READER, FIELD_SUMMARY), UNCHECKED});
LAYOUT(requirement, "One check of --require on one row",
    {EACH(FIELD_ROW, FIELD_CONDITION, FIELD_FOUND, FIELD_MET, FIELD_WARNING), UNCHECKED});
LAYOUT(plan_cell, "Where a result belongs in a plan or a series",
    {EACH(FIELD_TEST, FIELD_AXES), UNCHECKED});
LAYOUT(frame, "The keys that every result but a series has",
    {EACH(FIELD_FORMAT, FIELD_TEST, FIELD_STATUS, FIELD_COMPLETE, FIELD_STARTED), UNCHECKED | NEEDED},
    {EACH(FIELD_ERROR), UNCHECKED | NEEDED | NULLABLE},
    {EACH(FIELD_LABEL, FIELD_COMMAND, FIELD_WARNINGS), UNCHECKED},
    {EACH(FIELD_CONFIG), UNCHECKED},
    {EACH(FIELD_HOST), UNCHECKED, &any_host},
    {EACH(FIELD_PATH), UNCHECKED, &path},
    {EACH(FIELD_SUBSCRIBERS), UNCHECKED});

/* Parts of the tests that send messages */
LAYOUT(disturbance, "How the host interrupted a process. In a row it is the publisher, and in a tally the subscriber",
    {EACH(FIELD_VOLUNTARY_SWITCHES, FIELD_INVOLUNTARY_SWITCHES, FIELD_STEAL_NS), UNCHECKED});
LAYOUT(market_counts, "The messages of a market test. In a consumer's row they are summed over all consumers",
    {EACH(FIELD_REQUESTS, FIELD_IMAGES, FIELD_UPDATES, FIELD_POSTS, FIELD_POSTED_UPDATES, FIELD_GENERICS_SENT,
         FIELD_GENERICS_TIMED, FIELD_GENERICS_RECEIVED, FIELD_FIELDS_DECODED, FIELD_IMAGE_BYTES, FIELD_UPDATE_BYTES,
         FIELD_OTHER_CLOCK, FIELD_UPDATE_RATE), UNCHECKED});
LAYOUT(interval, "One slice of a row's time",
    {EACH(FIELD_END_NS), NEEDED},
    {EACH(FIELD_MISSED), OPTIONAL},
    {EACH(FIELD_LATENCY_NS), OPTIONAL, &distribution},
    {EACH(FIELD_SERVICE_NS, FIELD_POST_LATENCY_NS, FIELD_GENERIC_LATENCY_NS), UNCHECKED, &distribution},
    {EACH(FIELD_DURATION_NS, FIELD_SENT, FIELD_SENT_BYTES, FIELD_RECEIVED, FIELD_RECEIVED_BYTES, FIELD_INTERVAL_LOST,
         FIELD_LATENCY_METHOD, FIELD_LAST, FIELD_CPU_PERCENT, FIELD_RESIDENT_BYTES, FIELD_SUBSCRIBER_CPU_PERCENT,
         FIELD_SUBSCRIBER_RESIDENT_BYTES), UNCHECKED},
    {.inside = &market_counts});
LAYOUT(tally, "One subscriber's counts: in a row for that row, and at the top of a result summed over the rows",
    {EACH(FIELD_COOKIE, FIELD_RECEIVED, FIELD_LOST), NEEDED},
    {EACH(FIELD_SENT, FIELD_ECHOED, FIELD_DUPLICATES, FIELD_REORDERED, FIELD_LATE), OPTIONAL},
    {EACH(FIELD_ECHO, FIELD_HOST_NAME, FIELD_CPU, FIELD_WAIT), UNCHECKED},
    {EACH(FIELD_DROPS), UNCHECKED, &drops},
    {EACH(FIELD_MIDDLEWARE), UNCHECKED, &middleware},
    {.inside = &disturbance});
LAYOUT(message_type, "Your own message type, from --type",
    {EACH(FIELD_NAME, FIELD_ENCODING, FIELD_KEYS), UNCHECKED},
    {EACH(FIELD_GROWS), UNCHECKED | NULLABLE});
LAYOUT(octets, "The figures of the same test with plain octets in place of your --type",
    {EACH(FIELD_ROUND_TRIP_NS, FIELD_LATENCY_NS), OPTIONAL, &measured},
    {EACH(FIELD_NOISE_NS, FIELD_DURATION_NS, FIELD_LOST), OPTIONAL},
    {EACH(FIELD_ACHIEVED_RATE, FIELD_MAX_SUSTAINED_RATE), NULLABLE});
LAYOUT(process_in_row, "What one process used during a row. The publisher has cookie 0",
    {EACH(FIELD_CPU_PERCENT, FIELD_CPU_NS_PER_MESSAGE, FIELD_PACER_CPU_PERCENT, FIELD_MAX_RSS_BYTES), NULLABLE},
    {EACH(FIELD_ROLE, FIELD_COOKIE, FIELD_HOST_NAME, FIELD_RESIDENT_BYTES), UNCHECKED},
    {EACH(FIELD_DROPS), UNCHECKED, &drops});
LAYOUT(deadline, "The messages that missed the --deadline",
    {EACH(FIELD_LIMIT_NS, FIELD_DUE), NEEDED},
    {EACH(FIELD_MISSED, FIELD_MISSED_PERCENT, FIELD_LONGEST_RUN, FIELD_MISSED_ONE_WAY, FIELD_MISSED_ONE_WAY_PERCENT,
         FIELD_LONGEST_RUN_ONE_WAY), NULLABLE});
LAYOUT(load, "One background stream of --load",
    {EACH(FIELD_SIZE_BYTES, FIELD_OFFERED_RATE, FIELD_ACHIEVED_RATE, FIELD_SENT, FIELD_RECEIVED, FIELD_LOST), NEEDED},
    {EACH(FIELD_DURATION_NS), OPTIONAL},
    {EACH(FIELD_LATENCY_NS), NEEDED, &measured},
    {EACH(FIELD_RELIABILITY, FIELD_REACHED, FIELD_LATENCY_METHOD), UNCHECKED},
    {EACH(FIELD_LOAD_POLICIES), UNCHECKED, &qos});
LAYOUT(any_row, "The keys that the rows of latency, throughput and market tests have in common",
    {EACH(FIELD_SIZE_BYTES, FIELD_SUBSCRIBER_COUNT, FIELD_ECHOER_COOKIE, FIELD_RECEIVED, FIELD_LOST, FIELD_DUPLICATES,
         FIELD_LATE, FIELD_REORDERED, FIELD_WOULD_BLOCK), OPTIONAL},
    {EACH(FIELD_DURATION_NS, FIELD_COMPRESSION_RATIO, FIELD_BACKLOG_NS, FIELD_RETURN_LEG_NS), OPTIONAL},
    {EACH(FIELD_MEASURED_ONE_WAY_NS, FIELD_MEASURED_ONE_WAY_SERVICE_NS), OPTIONAL, &measured},
    {EACH(FIELD_LATENCY_NS, FIELD_SERVICE_NS, FIELD_POST_LATENCY_NS, FIELD_GENERIC_LATENCY_NS), OPTIONAL, &measured},
    {EACH(FIELD_INTERVALS), OPTIONAL, &interval},
    {EACH(FIELD_SUBSCRIBERS), OPTIONAL, &tally},
    {EACH(FIELD_PROCESSES), OPTIONAL, &process_in_row},
    {EACH(FIELD_DEADLINE), OPTIONAL, &deadline},
    {EACH(FIELD_LOADED), UNCHECKED},
    {EACH(FIELD_LOADS), OPTIONAL, &load},
    {EACH(FIELD_RELIABILITY, FIELD_COMPLETE, FIELD_LATENCY_METHOD, FIELD_WARMUP_SENT, FIELD_WARMUP_RECEIVED,
         FIELD_UNCOMPRESSED_BYTES, FIELD_COMPRESSED_BYTES, FIELD_PREEMPTED, FIELD_STOLEN), UNCHECKED},
    {EACH(FIELD_DROPS), UNCHECKED, &drops},
    {EACH(FIELD_MESSAGE_BYTES), OPTIONAL},
    {EACH(FIELD_OCTETS), OPTIONAL, &octets},
    {EACH(FIELD_LOSS), UNCHECKED, &loss},
    {.inside = &disturbance});
LAYOUT(verdict, "Whether a rate was sustained",
    {EACH(FIELD_TRIAL, FIELD_REPETITION, FIELD_BACKLOG_GROWTH_NS, FIELD_SUSTAINED, FIELD_REASON), UNCHECKED},
    {EACH(FIELD_SEND_RATE, FIELD_REACHED), UNCHECKED | NULLABLE});
LAYOUT(search, "The answer of --find-max for one size and reliability, with the figures of the trial that confirmed it",
    {.inside = &any_row},
    {EACH(FIELD_MAX_SUSTAINED_RATE), NEEDED | NULLABLE},
    {EACH(FIELD_REPETITIONS), OPTIONAL, &search});
LAYOUT(any_config, NULL,
    {EACH(CONFIG_PORT), NULLABLE},
    {EACH(CONFIG_DOMAIN_ID), NEEDED},
    {EACH(CONFIG_CPUS), OPTIONAL});
LAYOUT(any_result, "The keys that latency, throughput and market results have in common",
    {.inside = &frame},
    {EACH(FIELD_REPETITION_COUNT, FIELD_SLOWEST_ECHOER), OPTIONAL},
    {EACH(FIELD_MAX_SUSTAINED_RATE), NULLABLE},
    {EACH(FIELD_SEARCHES), OPTIONAL, &search},
    {EACH(FIELD_POLICIES), UNCHECKED, &qos},
    {EACH(FIELD_MIDDLEWARE), UNCHECKED | NULLABLE, &middleware},
    {EACH(FIELD_TYPE), UNCHECKED, &message_type},
    {EACH(FIELD_REQUIREMENTS), UNCHECKED, &requirement},
    {EACH(FIELD_PLAN), UNCHECKED, &plan_cell});

/* A latency test */
LAYOUT(cost, "One part of the median round trip",
    {EACH(FIELD_NS, FIELD_NOISE_NS), NEEDED},
    {EACH(FIELD_WITHIN_NOISE, FIELD_TRANSPORT, FIELD_MEDIAN_NS), UNCHECKED});
LAYOUT(costs, "The parts into which --explain divides the median round trip",
    {EACH(FIELD_PART_DDSWEEP, FIELD_PART_PATH, FIELD_PART_MIDDLEWARE, FIELD_PART_WAKE_UP), NULLABLE, &cost},
    {EACH(FIELD_PART_SERIALIZATION), OPTIONAL, &cost});
LAYOUT(advice, "What to try next",
    {EACH(FIELD_TEXT), UNCHECKED},
    {EACH(FIELD_PART, FIELD_COMMAND), UNCHECKED | NULLABLE});
LAYOUT(latency_row, "The round trips of one size, reliability, number of subscribers and echoer",
    {.inside = &any_row},
    {EACH(FIELD_SIZE_BYTES, FIELD_SUBSCRIBER_COUNT, FIELD_ECHOER_COOKIE, FIELD_SENT, FIELD_LOST), NEEDED},
    {EACH(FIELD_RATE, FIELD_OVERLAPPED), OPTIONAL},
    {EACH(FIELD_ROUND_TRIP_NS), NEEDED, &measured},
    {EACH(FIELD_ONE_WAY_NS), OPTIONAL, &distribution},
    {EACH(FIELD_EXPLAIN), OPTIONAL, &costs},
    {EACH(FIELD_REPETITIONS), OPTIONAL, &latency_row});
LAYOUT(latency_config, NULL,
    {.inside = &any_config},
    {EACH(CONFIG_NUM_ITER), NEEDED | NULLABLE},
    {EACH(CONFIG_WARMUP), NEEDED},
    {EACH(CONFIG_RATE, CONFIG_RUN_TIME), NULLABLE});
LAYOUT(echoer, NULL,
    {.inside = &tally},
    {EACH(FIELD_ECHOED), NEEDED});
LAYOUT(latency, "The result of a latency test",
    {.inside = &any_result},
    {EACH(FIELD_ROWS, FIELD_BASELINE), OPTIONAL, &latency_row},
    {EACH(FIELD_SUBSCRIBERS), NEEDED, &echoer},
    {EACH(FIELD_CONFIG), NEEDED, &latency_config, .applies = has_rows},
    {EACH(FIELD_ADVICE), UNCHECKED, &advice});

/* A throughput test */
LAYOUT(store, "One store of a persisted test",
    {EACH(FIELD_STORE), NEEDED},
    {EACH(FIELD_TOPIC, FIELD_HOST_NAME, FIELD_FOLDER, FIELD_FILE_SYSTEM), UNCHECKED});
LAYOUT(store_figures, "What one store did during a row",
    {EACH(FIELD_STORE, FIELD_TOPIC, FIELD_COMMITS, FIELD_RESIDENT_BYTES, FIELD_MESSAGE_RATE,
         FIELD_DISK_BYTES_PER_SECOND), NEEDED},
    {EACH(FIELD_MESSAGES, FIELD_DISK_BYTES, FIELD_INTERRUPTIONS, FIELD_CONNECTED), UNCHECKED});
LAYOUT(recovery, "What one subscriber fetched from the stores",
    {EACH(FIELD_COOKIE, FIELD_RECOVERED, FIELD_DURATION_NS, FIELD_MESSAGE_RATE), NEEDED},
    {EACH(FIELD_RESUMED_AFTER, FIELD_UNAVAILABLE), UNCHECKED});
LAYOUT(persistence, "How the stores of a persisted test were set up",
    {EACH(FIELD_QUORUM, FIELD_STORES_PER_TOPIC, FIELD_FLIGHT_SIZE), NEEDED},
    {EACH(FIELD_STORES), OPTIONAL, &store},
    {EACH(FIELD_PACING, FIELD_ACKNOWLEDGED_FROM, FIELD_RETENTION_BYTES), UNCHECKED});
LAYOUT(throughput_row, "One stream: one size at one rate, in one direction",
    {.inside = &any_row},
    {EACH(FIELD_SIZE_BYTES, FIELD_LOST, FIELD_WOULD_BLOCK, FIELD_LONGEST_BURST, FIELD_ACHIEVED_RATE,
         FIELD_MEGABITS_PER_SECOND, FIELD_DURATION_NS), NEEDED},
    {EACH(FIELD_OFFERED_RATE), NEEDED | NULLABLE},
    {EACH(FIELD_SENT), OPTIONAL},
    {EACH(FIELD_DEEPEST_FLIGHT), NULLABLE},
    {EACH(FIELD_SEND_CALL_NS, FIELD_STABLE_NS), OPTIONAL, &measured},
    {EACH(FIELD_STABLE_RATE, FIELD_OUT_OF_FLIGHT), NEEDED, .applies = is_persisted},
    {EACH(FIELD_STORES), OPTIONAL, &store_figures},
    {EACH(FIELD_RECOVERIES), OPTIONAL, &recovery},
    {EACH(FIELD_REPETITIONS), OPTIONAL, &throughput_row},
    {EACH(FIELD_DIRECTION, FIELD_REFLECTED, FIELD_STABLE), UNCHECKED},
    {EACH(FIELD_STABLE_FROM_DUE_NS), UNCHECKED, &measured},
    {.inside = &verdict});
LAYOUT(throughput_search, NULL,
    {.inside = &search},
    {EACH(FIELD_SIZE_BYTES), NEEDED, .applies = has_answer});
LAYOUT(throughput_config, NULL,
    {.inside = &any_config},
    {EACH(CONFIG_TICK_RATE, CONFIG_PACK, CONFIG_PUBLISHERS, CONFIG_TOPICS, CONFIG_INSTANCES, CONFIG_RECEIVER_WORK,
         CONFIG_LOSS), NULLABLE});
LAYOUT(throughput, "The result of a throughput test",
    {.inside = &any_result},
    {EACH(FIELD_ROWS), NEEDED, &throughput_row},
    {EACH(FIELD_SEARCHES), OPTIONAL, &throughput_search},
    {EACH(FIELD_BASELINE), OPTIONAL, &latency_row},
    {EACH(FIELD_SUBSCRIBERS), NEEDED, &tally},
    {EACH(FIELD_PERSISTENCE), OPTIONAL, &persistence},
    {EACH(FIELD_CONFIG), NEEDED, &throughput_config, .applies = has_rows});

/* A market test */
LAYOUT(process_in_phase, NULL,
    {.inside = &process_in_row},
    {EACH(FIELD_CPU_PERCENT), NEEDED});
LAYOUT(process, "What one process of a market test used over the whole run",
    {EACH(FIELD_MAX_RSS_BYTES), NEEDED},
    {EACH(FIELD_ROLE, FIELD_COOKIE, FIELD_HOST_NAME, FIELD_CPU_PERCENT), UNCHECKED},
    {EACH(FIELD_MIDDLEWARE), UNCHECKED, &middleware});
LAYOUT(image_retrieval, "How fast the consumers got their images, over all connections",
    {EACH(FIELD_REQUESTED, FIELD_RECEIVED, FIELD_SECONDS, FIELD_IMAGE_RATE), NEEDED});
LAYOUT(service, "The service of a market test",
    {EACH(FIELD_NAME, FIELD_ID), UNCHECKED});
LAYOUT(consumer, "One consumer of a market test",
    {EACH(FIELD_COOKIE, FIELD_ECHO, FIELD_HOST_NAME, FIELD_CPU, FIELD_IMAGES, FIELD_RECEIVED, FIELD_LOST), UNCHECKED});
LAYOUT(market_row, "One phase of a market test",
    {.inside = &any_row},
    {.inside = &market_counts},
    {EACH(FIELD_LOST, FIELD_REQUESTS, FIELD_IMAGES, FIELD_UPDATES, FIELD_POSTS, FIELD_POSTED_UPDATES,
         FIELD_GENERICS_SENT, FIELD_GENERICS_RECEIVED, FIELD_IMAGE_BYTES, FIELD_UPDATE_BYTES, FIELD_DURATION_NS,
         FIELD_UPDATE_RATE), NEEDED},
    {EACH(FIELD_OFFERED_RATE, FIELD_SENT, FIELD_ACHIEVED_RATE), NULLABLE},
    {EACH(FIELD_LATENCY_NS), NEEDED, &measured},
    {EACH(FIELD_UPSTREAM_GENERIC_LATENCY_NS), OPTIONAL, &measured},
    {EACH(FIELD_PROCESSES), OPTIONAL, &process_in_phase},
    {EACH(FIELD_REPETITIONS), OPTIONAL, &market_row},
    {EACH(FIELD_PHASE, FIELD_PROVIDER_CONNECTIONS), UNCHECKED},
    {.inside = &verdict});
LAYOUT(market_config, NULL,
    {.inside = &any_config},
    {EACH(CONFIG_ITEM_COUNT), NEEDED},
    {EACH(CONFIG_CONSUMERS), OPTIONAL},
    {EACH(CONFIG_HUBS, CONFIG_COMMON_ITEM_COUNT, CONFIG_MAX_PACK_COUNT), NULLABLE});
LAYOUT(market, "The result of a market test, or of one of its roles",
    {.inside = &any_result},
    {EACH(FIELD_ROWS), NEEDED, &market_row},
    {EACH(FIELD_IMAGE_RETRIEVAL), OPTIONAL, &image_retrieval},
    {EACH(FIELD_FIELDS_DECODED), NEEDED, .applies = has_totals},
    {EACH(FIELD_MAX_DELIVERED_RATE), NEEDED, .applies = has_answer},
    {EACH(FIELD_PROCESSES), OPTIONAL, &process},
    {EACH(FIELD_CONFIG), NEEDED, &market_config, .applies = is_consumer},
    {EACH(FIELD_ROLE), UNCHECKED},
    {EACH(FIELD_SERVICE), UNCHECKED, &service},
    {EACH(FIELD_SUBSCRIBERS), UNCHECKED, &consumer});

/* Several variants of one test */
LAYOUT(skipped_variant, "A variant of a series that did not run",
    {EACH(FIELD_LABEL, FIELD_WHY), UNCHECKED | NEEDED});
LAYOUT(series, "The results of a command that was given a list, such as --transport udp,shmem",
    {EACH(FIELD_FORMAT, FIELD_TEST, FIELD_RESULTS), UNCHECKED | NEEDED},
    {EACH(FIELD_STATUS, FIELD_COMPLETE, FIELD_LABEL, FIELD_COMMAND), UNCHECKED},
    {EACH(FIELD_ERROR), UNCHECKED | NULLABLE},
    {EACH(FIELD_SKIPPED_VARIANTS), UNCHECKED, &skipped_variant});

/* The checks of a host */
LAYOUT(doctor_host, NULL,
    {.inside = &any_host},
    {EACH(FIELD_CPU_COUNT), NEEDED});
LAYOUT(doctor_row, "One check of the host",
    {EACH(FIELD_CHECK, FIELD_STATUS, FIELD_FOUND, FIELD_EFFECT, FIELD_FIX), UNCHECKED});
LAYOUT(doctor, "The result of `doctor`",
    {.inside = &frame},
    {EACH(FIELD_HOST), NEEDED, &doctor_host},
    {EACH(FIELD_ROWS), UNCHECKED, &doctor_row});
LAYOUT(jitter_host, "The host that `jitter` watched",
    {.inside = &any_host},
    {EACH(FIELD_CPU_COUNT, FIELD_CLOCK_RESOLUTION_NS, FIELD_CLOCK_COST_NS), NEEDED});
LAYOUT(jitter_config, NULL,
    {EACH(CONFIG_RUN_TIME), NEEDED});
LAYOUT(jitter_row, "The stalls of one CPU",
    {EACH(FIELD_CPU_NUMBER, FIELD_THRESHOLD_NS, FIELD_STALLED_NS, FIELD_WATCHED_NS), NEEDED},
    {EACH(FIELD_STALL_NS), NEEDED, &measured},
    {EACH(FIELD_READINGS, FIELD_INVOLUNTARY_SWITCHES, FIELD_STEAL_NS), UNCHECKED});
LAYOUT(jitter, "The result of `jitter`",
    {.inside = &frame},
    {EACH(FIELD_HOST), NEEDED, &jitter_host},
    {EACH(FIELD_CONFIG), NEEDED, &jitter_config},
    {EACH(FIELD_ROWS), NEEDED, &jitter_row});

/* A search of the settings */
LAYOUT(before_and_after, "One figure with the starting settings, and with the best ones",
    {EACH(FIELD_STOCK, FIELD_BEST), NEEDED | NULLABLE},
    {EACH(FIELD_ROW, FIELD_FIGURE), UNCHECKED});
LAYOUT(tuning_costs, "What all the processes together used, before and after",
    {EACH(FIELD_COST_IN_CPU, FIELD_COST_IN_PACKETS, FIELD_COST_IN_MEMORY), OPTIONAL, &before_and_after});
LAYOUT(tuned_setting, "One setting that the search chose",
    {EACH(FIELD_VALUE, FIELD_FROM, FIELD_EFFECT), UNCHECKED});
LAYOUT(candidate, "One set of settings that the search tried",
    {EACH(FIELD_CHANGES, FIELD_TRIAL_OUTCOME), UNCHECKED});
LAYOUT(tuning_trial, "One run of the search",
    {EACH(FIELD_CANDIDATE, FIELD_END_NS), NEEDED},
    {EACH(FIELD_TRIAL_FIGURE), OPTIONAL},
    {EACH(FIELD_STAGE, FIELD_TRIAL_OUTCOME, FIELD_WHY, FIELD_EXTRA_OPTION), UNCHECKED});
LAYOUT(tune, "The result of `tune`",
    {.inside = &frame},
    {EACH(FIELD_STOCK, FIELD_BEST, FIELD_RATIO, FIELD_LOW, FIELD_HIGH), NEEDED | NULLABLE},
    {EACH(FIELD_GOAL, FIELD_IMPROVED), NEEDED},
    {EACH(FIELD_SETTINGS), NEEDED, &tuned_setting},
    {EACH(FIELD_TRIALS), NEEDED, &tuning_trial},
    {EACH(FIELD_CONFIDENCE, FIELD_PAIRS, FIELD_DURATION_NS, FIELD_BEST_CANDIDATE, FIELD_CHOSEN_CANDIDATE), OPTIONAL},
    {EACH(FIELD_ROWS, FIELD_OTHER_FIGURES), OPTIONAL, &before_and_after},
    {EACH(FIELD_COSTS), OPTIONAL, &tuning_costs},
    {EACH(FIELD_CANDIDATES), OPTIONAL, &candidate},
    {EACH(FIELD_REMEDIES), OPTIONAL, &advice},
    {EACH(FIELD_SETTINGS_FILE), UNCHECKED},
    {EACH(FIELD_POLICIES), UNCHECKED, &qos},
    {EACH(FIELD_MIDDLEWARE), UNCHECKED | NULLABLE, &middleware},
    {EACH(FIELD_REQUIREMENTS), UNCHECKED, &requirement});
/* clang-format on */

const struct layout *const result_layouts[] = {&latency, &throughput, &market, &series, &doctor, &jitter, &tune, NULL};

const struct layout *layout_of_result(const json_t *result)
{
    for (const struct layout *const *layout = result_layouts; *layout; layout++)
        if (text_is(get_text(result, FIELD_TEST), (*layout)->name))
            return *layout;
    return NULL;
}

static struct layout_entry find_among(const struct members *members, const char *key)
{
    if (!members->fields)
        return layout_find(members->inside, key);
    for (const struct result_field *const *field = members->fields; *field; field++)
        if (text_is((*field)->key, key))
            return (struct layout_entry){*field, members->inside};
    return (struct layout_entry){0};
}

struct layout_entry layout_find(const struct layout *layout, const char *key)
{
    struct layout_entry last = {0};
    if (!layout)
        return last;
    for (const struct members *members = layout->members; !members_are_end(members); members++) {
        struct layout_entry found = find_among(members, key);
        if (found.field)
            last = found;
    }
    return last;
}
