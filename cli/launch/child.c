#include "cli/launch/child.h"

#include "base/os/clock.h"
#include "base/os/process.h"
#include "base/os/wake.h"

#include <unistd.h>

static struct process_status await(pid_t pid, uint64_t deadline_ns, void (*tick)(void *), void *context,
                                   struct error *error)
{
    struct process_status status = process_wait(pid, PROCESS_END, PROCESS_NO_WAIT);
    while (status.state != PROCESS_ENDED) {
        if (!error_is_set(error) && !wake_check(error))
            process_signal(pid, error->exit_code - EXIT_SIGNAL_BASE);
        if (clock_now_ns() >= deadline_ns) {
            process_signal(pid, SIGTERM);
            deadline_ns = NEVER;
        }
        tick(context);
        wake_wait(clock_now_ns() + 250 * MILLISECOND);
        status = process_wait(pid, PROCESS_END, PROCESS_NO_WAIT);
    }
    wake_check(error);
    return status;
}

/* Takes the error from standard error, since the launcher reports a dead process only after the result is written. */
static void explain(json_t *result, struct process_status status, int log, const struct error *own)
{
    static const char name[] = "ddsweep: ";
    char said[4096], *rest;
    struct error failure = {status.exit_code > EXIT_SIGNAL_BASE ? status.exit_code : EXIT_FAILED};
    process_log_read(log, said, sizeof said);
    for (char *line = strtok_r(said, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        if (!strstr(line, "ddsweep: warning: "))
            TEXT_APPEND(failure.text, "%s%s", failure.text[0] ? "\n" : "",
                        line + (strncmp(line, name, strlen(name)) ? 0 : strlen(name)));
    if (status.signal && own->exit_code == EXIT_SIGNAL_BASE + status.signal)
        failure = *own; /* it was passed on before the test had set up its handlers */
    else if (status.signal)
        TEXT_FORMAT(failure.text, "the test was ended by SIG%s", sigabbrev_np(status.signal));
    result_finish(result, &(struct notes){0}, &failure);
}

json_t *child_run_until(const struct command_line *test, uint64_t deadline_ns, void (*tick)(void *context),
                        void *context, struct error *error)
{
    struct command_line line = {0};
    for (size_t i = 0; i < test->count; i++)
        command_line_add(&line, "%s", test->words[i]);
    command_line_add(&line, "--json=-");
    command_line_add(&line, "--quiet");
    int output = process_log_open(), log = process_log_open();
    launcher_watch_children();
    pid_t pid =
        process_start(&(struct process_setup){PROCESS_SELF, line.words, output, log, PROCESS_FOREGROUND}, error);
    struct process_status status = {.exit_code = EXIT_FAILED};
    if (pid > 0)
        status = await(pid, deadline_ns, tick, context, error);
    FILE *file = lseek(output, 0, SEEK_SET) == 0 ? fdopen(output, "r") : NULL;
    json_t *result = file ? json_loadf(file, 0, NULL) : NULL;
    bool failed = !result || process_failed(status);
    if (!result)
        result = result_new(test->words[1], json_object());
    if (failed)
        explain(result, status, log, error);
    if (file)
        fclose(file);
    close(log);
    command_line_free(&line);
    return result;
}

json_t *child_run(const struct command_line *test, void (*tick)(void *context), void *context, struct error *error)
{
    return child_run_until(test, NEVER, tick, context, error);
}
