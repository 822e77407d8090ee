/* Stands in for journal.c in a build without LMDB. No journal opens, so nothing reads or writes one. */
#include "persistence/store/journal.h"

#include "base/parts.h"

#include <stdlib.h>

struct journal *journal_open(const char *folder, const ddsweep_Persist *config, uint64_t run_id, struct error *error)
{
    (void)folder, (void)config, (void)run_id;
    part_refuse(PART_LMDB, "a store", error);
    return NULL;
}

void journal_close(struct journal *journal)
{
    (void)journal;
}

uint64_t journal_end(const struct journal *journal)
{
    (void)journal;
    abort();
}

bool journal_append(struct journal *journal, const uint8_t *records, size_t length, struct error *error)
{
    (void)journal, (void)records, (void)length, (void)error;
    abort();
}

bool journal_read(struct journal *journal, uint64_t position, uint8_t *to, size_t capacity, size_t *length,
                  struct error *error)
{
    (void)journal, (void)position, (void)to, (void)capacity, (void)length, (void)error;
    abort();
}
