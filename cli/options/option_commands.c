/* tune takes the options of the tests that it runs, so a new option of theirs need not name it. */
#include "cli/options/options.h"

/* These run a test more than once or in part, or choose what tune chooses itself. */
static const enum option_id not_for_tune[] = {
    OPTION_APP_TYPE,     OPTION_SEND_ADDR,        OPTION_SEND_PORT,      OPTION_RECV_PORT,
    OPTION_UNICAST_PORT, OPTION_EXPLAIN,          OPTION_FIND_MAX,       OPTION_MAX_P99,
    OPTION_MAX_MEAN,     OPTION_REPEAT,           OPTION_PRESET,         OPTION_ZENOH_CONFIG,
    OPTION_TYPED,        OPTION_NO_DISPLAY_STATS, OPTION_FASTDDS_CONFIG, OPTION_ROTATE_ECHOER};

unsigned option_commands(const struct option *option)
{
    enum option_id id = (enum option_id)(option - options);
    bool is_for_tune = option->commands & (LATENCY | THROUGHPUT);
    if (option->type == TYPE_OUTPUT_FILE) /* the other files hold the rows of one run */
        is_for_tune = id == OPTION_JSON || id == OPTION_HTML || id == OPTION_MARKDOWN || id == OPTION_JUNIT;
    for (size_t i = 0; i < COUNT_OF(not_for_tune); i++)
        is_for_tune &= id != not_for_tune[i];
    return is_for_tune ? option->commands | TUNE : option->commands;
}
