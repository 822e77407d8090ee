/* A store's messages on disk, in LMDB: chunks of records, each under the big-endian position at which it ends. */
#pragma once

#include "persistence/store_wire.h"

struct journal;

/* Keeps what the folder has of this run, and drops that of any other. Without a config, it only reads. */
struct journal *journal_open(const char *folder, const ddsweep_Persist *config, uint64_t run_id, struct error *error);

/* Takes NULL. */
void journal_close(struct journal *journal);

/* Where the last record ends; 0 if there is none. */
uint64_t journal_end(const struct journal *journal);

/* Writes whole records in one transaction, but for any that it has already, and drops the oldest beyond the retention.
 * After a failure none of them is written. */
bool journal_append(struct journal *journal, const uint8_t *records, size_t length, struct error *error);

/* Copies the first chunks that end after the position, as many as fit; `length` is 0 if there is none. */
bool journal_read(struct journal *journal, uint64_t position, uint8_t *to, size_t capacity, size_t *length,
                  struct error *error);
