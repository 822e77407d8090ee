#include "publisher/throughput/octet_stream.h"

#include "publisher/session/record.h"
#include "publisher/session/record_type.h"
#include "results/model/result.h"

static void pass_progress(void *context, double fraction, const char *text)
{
    const struct watcher *watcher = context;
    (void)text;
    watcher->progress(watcher->context, fraction, "plain octets");
}

static void drop_interval(void *context, const struct json_t *interval)
{
    (void)context, (void)interval;
}

static bool run_on(struct trials *trials, const struct link_config *link, size_runner *run, void *context,
                   struct error *error)
{
    if (trials_connect(trials, link, error))
        run(context, link->max_size, error);
    return trials_disconnect(trials, error);
}

/* The octets get a result of their own, so that the user's rows, files and totals are of the type alone. */
static json_t *run_octets(struct trials *trials, struct link_config link, size_runner *run, void *context,
                          struct error *error)
{
    const struct findings *own = trials->findings;
    struct notes warnings = {0};
    struct watcher watcher = {NULL, pass_progress, drop_interval, (void *)own->watcher};
    struct findings scratch = {result_new("throughput", json_object()), &warnings, .watcher = &watcher};
    record_config(scratch.result, trials->config);
    put(scratch.result, FIELD_SEARCHES, json_array());
    trials->findings = &scratch;
    trials->of_octets = true;
    memset(trials->end.logs, 0, sizeof trials->end.logs);
    link.typed = false;
    if (!run_on(trials, &link, run, context, error) && error->exit_code == EXIT_FAILED)
        error_prefix(error, "with plain octets, for comparison");
    memcpy(trials->end.logs, own->latency_files, sizeof trials->end.logs);
    trials->of_octets = false;
    trials->findings = own;
    notes_free(&warnings);
    return scratch.result;
}

bool octet_stream_compare(struct trials *trials, struct link_config link, size_runner *run, void *context,
                          struct error *error)
{
    static const struct result_field *const compared[] = {FIELD_DURATION_NS, FIELD_ACHIEVED_RATE, FIELD_LOST,
                                                          FIELD_LATENCY_NS, FIELD_MAX_SUSTAINED_RATE};
    /* Two searches try different rates, so only their answers compare. */
    const struct result_field *list = trials->config->find_max ? FIELD_SEARCHES : FIELD_ROWS;
    const json_t *typed = get(trials->findings->result, list), *plain;
    size_t first = json_array_size(typed), i;
    if (!run_on(trials, &link, run, context, error))
        return false;
    json_t *result = run_octets(trials, link, run, context, error);
    json_array_foreach(error_is_set(error) ? NULL : get(result, list), i, plain) {
        json_t *octets = json_object();
        for (size_t field = 0; field < COUNT_OF(compared); field++)
            put_shared(octets, compared[field], get(plain, compared[field]));
        record_octets(json_array_get(typed, first + i), octets);
    }
    json_decref(result);
    return !error_is_set(error);
}
