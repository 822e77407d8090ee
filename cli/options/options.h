/* Every option, declared once. The table drives parsing, --help and the `config` of a result. */
#pragma once

#include "base/number.h"

/* Bits, so that an option can name all the commands that take it. */
enum command_id {
    LATENCY = 1 << 0,
    PUBLISHER = 1 << 1,
    SUBSCRIBER = 1 << 2,
    INSPECT = 1 << 3,
    DOCTOR = 1 << 4,
    JITTER = 1 << 5,
    THROUGHPUT = 1 << 6,
    MARKET = 1 << 7,
    PROVIDER = 1 << 8,
    CONSUMER = 1 << 9,
    HUB = 1 << 10,
    REPORT = 1 << 11,
    COMPARE = 1 << 12,
    RUN = 1 << 13,
    CREDENTIALS = 1 << 14,
    STORE = 1 << 15,
    SPIN = 1 << 17,
    TUNE = 1 << 16,
    MARKETS = MARKET | PROVIDER | CONSUMER | HUB,
    WHOLE_TESTS = LATENCY | THROUGHPUT | MARKET,
};

/* The value of `max`, in an option that takes it. */
#define NUMBER_UNLIMITED UINT64_MAX

/* In the order of --help. */
enum option_id {
    OPTION_FOR,
    OPTION_GOAL,
    OPTION_BUDGET,
    OPTION_TEST,
    OPTION_APP_TYPE,
    OPTION_TRANSPORT,
    OPTION_MIDDLEWARE,
    OPTION_CONN_TYPE,
    OPTION_SUBSCRIBERS,
    OPTION_COOKIE,
    OPTION_NOECHO,
    OPTION_NUM_ITER,
    OPTION_WARMUP,
    OPTION_MIN_SIZE,
    OPTION_MAX_SIZE,
    OPTION_SIZES,
    OPTION_BASELINE,
    OPTION_ROTATE_ECHOER,
    OPTION_RATE,
    OPTION_DEADLINE,
    OPTION_LOAD,
    OPTION_WHEN_FULL,
    OPTION_TOUCH,
    OPTION_ZERO_COPY,
    OPTION_EXPLAIN,
    OPTION_HUB,
    OPTION_HUBS,
    OPTION_CONSUMERS,
    OPTION_NON_INTERACTIVE,
    OPTION_UPSTREAM,
    OPTION_PROVIDER_PORT,
    OPTION_CACHE,
    OPTION_NO_CACHE,
    OPTION_MAX_BACKLOG,
    OPTION_SERVICE_NAME,
    OPTION_SERVICE_ID,
    OPTION_ITEM_COUNT,
    OPTION_COMMON_ITEM_COUNT,
    OPTION_COMMON_SHARE,
    OPTION_ITEM_FILE,
    OPTION_BY_ORDER,
    OPTION_MSG_FILE,
    OPTION_DICTIONARY,
    OPTION_ENUM_TYPES,
    OPTION_VERIFY,
    OPTION_SNAPSHOT,
    OPTION_REQUEST_RATE,
    OPTION_UPDATE_RATE,
    OPTION_LATENCY_UPDATE_RATE,
    OPTION_POSTING_RATE,
    OPTION_POSTING_LATENCY_RATE,
    OPTION_GENERIC_MSG_RATE,
    OPTION_GENERIC_MSG_LATENCY_RATE,
    OPTION_STEADY_STATE_TIME,
    OPTION_DELAY_STEADY_STATE_CALC,
    OPTION_MAX_PACK_COUNT,
    OPTION_PACK_BUF_SIZE,
    OPTION_REFRESH_BURST_SIZE,
    OPTION_OPEN_LIMIT,
    OPTION_RUN_TIME,

    OPTION_MSG_RATE,
    OPTION_MSG_COUNT,
    OPTION_LATENCY_MSG_RATE,
    OPTION_TICK_RATE,
    OPTION_PACK,
    OPTION_PACK_DELAY,
    OPTION_DIRECT_WRITE,
    OPTION_REFLECT_MSGS,
    OPTION_PUBLISHERS,
    OPTION_THREADS,
    OPTION_TOPICS,
    OPTION_INSTANCES,
    OPTION_RECEIVER_WORK,
    OPTION_LOSS,
    OPTION_LINGER,
    OPTION_FIND_MAX,
    OPTION_MAX_P99,
    OPTION_MAX_MEAN,

    OPTION_PERSIST,
    OPTION_STORES,
    OPTION_STORE_ID,
    OPTION_STORE_DIR,
    OPTION_STORE_SYNC,
    OPTION_STORE_RETENTION,
    OPTION_FLIGHT_SIZE,
    OPTION_LATE_JOIN,

    OPTION_RELIABILITY,
    OPTION_RELIABLE,
    OPTION_HISTORY,
    OPTION_MAX_SAMPLES,
    OPTION_SEND_BUF_SIZE,
    OPTION_RECV_BUF_SIZE,
    OPTION_OUTPUT_BUFS,
    OPTION_HIGH_WATER_MARK,
    OPTION_MAX_FRAGMENT_SIZE,
    OPTION_QOS_FILE,
    OPTION_QOS_PROFILE,
    OPTION_QOS_TOPIC,
    OPTION_PRESET,
    OPTION_CYCLONE_CONFIG,
    OPTION_FASTDDS_CONFIG,
    OPTION_ZENOH_CONFIG,
    OPTION_SUBSCRIBER_MIDDLEWARE,

    OPTION_DOMAIN_ID,
    OPTION_NIC,
    OPTION_PEER,
    OPTION_MCAST_RCV_ADDR,
    OPTION_MULTICAST_TTL,
    OPTION_PORT,
    OPTION_SEND_ADDR,
    OPTION_SEND_PORT,
    OPTION_RECV_PORT,
    OPTION_UNICAST_PORT,
    OPTION_TCP_DELAY,
    OPTION_PROXY,
    OPTION_HOSTS,
    OPTION_SSH,
    OPTION_REMOTE_PATH,
    OPTION_TIMEOUT,
    OPTION_SECURE,
    OPTION_SECURE_CONTROL,
    OPTION_ENCRYPTED_CONN_TYPE,
    OPTION_CREDENTIALS,
    OPTION_CERT,
    OPTION_KEY,
    OPTION_CASTORE,
    OPTION_NO_VERIFY,
    OPTION_COMPRESSION_TYPE,
    OPTION_COMPRESSION_LEVEL,
    OPTION_PAYLOAD,

    OPTION_TYPE,
    OPTION_INCLUDE,
    OPTION_GROW,

    OPTION_WAIT,
    OPTION_RECEIVE,
    OPTION_BUSY_READ,
    OPTION_CPUS,
    OPTION_PRIORITY,
    OPTION_LOCK_MEMORY,

    OPTION_REPEAT,
    OPTION_REQUIRE,
    OPTION_FAIL_IF,
    OPTION_STRICT,
    OPTION_FIGURES,
    OPTION_DRY_RUN,
    OPTION_OUT,
    OPTION_LABEL,
    OPTION_JSON,
    OPTION_HTML,
    OPTION_CSV,
    OPTION_MARKDOWN,
    OPTION_HLOG,
    OPTION_JUNIT,
    OPTION_SAMPLES,
    OPTION_WRITE_STATS_INTERVAL,
    OPTION_NO_DISPLAY_STATS,
    OPTION_STATS_FILE,
    OPTION_SUMMARY_FILE,
    OPTION_LATENCY_FILE,
    OPTION_QUIET,
    OPTION_HELP,
    OPTION_WHOLE_TEST,
    OPTION_MEMBER,
    OPTION_TYPED,
    OPTION_COUNT
};

enum option_type {
    TYPE_FLAG,
    TYPE_NUMBER,
    TYPE_NUMBERS, /* separated by commas; plain ones may be ranges, as in 2-5, and sizes double, as in 16-8K */
    TYPE_CHOICE,
    TYPE_TEXT,
    TYPE_TEXTS, /* the option is repeated */
    TYPE_INPUT_FILE,
    TYPE_OUTPUT_FILE,
};

struct option {
    const char *name;
    unsigned commands;
    enum option_type type;
    const char *value_name;
    const char *help; /* NULL hides the option */
    const char *fallback;
    enum unit unit;
    uint64_t min, max;
    const char *const *choices; /* ends with NULL */
    bool takes_max;             /* the word `max` is NUMBER_UNLIMITED */
    bool several_files;         /* each time that it is given adds a file; one is shown as a plain string */
    bool usually_one;           /* a list of one is shown as a plain number */
    bool takes_list;            /* a whole test takes several values, with commas, and runs a variant for each */
    unsigned needs;             /* the transport's traits without which it has no effect */
    const char *bare_unit;      /* of a duration without one, where that is not seconds */
    const char *alias;          /* a vendor's name for it */
    const char *heading;        /* starts a section of --help */
    /* A shorthand stands for another option: a flag with the value `means`, or a choice with that of `meanings`. */
    enum option_id stands_for;
    const char *means;
    const char *const *meanings;
};

extern const struct option options[OPTION_COUNT];

/* Its `commands`, and TUNE if tune takes it over from latency or throughput. */
unsigned option_commands(const struct option *option);

static inline bool option_is_shorthand(const struct option *option)
{
    return option->means || option->meanings;
}

/* Whether giving it again adds a value, where other options replace theirs. */
static inline bool option_repeats(const struct option *option)
{
    return option->type == TYPE_TEXTS || option->several_files;
}

/* Options of other tools that have no meaning here, and what to use instead. Ends with a NULL name. */
struct foreign_option {
    const char *name, *instead;
};

extern const struct foreign_option foreign_options[];
