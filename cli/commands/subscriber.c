/* `ddsweep subscriber`: follows a publisher, and prints a closing line. */
#include "subscriber/subscriber.h"
#include "base/os/watchdog.h"
#include "cli/commands/commands.h"
#include "cli/output/reporter.h"

#include <inttypes.h>

static void print_closing_line(const struct subscriber_totals *totals, const struct error *error)
{
    const char *outcome = "failed";
    if (!error_is_set(error))
        outcome = "successful";
    else if (error->exit_code > EXIT_SIGNAL_BASE)
        outcome = "interrupted";
    printf("Test %s: %" PRIu64 " messages received, %" PRIu64 " replies sent. %" PRIu64 " lost; %" PRIu64
           " more received as warm-up or baseline.\n",
           outcome, totals->received, totals->echoed, totals->lost, totals->untimed);
    if (totals->sent)
        printf("%" PRIu64 " messages of its own were sent; the other end reports on those.\n", totals->sent);
}

struct subscriber_output {
    struct reporter reporter;
    struct subscriber_totals totals;
};

static void conclude(void *context, struct error *error)
{
    struct subscriber_output *output = context;
    bool passed = !error_is_set(error);
    watchdog_on_expiry(NULL, NULL);
    reporter_close_files(&output->reporter, error);
    reporter_finish(&output->reporter);
    if (passed || output->totals.received || output->totals.untimed)
        print_closing_line(&output->totals, error);
}

int command_subscriber(struct settings *settings, struct error *error)
{
    const struct arguments *arguments = settings->arguments;
    struct notes *warnings = &settings->common.warnings;
    struct subscriber_setup subscriber = settings->subscriber;
    if (!common_options_apply_tuning(arguments, error))
        return error->exit_code;
    struct subscriber_output output = {0};
    /* The publisher decides how many connections there are. The files of those that stay unused are dropped. */
    uint32_t files = subscriber.connections;
    if (files == 0)
        files = is_given(arguments, OPTION_APP_TYPE) ? 1 : MAX_CONNECTIONS;
    if (reporter_open(&output.reporter, arguments, NULL, warnings, files, error)) {
        memcpy(subscriber.latency_files, output.reporter.latency_files, sizeof subscriber.latency_files);
        watchdog_on_expiry(conclude, &output);
        subscriber_run(&subscriber, &output.reporter.watcher, warnings, &output.totals, error);
    }
    conclude(&output, error);
    return error->exit_code;
}
