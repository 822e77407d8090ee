/* `ddsweep subscriber`: follows a publisher, and prints a closing line. */
#include "subscriber/subscriber.h"
#include "base/os/watchdog.h"
#include "cli/commands/commands.h"
#include "cli/config/publisher_options.h"
#include "cli/config/stream_options.h"
#include "cli/output/reporter.h"

#include <inttypes.h>

static void print_closing_line(const struct subscriber_totals *totals, const struct error *error)
{
    const char *outcome = !error_is_set(error)                  ? "successful"
                          : error->exit_code > EXIT_SIGNAL_BASE ? "interrupted"
                                                                : "failed";
    printf("Test %s: %" PRIu64 " messages received, %" PRIu64 " replies sent. %" PRIu64 " lost; %" PRIu64
           " more received as warm-up or baseline.\n",
           outcome, totals->received, totals->echoed, totals->lost, totals->untimed);
    if (totals->sent)
        printf("%" PRIu64 " messages of its own were sent; the other end reports on those.\n", totals->sent);
}

struct account {
    struct reporter reporter;
    struct subscriber_totals totals;
};

static void conclude(void *context, struct error *error)
{
    struct account *account = context;
    bool passed = !error_is_set(error);
    watchdog_on_expiry(NULL, NULL);
    reporter_close_files(&account->reporter, error);
    reporter_finish(&account->reporter);
    if (passed || account->totals.received || account->totals.untimed)
        print_closing_line(&account->totals, error);
}

static void run(struct subscriber_setup *stated, struct setup *setup, const struct arguments *arguments,
                struct error *error)
{
    struct account account = {0};
    /* The publisher decides how many connections there are. The files of those that stay unused are dropped. */
    uint32_t files = stated->connections                    ? stated->connections
                     : is_given(arguments, OPTION_APP_TYPE) ? 1
                                                            : MAX_CONNECTIONS;
    if (reporter_open(&account.reporter, arguments, NULL, &setup->warnings, files, error)) {
        memcpy(stated->latency_files, account.reporter.latency_files, sizeof stated->latency_files);
        watchdog_on_expiry(conclude, &account);
        subscriber_run(stated, &account.reporter.watcher, &setup->warnings, &account.totals, error);
    }
    conclude(&account, error);
}

int command_subscriber(struct arguments *arguments, struct error *error)
{
    struct setup setup = {0};
    if (setup_read(&setup, arguments, error) && publisher_options_check_outputs(arguments, error)) {
        struct subscriber_setup stated = setup_describe_follower(&setup, arguments);
        if ((!is_given(arguments, OPTION_APP_TYPE) || stream_options_read_client(&stated, &setup, arguments, error)) &&
            setup_apply_tuning(arguments, error))
            run(&stated, &setup, arguments, error);
    }
    setup_free(&setup);
    return error->exit_code;
}
