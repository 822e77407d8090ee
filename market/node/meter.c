#include "market/node/meter.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "results/stats/distribution.h"
#include "results/stats/histogram_codec.h"
#include "stream/end.h"

#include <stdlib.h>

static const struct result_field *const count_fields[COUNTS] = {
    FIELD_REQUESTS,       FIELD_IMAGES,         FIELD_UPDATES,
    FIELD_LOST,           FIELD_POSTS,          FIELD_POSTED_UPDATES,
    FIELD_GENERICS_SENT,  FIELD_GENERICS_TIMED, FIELD_GENERICS_RECEIVED,
    FIELD_FIELDS_DECODED, FIELD_IMAGE_BYTES,    FIELD_UPDATE_BYTES,
    FIELD_OTHER_CLOCK};
static const struct result_field *const delay_fields[DELAYS] = {FIELD_LATENCY_NS, FIELD_SERVICE_NS,
                                                                FIELD_POST_LATENCY_NS, FIELD_GENERIC_LATENCY_NS};

void figures_add(struct figures *total, const struct figures *part)
{
    for (enum count count = 0; count < COUNTS; count++)
        total->counts[count] += part->counts[count];
    for (enum delay delay = 0; delay < DELAYS; delay++)
        histogram_add(&total->delays[delay], &part->delays[delay]);
}

void figures_clear(struct figures *figures)
{
    memset(figures->counts, 0, sizeof figures->counts);
    for (enum delay delay = 0; delay < DELAYS; delay++)
        histogram_move(NULL, &figures->delays[delay]);
}

static void put_counts(json_t *object, const struct figures *figures)
{
    for (enum count count = 0; count < COUNTS; count++)
        put_count(object, count_fields[count], figures->counts[count]);
}

json_t *figures_export(const struct figures *figures, uint64_t duration_ns)
{
    json_t *exported = json_object();
    put_count(exported, FIELD_DURATION_NS, duration_ns);
    put_counts(exported, figures);
    for (enum delay delay = 0; delay < DELAYS; delay++) {
        char *text = figures->delays[delay].count ? histogram_export(&figures->delays[delay]) : NULL;
        put_text(exported, delay_fields[delay], text ? text : "");
        free(text);
    }
    return exported;
}

void figures_import(struct figures *total, const json_t *exported)
{
    for (enum count count = 0; count < COUNTS; count++)
        total->counts[count] += get_count(exported, count_fields[count]);
    for (enum delay delay = 0; delay < DELAYS; delay++)
        tally_add_times(&total->delays[delay], get_text(exported, delay_fields[delay]));
}

void figures_describe(json_t *object, const struct figures *figures, bool with_histograms)
{
    put_counts(object, figures);
    for (enum delay delay = 0; delay < DELAYS; delay++)
        put(object, delay_fields[delay],
            (with_histograms ? distribution_of : distribution_summary)(&figures->delays[delay]));
}

void meter_open(struct meter *meter, struct engine *engine, struct sample_file *log)
{
    *meter = (struct meter){.engine = engine,
                            .live = allocate(sizeof(struct figures)),
                            .interval = allocate_scratch(sizeof(struct figures)),
                            .phase = allocate_scratch(sizeof(struct figures)),
                            .overall = allocate_scratch(sizeof(struct figures)),
                            .log = log,
                            .clock = message_own_clock()};
    pthread_mutex_init(&meter->lock, NULL);
}

void meter_enter(struct meter *meter)
{
    if (meter->engine)
        engine_enter(meter->engine);
    else
        pthread_mutex_lock(&meter->lock);
}

void meter_leave(struct meter *meter)
{
    if (meter->engine)
        engine_leave(meter->engine);
    else
        pthread_mutex_unlock(&meter->lock);
}

void meter_close(struct meter *meter)
{
    free(meter->live);
    free(meter->interval);
    free(meter->phase);
    free(meter->overall);
}

void meter_fold(struct meter *meter)
{
    for (enum count count = 0; count < COUNTS; count++)
        meter_count(meter, count, atomic_exchange(&meter->aside[count], 0));
    figures_add(meter->interval, meter->live);
    figures_add(meter->phase, meter->live);
    figures_add(meter->overall, meter->live);
    figures_clear(meter->live);
}

bool meter_time(struct meter *meter, const struct message *message, const struct content *content)
{
    uint64_t now = clock_now_ns();
    const struct field *stamp = content->list.count ? &content->list.fields[content->list.count - 1] : NULL;
    if (!stamp || stamp->id != stamp_id(message->kind) || stamp->type != FIELD_UINT || stamp->blank)
        return false;
    if (message->clock != meter->clock || stamp->natural > now || message->due_ns > now) {
        meter_count(meter, COUNT_OTHER_CLOCK, 1);
        return true;
    }
    enum delay delay = DELAY_GENERIC;
    if (stamp->id == STAMP_UPDATE)
        delay = DELAY_UPDATE;
    else if (stamp->id == STAMP_POST)
        delay = DELAY_POST;
    histogram_record(&meter->live->delays[delay], now - message->due_ns);
    if (delay == DELAY_UPDATE)
        histogram_record(&meter->live->delays[DELAY_UPDATE_SERVICE], now - stamp->natural);
    static const char *const kinds[] = {[DELAY_UPDATE] = "Upd", [DELAY_POST] = "Pst", [DELAY_GENERIC] = "Gen"};
    if (meter->log)
        sample_file_add_kind(meter->log, kinds[delay], message->due_ns, now, now - message->due_ns);
    return true;
}
