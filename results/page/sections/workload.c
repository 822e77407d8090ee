/* The section and the tables about the user's workload. */
#include "results/table/workload.h"
#include "results/model/workload.h"
#include "results/page/sections/sections.h"
#include "results/page/sections/sheet.h"

void write_workload(struct document *document)
{
    const struct readings *readings = &document->readings;
    document_section(document, "The workload");
    if (readings->source_count > MOST_LINES) /* the tables serve so many better */
        return;
    struct answers all = {0};
    struct answers each[MOST_LINES];
    size_t count = 0;
    for (size_t i = 0; i < readings->source_count; i++) {
        each[i] = workload_answers(document->arena, readings->sources[i].result);
        count += each[i].count;
    }
    all.sentences = arena_array(document->arena, count, sizeof *all.sentences);
    for (size_t i = 0; i < readings->source_count; i++) {
        const char *name = readings->source_count > 1 ? readings->sources[i].name : "";
        for (const struct cell *sentence = each[i].sentences; sentence < each[i].sentences + each[i].count; sentence++)
            all.sentences[all.count++] =
                (struct cell){join(document->arena, name, ": ", sentence->text), sentence->tone};
    }
    if (all.count)
        document->format->list(document_content(document), all.sentences, all.count);
}

void sheet_add_deadline(struct sheet *sheet, const struct reading *reading)
{
    const json_t *deadline = get(reading->row, FIELD_DEADLINE);
    if (deadline && is_outcome(reading))
        sheet_add_record(sheet, reading, (struct record){reading->row, .item = deadline});
}

void sheet_add_load_effect(struct sheet *sheet, const struct reading *reading)
{
    const json_t *twin = workload_unloaded_twin(reading->source->result, reading->row);
    if (twin)
        sheet_add_record(sheet, reading, load_effect_record(reading->row, twin));
}

void sheet_add_loads(struct sheet *sheet, const struct reading *reading)
{
    size_t i;
    const json_t *load;
    json_array_foreach(get(reading->row, FIELD_LOADS), i, load)
        sheet_add_record(sheet, reading, (struct record){reading->row, get(load, FIELD_LATENCY_NS), load});
}

void sheet_add_cpu(struct sheet *sheet, const struct reading *reading)
{
    size_t i;
    const json_t *process;
    json_array_foreach(get(reading->row, FIELD_PROCESSES), i, process)
        if (is_outcome(reading) && get(process, FIELD_CPU_NS_PER_MESSAGE))
            sheet_add_record(sheet, reading, (struct record){reading->row, .item = process});
}
