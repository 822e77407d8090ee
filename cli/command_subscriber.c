/* `ddsweep subscriber`: follows a publisher, and prints a closing line. */
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/setup.h"
#include "subscriber/subscriber.h"

#include <inttypes.h>

static const char *stated_text(const struct arguments *arguments, enum option_id id)
{
    return is_given(arguments, id) ? text_of(arguments, id) : NULL;
}

static uint64_t stated_number(const struct arguments *arguments, enum option_id id)
{
    return is_given(arguments, id) ? number_of(arguments, id) : 0;
}

static struct subscriber_setup describe(const struct setup *setup, const struct arguments *arguments)
{
    return (struct subscriber_setup){
        .place = setup->place,
        .cookie = (uint32_t)number_of(arguments, OPTION_COOKIE),
        .echo = !is_given(arguments, OPTION_NOECHO),
        .timeout_ns = number_of(arguments, OPTION_TIMEOUT),
        .transport = stated_text(arguments, OPTION_TRANSPORT),
        .reliability = stated_text(arguments, OPTION_RELIABILITY),
        .num_iter = stated_number(arguments, OPTION_NUM_ITER),
        .min_size = stated_number(arguments, OPTION_MIN_SIZE),
        .max_size = stated_number(arguments, OPTION_MAX_SIZE),
        .qos = setup->qos,
        .wait = stated_text(arguments, OPTION_WAIT),
        .group = setup->group,
        .cyclone_config = setup->cyclone_config,
        .multicast_ttl =
            is_given(arguments, OPTION_MULTICAST_TTL) ? (int64_t)number_of(arguments, OPTION_MULTICAST_TTL) : -1,
        .send_buffer = (uint32_t)stated_number(arguments, OPTION_SEND_BUF_SIZE),
        .receive_buffer = (uint32_t)stated_number(arguments, OPTION_RECV_BUF_SIZE),
    };
}

static void print_closing_line(const struct subscriber_totals *totals, const struct error *error)
{
    const char *outcome = !error_is_set(error)                  ? "successful"
                          : error->exit_code > EXIT_SIGNAL_BASE ? "interrupted"
                                                                : "failed";
    printf("Test %s: %" PRIu64 " messages received, %" PRIu64 " replies sent. %" PRIu64 " lost; %" PRIu64
           " more received as warm-up or baseline.\n",
           outcome, totals->received, totals->echoed, totals->lost, totals->untimed);
}

int command_subscriber(struct arguments *arguments, struct error *error)
{
    struct setup setup = {0};
    if (setup_read(&setup, arguments, error) && setup_apply_tuning(arguments, error)) {
        struct subscriber_setup stated = describe(&setup, arguments);
        struct console console = console_make(is_given(arguments, OPTION_QUIET), &setup.warnings);
        struct watcher watcher = console_watcher(&console);
        struct subscriber_totals totals = {0};
        bool passed = subscriber_run(&stated, &watcher, &setup.warnings, &totals, error);
        console_settle(&console);
        if (passed || totals.received || totals.untimed)
            print_closing_line(&totals, error);
    }
    setup_free(&setup);
    return error->exit_code;
}
