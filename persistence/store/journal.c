#include "persistence/store/journal.h"

#include "persistence/store/folder.h"

#include <endian.h>
#include <errno.h>
#include <limits.h>
#include <lmdb.h>
#include <malloc.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/param.h>

/* The kernel maps at least this much around a page that is read, and up to 2 MiB where large writes made the file. */
enum { BYTES_A_TOUCH = 64 << 10, MOST_BYTES_MAPPED = 4 << 20 };

struct journal {
    char folder[PATH_MAX];
    MDB_env *environment;
    MDB_dbi messages;
    uint64_t retention, end;
    void *map;
    size_t map_size, touched;
};

static bool check(const struct journal *journal, int code, struct error *error)
{
    if (code == ENOSPC || code == EDQUOT)
        return fail(error,
                    "the disk of %s is full\n  free some space, lower --store-retention, or choose another --store-dir",
                    journal->folder);
    /* LMDB reports a short write with this code, and a short write is the first sign of a full disk. */
    if (code == EIO)
        return fail(error,
                    "the disk of %s is full or failing\n  free some space, lower --store-retention, or choose another "
                    "--store-dir",
                    journal->folder);
    return code == 0 ||
           fail(error, "cannot use the store in %s: %s\n  remove that folder, or choose another --store-dir",
                journal->folder, mdb_strerror(code));
}

/* LMDB does not tell where it has mapped its file. */
static void find_map(struct journal *journal)
{
    FILE *maps = fopen("/proc/self/maps", "re");
    for (char line[PATH_MAX + 128], *end; maps && fgets(line, sizeof line, maps);) {
        if (!strstr(line, "/data.mdb"))
            continue;
        uintptr_t from = strtoull(line, &end, 16);
        journal->map = (void *)from; /* NOLINT(performance-no-int-to-ptr) */
        journal->map_size = strtoull(end + 1, NULL, 16) - from;
    }
    if (maps)
        fclose(maps);
}

/* Pages that were read would stay resident, and the process would grow with its file. The kernel keeps them cached. */
static void note_touch(struct journal *journal, size_t bytes)
{
    journal->touched += bytes + BYTES_A_TOUCH;
    if (journal->touched < MOST_BYTES_MAPPED || !journal->map)
        return;
    madvise(journal->map, journal->map_size, MADV_DONTNEED);
    journal->touched = 0;
}

static int finish(MDB_txn *transaction, int code)
{
    if (code == 0)
        return mdb_txn_commit(transaction);
    mdb_txn_abort(transaction);
    return code;
}

static int claim_for_run(struct journal *journal, MDB_txn *transaction, uint64_t run_id)
{
    MDB_dbi facts;
    MDB_val key = {3, "run"}, value;
    int code = mdb_dbi_open(transaction, "facts", MDB_CREATE, &facts);
    if (code || (mdb_get(transaction, facts, &key, &value) == 0 && value.mv_size == sizeof run_id &&
                 memcmp(value.mv_data, &run_id, sizeof run_id) == 0))
        return code;
    code = mdb_drop(transaction, journal->messages, 0);
    return code ? code : mdb_put(transaction, facts, &key, &(MDB_val){sizeof run_id, &run_id}, 0);
}

static int find_end(struct journal *journal, MDB_txn *transaction)
{
    MDB_cursor *cursor;
    MDB_val key;
    int code = mdb_cursor_open(transaction, journal->messages, &cursor);
    if (code)
        return code;
    if (mdb_cursor_get(cursor, &key, NULL, MDB_LAST) == 0 && key.mv_size == sizeof journal->end)
        memcpy(&journal->end, key.mv_data, sizeof journal->end);
    journal->end = be64toh(journal->end);
    mdb_cursor_close(cursor);
    return 0;
}

/* The folder's lock keeps other processes out, and one thread uses it. Without MDB_WRITEMAP a full disk is an error,
 * and not a signal. The map is address space only; it leaves room for the free pages between chunks. */
static int start(struct journal *journal, const ddsweep_Persist *config, uint64_t run_id)
{
    MDB_txn *transaction;
    unsigned flags = MDB_NOLOCK | MDB_NOMEMINIT;
    if (!config)
        flags |= MDB_RDONLY;
    else if (!config->sync)
        flags |= MDB_NOSYNC;
    int code = mdb_env_create(&journal->environment);
    if (!code)
        code = mdb_env_set_maxdbs(journal->environment, 2);
    if (!code)
        code = mdb_env_set_mapsize(journal->environment, round_up(4 * journal->retention + (512 << 20), 1 << 20));
    if (!code)
        code = mdb_env_open(journal->environment, journal->folder, flags, 0644);
    if (!code)
        code = mdb_txn_begin(journal->environment, NULL, config ? 0 : MDB_RDONLY, &transaction);
    if (code)
        return code;
    code = mdb_dbi_open(transaction, "messages", config ? MDB_CREATE : 0, &journal->messages);
    if (!code && config)
        code = claim_for_run(journal, transaction, run_id);
    return finish(transaction, code ? code : find_end(journal, transaction));
}

/* LMDB frees its copy of every chunk at each commit. Given back to the kernel, it would all be faulted in again. */
static void keep_freed_memory(void)
{
    mallopt(M_MMAP_THRESHOLD, 8 << 20);
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
}

struct journal *journal_open(const char *folder, const ddsweep_Persist *config, uint64_t run_id, struct error *error)
{
    struct journal *journal = allocate(sizeof *journal);
    TEXT_COPY(journal->folder, folder);
    journal->retention = config ? config->retention : 0;
    bool durable = config && config->sync;
    if (!check(journal, start(journal, config, run_id), error) || (durable && !store_folder_sync(folder, error))) {
        journal_close(journal);
        return NULL;
    }
    keep_freed_memory();
    find_map(journal);
    note_touch(journal, MOST_BYTES_MAPPED);
    return journal;
}

void journal_close(struct journal *journal)
{
    if (journal && journal->environment)
        mdb_env_close(journal->environment);
    free(journal);
}

uint64_t journal_end(const struct journal *journal)
{
    return journal->end;
}

/* Before a write, so that the newest group is kept whatever its size. */
static int drop_oldest(struct journal *journal, MDB_txn *transaction, MDB_cursor *cursor)
{
    for (;;) {
        MDB_stat use;
        MDB_val key;
        int code = mdb_stat(transaction, journal->messages, &use);
        if (code ||
            (use.ms_branch_pages + use.ms_leaf_pages + use.ms_overflow_pages) * use.ms_psize <= journal->retention)
            return code;
        code = mdb_cursor_get(cursor, &key, NULL, MDB_FIRST);
        if (!code)
            code = mdb_cursor_del(cursor, 0);
        if (code)
            return code;
        note_touch(journal, 0);
    }
}

static int put_chunks(MDB_cursor *cursor, const uint8_t *records, size_t length, uint64_t *end)
{
    int code = 0;
    for (size_t from = 0, to = 0; from < length && !code; from = to) {
        if (record_at(records, from)->end <= *end) {
            to += record_length(record_at(records, from)->size);
            continue;
        }
        for (; to < length && to - from < STORE_CHUNK_BYTES; to += record_length(record_at(records, to)->size))
            *end = record_at(records, to)->end;
        uint64_t key = htobe64(*end);
        code = mdb_cursor_put(cursor, &(MDB_val){sizeof key, &key}, &(MDB_val){to - from, (void *)(records + from)},
                              MDB_APPEND);
    }
    return code;
}

bool journal_append(struct journal *journal, const uint8_t *records, size_t length, struct error *error)
{
    MDB_txn *transaction;
    MDB_cursor *cursor;
    uint64_t end = journal->end;
    if (!check(journal, mdb_txn_begin(journal->environment, NULL, 0, &transaction), error))
        return false;
    int code = mdb_cursor_open(transaction, journal->messages, &cursor);
    if (!code)
        code = drop_oldest(journal, transaction, cursor);
    if (!code)
        code = put_chunks(cursor, records, length, &end);
    if (!check(journal, finish(transaction, code), error))
        return false;
    journal->end = end;
    note_touch(journal, 4 * length);
    return true;
}

/* A slow stream leaves a chunk for each message, and a round trip for each would make recovery slow too. */
static int copy_chunks(MDB_cursor *cursor, uint64_t position, uint8_t *to, size_t capacity, size_t *length)
{
    uint64_t after = htobe64(position + 1);
    MDB_val key = {sizeof after, &after}, chunk;
    int code = mdb_cursor_get(cursor, &key, &chunk, MDB_SET_RANGE);
    for (; !code && chunk.mv_size <= capacity - *length; code = mdb_cursor_get(cursor, &key, &chunk, MDB_NEXT)) {
        memcpy(to + *length, chunk.mv_data, chunk.mv_size);
        *length += chunk.mv_size;
    }
    if (code && code != MDB_NOTFOUND)
        return code;
    return *length > 0 && records_are_sound(to, *length, SAMPLE_MAX_SIZE) ? 0 : MDB_CORRUPTED;
}

bool journal_read(struct journal *journal, uint64_t position, uint8_t *to, size_t capacity, size_t *length,
                  struct error *error)
{
    MDB_txn *transaction;
    MDB_cursor *cursor;
    *length = 0;
    if (position >= journal->end)
        return true;
    if (!check(journal, mdb_txn_begin(journal->environment, NULL, MDB_RDONLY, &transaction), error))
        return false;
    int code = mdb_cursor_open(transaction, journal->messages, &cursor);
    if (!code) {
        code = copy_chunks(cursor, position, to, capacity, length);
        mdb_cursor_close(cursor);
    }
    mdb_txn_abort(transaction);
    note_touch(journal, *length);
    return check(journal, code, error);
}
