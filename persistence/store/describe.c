#include "persistence/store/describe.h"

#include "base/io/json_keys.h"
#include "persistence/store/folder.h"
#include "persistence/store/journal.h"

#include <zlib.h>

/* A range is a run of one step's messages without a gap. */
static void add_record(json_t *ranges, const struct record *record, uint64_t previous_end)
{
    if (record->position != previous_end || json_array_size(ranges) == 0)
        json_array_append_new(ranges, json_pack("{sI sI}", "step", (json_int_t)(record->position / SEQUENCE_MAX_COUNT),
                                                "first", (json_int_t)(record->position % SEQUENCE_MAX_COUNT)));
    json_t *range = json_array_get(ranges, json_array_size(ranges) - 1);
    json_add_count(range, "messages", record->end - record->position);
    json_add_count(range, "bytes", record->size);
    json_put_count(range, "crc32",
                   crc32(json_get_count(range, "crc32"), (const uint8_t *)record_sample(record), record->size));
}

static json_t *list_ranges(struct journal *journal, struct error *error)
{
    size_t capacity = STORE_CHUNK_BYTES + record_length(SAMPLE_MAX_SIZE), length;
    uint8_t *chunk = allocate_scratch(capacity);
    json_t *ranges = json_array();
    for (uint64_t end = 0; journal_read(journal, end, chunk, capacity, &length, error) && length > 0;) {
        uint64_t before = end;
        for (size_t at = 0; at < length; at += record_length(record_at(chunk, at)->size)) {
            add_record(ranges, record_at(chunk, at), end);
            end = record_at(chunk, at)->end;
        }
        if (end <= before && !fail(error, "the store is damaged: its messages are out of order"))
            break;
    }
    free(chunk);
    return ranges;
}

json_t *store_describe(const char *path, struct error *error)
{
    struct store_folder folder;
    struct error found = {0};
    struct journal *journal = NULL;
    json_t *described = NULL;
    if (store_folder_open_existing(&folder, path, &found))
        journal = journal_open(path, NULL, 0, &found);
    if (journal)
        described =
            json_pack("{ss si so}", "kind", "store", "format", STORE_FORMAT, "ranges", list_ranges(journal, &found));
    if (error_is_set(&found))
        refuse(error, "%s", found.text);
    journal_close(journal);
    store_folder_close(&folder);
    return described;
}
