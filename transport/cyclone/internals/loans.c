#include "transport/cyclone/internals/loans.h"

#include "transport/cyclone/internals/release.h"

#include <dds/ddsi/ddsi_serdata.h>
#include <stdatomic.h>

#if CYCLONE_FROM_11
#include <dds/ddsc/dds_loaned_sample.h>
#else
#include <dds/ddsc/dds_loan_api.h>
#endif

/* These are global because Cyclone's serdata operations take no context argument. */
static struct ddsi_serdata_ops counting_operations;
static const struct ddsi_serdata_ops *own_operations;
static atomic_uint_fast64_t serialized;

static const void *chunk_of(const struct ddsi_serdata *taken)
{
#if CYCLONE_FROM_11
    return taken->loan ? taken->loan->sample_ptr : NULL;
#elif defined(DDS_HAS_SHM)
    return taken->iox_chunk;
#else
    (void)taken;
    return NULL;
#endif
}

dds_return_t loan_take(dds_entity_t reader, struct loan *loan)
{
    dds_sample_info_t info;
    dds_return_t count = dds_takecdr(reader, &loan->held, 1, &info, DDS_ANY_STATE);
    loan->sample = count == 1 && info.valid_data ? chunk_of(loan->held) : NULL;
    return count;
}

void loan_return(struct loan *loan)
{
    ddsi_serdata_unref(loan->held);
}

dds_return_t loan_request(dds_entity_t writer, void **sample)
{
#if CYCLONE_FROM_11
    return dds_request_loan(writer, sample);
#else
    return dds_loan_sample(writer, sample);
#endif
}

bool loans_are_available(dds_entity_t reader)
{
    /* Cyclone 11 deprecates it, but has nothing else that tells a loan of shared memory from one on the heap. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    return dds_is_loan_available(reader);
#pragma GCC diagnostic pop
}

bool loans_share_memory(dds_entity_t endpoint)
{
    return dds_is_shared_memory_available(endpoint);
}

/* A loaned sample that is not copied never comes here, so counting costs the zero-copy path nothing. */
static struct ddsi_serdata *count_and_serialize(const struct ddsi_sertype *type, enum ddsi_serdata_kind kind,
                                                const void *sample)
{
    serialized += kind == SDK_DATA;
    return own_operations->from_sample(type, kind, sample);
}

/* Cyclone asserts here that a sample has one of its own tables, which aborts a build without NDEBUG. So it is given
 * a stand-in. The type has no key, so only the hash tells the two apart. */
static struct ddsi_serdata *make_untyped(const struct ddsi_serdata *sample)
{
    static const uint64_t unread;
    struct ddsi_serdata *key = own_operations->from_sample(sample->type, SDK_KEY, &unread);
    if (!key)
        return NULL;
    key->ops = own_operations;
    key->hash = sample->hash; /* in 0.10.2, that of a sample from shared memory is not that of its key */
    struct ddsi_serdata *untyped = own_operations->to_untyped(key);
    ddsi_serdata_unref(key);
    return untyped;
}

void loans_watch_copies(const struct loan *loan)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    struct ddsi_sertype *type = (struct ddsi_sertype *)loan->held->type;
    pthread_mutex_lock(&lock);
    if (!own_operations) {
        own_operations = type->serdata_ops;
        counting_operations = *own_operations;
        counting_operations.from_sample = count_and_serialize;
        counting_operations.to_untyped = make_untyped;
    }
    pthread_mutex_unlock(&lock);
    /* Release: a thread that is writing sees the whole table, or the old one. */
    __atomic_store_n(&type->serdata_ops, &counting_operations, __ATOMIC_RELEASE);
}

uint64_t loans_copied(void)
{
    return serialized;
}
