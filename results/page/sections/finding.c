/* The sentences that a page opens with. They say only what the figures say. */
#include "results/compare/comparison.h"
#include "results/model/workload.h"
#include "results/page/floors.h"
#include "results/page/sections/headlines.h"
#include "results/page/sections/sections.h"
#include "results/table/type_columns.h"

/* Figures may fill only some of the sentences, so that there is always room for the caveats. */
enum { MOST_SERIES = 4, MOST_FIGURES = 10, MOST_SENTENCES = MOST_FIGURES + 2 * MOST_SERIES + 15 };

struct finding {
    struct arena *arena;
    struct cell sentences[MOST_SENTENCES];
    size_t count;
    bool has_comparison; /* whose tests are the only ones on its page */
    bool cut;            /* something was left to the tables */
};

static void add(struct finding *finding, enum tone tone, const char *sentence)
{
    if (sentence[0] && finding->count < MOST_SENTENCES)
        finding->sentences[finding->count++] = (struct cell){sentence, tone};
}

static void add_if_room(struct finding *finding, const char *sentence)
{
    if (finding->count < MOST_FIGURES)
        add(finding, TONE_PLAIN, sentence);
    else if (sentence[0])
        finding->cut = true;
}

/* Adds up to `most` sentences about one result, and returns how many it has. */
static size_t add_headlines(struct finding *finding, const struct readings *readings, const struct source *source,
                            size_t most)
{
    struct arena *arena = finding->arena;
    bool sweep = source->test == LATENCY_TEST;
    struct selection capacities = keep_source(readings->capacities, source);
    struct selection rows = keep_source(readings->rows, source),
                     steps = keep(arena, rows, sweep ? has_median : is_step);
    struct partition series = split(arena, steps, BY_FACETS & ~BY(sweep ? FACET_SIZE : FACET_RATE));
    size_t count = 0;
    for (size_t i = 0; i < capacities.count + series.count; i++) {
        const char *text;
        if (i < capacities.count)
            text = capacity_text(arena, capacities.items[i], rows);
        else if (sweep)
            text = sweep_text(arena, series.parts[i - capacities.count]);
        else
            text = ladder_text(arena, series.parts[i - capacities.count]);
        if (!text[0])
            continue;
        count++;
        if (count <= most)
            add_if_room(finding, readings->source_count > 1 ? join(arena, source->name, ": ", text) : text);
    }
    finding->cut |= count > most;
    return count;
}

static void add_single(struct finding *finding, const struct readings *readings)
{
    struct arena *arena = finding->arena;
    const struct source *source = &readings->sources[0];
    const json_t *images = get(source->result, FIELD_IMAGE_RETRIEVAL), *advice = get(source->result, FIELD_ADVICE);
    if (add_headlines(finding, readings, source, MOST_SERIES) == 0)
        add(finding, TONE_PLAIN, "This result holds no finished measurement of latency or rate.");
    struct selection steps = keep(arena, readings->rows, has_median);
    if (source->test == LATENCY_TEST && steps.count)
        add(finding, TONE_PLAIN, one_way_text(arena, least(steps, FACET_SIZE), varying(steps)));
    if (figure(images, FIELD_RECEIVED) > 0)
        add(finding, TONE_PLAIN,
            say(arena, "At start-up, %s of %s arrived in %s.", number_text(arena, figure(images, FIELD_RECEIVED), 0),
                count_text(arena, figure(images, FIELD_REQUESTED), "image"),
                time_text(arena, figure(images, FIELD_SECONDS) * 1e9)));
    add(finding, TONE_PLAIN, join(arena, get_text(advice, FIELD_TEXT), ": ", get_text(advice, FIELD_COMMAND)));
    if (figure(source->result, FIELD_REPETITION_COUNT) > 1)
        add(finding, TONE_PLAIN,
            say(arena, "The test ran %.0f times; the tables show the spread.",
                figure(source->result, FIELD_REPETITION_COUNT)));
}

static bool is_failed_step(const struct reading *reading)
{
    return is_step(reading) && is_overloaded(reading);
}

static void add_several(struct finding *finding, const struct readings *readings, const struct contests *contests)
{
    struct arena *arena = finding->arena;
    bool *covered = arena_array(arena, readings->source_count, sizeof *covered), any = false;
    bool few = readings->source_count <= MOST_LINES;
    const struct selection lists[] = {readings->capacities, readings->rows};
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        struct partition kinds = split(arena, lists[list], BY_KIND);
        for (size_t i = 0; i < kinds.count; i++) {
            struct comparison comparison = compare_results(arena, kinds.parts[i]);
            struct selection summarized = few || !comparison.first[0] ? comparison.compared : kinds.parts[i];
            for (size_t j = 0; j < summarized.count; j++)
                covered[summarized.items[j]->source->index] = true;
            any |= summarized.count > 0;
            add_if_room(finding, comparison.first);
            add_if_room(finding, few ? comparison.last : "");
        }
    }
    /* Results are compared at a rate that all sustained, so a rate that one failed needs a sentence of its own. */
    for (size_t i = 0; i < readings->source_count; i++) {
        const struct source *source = &readings->sources[i];
        if (!covered[i] || (few && keep(arena, keep_source(readings->rows, source), is_failed_step).count))
            add_headlines(finding, readings, source, 1);
    }
    for (size_t i = 0; i < contests->count && i < MOST_SERIES; i++) {
        const char *verdict = contest_verdict(arena, &contests->each[i]);
        any |= verdict[0] != '\0';
        if (verdict[0] && !finding->has_comparison)
            add(finding, TONE_PLAIN, join(arena, contests->each[i].sources[0]->group, ": ", verdict));
        add(finding, TONE_PLAIN, floor_remark(arena, &contests->each[i]));
    }
    if (!any)
        add(finding, TONE_PLAIN, "No two of these results have a like measurement to compare.");
}

static void add_loss(struct finding *finding, const struct readings *readings)
{
    bool none = keep(finding->arena, readings->rows, is_outcome).count > 0;
    for (size_t i = 0; i < readings->rows.count; i++)
        none &= figure(readings->rows.items[i]->row, FIELD_LOST) == 0 && !has_loss(readings->rows.items[i]) &&
                !workload_loads_lost_any(readings->rows.items[i]->row);
    for (size_t i = 0; i < readings->source_count; i++)
        none &= source_is_ok(&readings->sources[i]);
    add(finding, TONE_DOUBT, loss_text(finding->arena, readings->rows));
    if (none)
        add(finding, TONE_PLAIN, "Nothing was lost.");
}

static bool has_deadline(const struct reading *reading)
{
    return is_outcome(reading) && get(reading->row, FIELD_DEADLINE);
}

static void add_misses(struct finding *finding, const struct readings *readings)
{
    struct arena *arena = finding->arena;
    struct selection rows = keep(arena, readings->rows, has_deadline);
    double missed = 0, due = 0;
    for (size_t i = 0; i < rows.count; i++) {
        missed += figure(get(rows.items[i]->row, FIELD_DEADLINE), FIELD_MISSED);
        due += figure(get(rows.items[i]->row, FIELD_DEADLINE), FIELD_DUE);
    }
    if (isnan(missed))
        add(finding, TONE_DOUBT, "A subscriber did not report a whole step, so not every missed deadline is known.");
    else if (rows.count)
        add(finding, missed > 0 ? TONE_DOUBT : TONE_GOOD,
            say(arena, "Of %s in all, %s missed the deadline.", count_text(arena, due, "message"),
                missed > 0 ? number_text(arena, missed, 0) : "none"));
}

static bool has_recovery(const struct reading *reading)
{
    return json_array_size(get(reading->row, FIELD_RECOVERIES)) > 0;
}

static void add_doubts(struct finding *finding, const struct readings *readings)
{
    struct arena *arena = finding->arena;
    size_t failed = 0, unproven = 0, stated = 0, unmet = 0, count = readings->source_count, j;
    for (size_t i = 0; i < count; i++) {
        const json_t *requirement;
        failed += !source_is_ok(&readings->sources[i]);
        unproven += !text_is(source_verdict(&readings->sources[i]), "verified");
        json_array_foreach(get(readings->sources[i].result, FIELD_REQUIREMENTS), j, requirement) {
            stated++;
            unmet += !json_is_true(get(requirement, FIELD_MET));
        }
    }
    if (failed && count == 1)
        add(finding, TONE_BAD,
            say(arena, "The run did not finish (%s), so its figures are incomplete.",
                source_status(readings->sources)));
    else if (failed)
        add(finding, TONE_BAD, say(arena, "%zu of %zu runs did not finish; the warnings say why.", failed, count));
    if (unproven && count == 1)
        add(finding, TONE_DOUBT,
            say(arena, "The path is %s: the samples may have taken another transport.",
                source_verdict(readings->sources)));
    else if (unproven)
        add(finding, TONE_DOUBT, say(arena, "The path is not verified in %zu of %zu results.", unproven, count));
    if (unmet)
        add(finding, TONE_BAD, say(arena, "Requirements not met: %zu of %zu.", unmet, stated));
    else if (stated)
        add(finding, TONE_GOOD, say(arena, "Every requirement was met (%zu checked).", stated));
}

void write_finding(struct document *document)
{
    struct finding finding = {document->arena, .has_comparison = document->comparison != NULL};
    add_doubts(&finding, &document->readings);
    if (document->comparison) {
        struct cell checks = changes_checks(finding.arena, document->comparison);
        add(&finding, checks.tone, checks.text);
        add(&finding, TONE_PLAIN, changes_summary(finding.arena, document->comparison));
        add(&finding, TONE_PLAIN, comparison_change_text(finding.arena, document->comparison, "faster"));
        add(&finding, TONE_PLAIN, comparison_change_text(finding.arena, document->comparison, "slower"));
    }
    if (document->readings.source_count == 1)
        add_single(&finding, &document->readings);
    else
        add_several(&finding, &document->readings, &document->contests);
    add(&finding, TONE_DOUBT, floor_remark_on_parts(finding.arena, document->readings.rows));
    for (size_t i = 0; i < document->readings.source_count; i++)
        add_if_room(&finding, type_answer(finding.arena, document->readings.sources[i].result));
    add_misses(&finding, &document->readings);
    add_loss(&finding, &document->readings);
    if (keep(finding.arena, document->readings.rows, has_recovery).count)
        add(&finding, TONE_DOUBT, "A subscriber recovered messages from a store. Their wait is part of the latency.");
    document_section(document, "Finding");
    document->format->list(document_content(document), finding.sentences, finding.count);
    bool thin = false;
    for (size_t i = 0; i < finding.count; i++)
        thin |= strstr(finding.sentences[i].text, THIN_MARK) != NULL;
    if (thin)
        document->format->paragraph(document->out, THIN_NOTE);
    if (finding.cut)
        document->format->paragraph(document->out, "The tables have the rest.");
}
