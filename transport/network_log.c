#include "transport/network_log.h"

#include "base/os/clock.h"

#include <errno.h>
#include <pthread.h>

/* Room for every subscriber on the control port and two others. Beyond that, the longest silent entry is replaced. */
enum { MAX_PARTICIPANTS = 384, MAX_FAILURES = 8 };

/* These are global because most entries come from interposed C library functions, which take no context argument. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct remote_participant participants[MAX_PARTICIPANTS];
static size_t participant_count;
static struct failed_call failures[MAX_FAILURES]; /* the latest first */

static struct remote_participant *entry_for(const struct remote_participant *datagram, uint64_t now_ns)
{
    struct remote_participant *stalest = participants;
    for (struct remote_participant *each = participants; each < participants + participant_count; each++) {
        if (each->port == datagram->port && memcmp(each->guid_prefix, datagram->guid_prefix, GUID_PREFIX_BYTES) == 0)
            return each;
        if (each->last_ns < stalest->last_ns)
            stalest = each;
    }
    struct remote_participant *entry =
        participant_count < MAX_PARTICIPANTS ? &participants[participant_count++] : stalest;
    *entry = *datagram;
    entry->first_ns = now_ns;
    return entry;
}

void network_log_participant(const struct remote_participant *datagram)
{
    uint64_t now_ns = clock_now_ns();
    pthread_mutex_lock(&lock);
    struct remote_participant *entry = entry_for(datagram, now_ns);
    entry->source = datagram->source;
    entry->has_heard_us |= datagram->has_heard_us;
    entry->last_ns = now_ns;
    if (datagram->interface)
        entry->interface = datagram->interface;
    if (address_family(&datagram->announced) != AF_UNSPEC)
        entry->announced = datagram->announced;
    pthread_mutex_unlock(&lock);
}

static bool matches(const struct remote_participant *each, const struct participant_filter *filter)
{
    if (filter->host && !address_same_host(filter->host, &each->source) &&
        !address_same_host(filter->host, &each->announced))
        return false;
    if (filter->announced_port && filter->announced_port != address_port(&each->announced))
        return false;
    if ((filter->has_not_heard_us && each->has_heard_us) || (filter->has_interface && !each->interface))
        return false;
    return (!filter->port || filter->port == each->port) && each->last_ns >= filter->since_ns;
}

bool network_log_find_participant(const struct participant_filter *filter, struct remote_participant *found)
{
    const struct remote_participant *latest = NULL;
    pthread_mutex_lock(&lock);
    for (const struct remote_participant *each = participants; each < participants + participant_count; each++)
        if (matches(each, filter) && (!latest || each->last_ns > latest->last_ns))
            latest = each;
    if (latest)
        *found = *latest;
    pthread_mutex_unlock(&lock);
    return latest != NULL;
}

bool participant_is_behind_nat(const struct remote_participant *remote)
{
    return address_family(&remote->announced) != AF_UNSPEC && !address_same_host(&remote->source, &remote->announced);
}

static bool is_alike(const struct failed_call *a, const struct failed_call *b)
{
    return a->name && text_is(a->name, b->name) && a->cause == b->cause && address_same_host(&a->peer, &b->peer);
}

void network_log_failure(const char *name, int cause, const union address *peer)
{
    if (cause == EAGAIN || cause == EINTR)
        return;
    int saved = errno;
    struct failed_call call = {.name = name, .cause = cause, .last_ns = clock_now_ns()};
    if (peer)
        memcpy(&call.peer, peer, address_length(peer));
    pthread_mutex_lock(&lock);
    size_t replaced = 0;
    while (replaced < MAX_FAILURES - 1 && !is_alike(&failures[replaced], &call))
        replaced++;
    memmove(failures + 1, failures, replaced * sizeof *failures);
    failures[0] = call;
    pthread_mutex_unlock(&lock);
    errno = saved;
}

void network_log_forget_failures(const union address *peer)
{
    size_t kept = 0;
    pthread_mutex_lock(&lock);
    for (size_t i = 0; i < MAX_FAILURES; i++)
        if (address_compare(&failures[i].peer, peer) != 0)
            failures[kept++] = failures[i];
    memset(failures + kept, 0, (MAX_FAILURES - kept) * sizeof *failures);
    pthread_mutex_unlock(&lock);
}

size_t network_log_list_failures(uint64_t since_ns, struct failed_call *calls, size_t capacity)
{
    size_t count = 0;
    pthread_mutex_lock(&lock);
    for (; count < capacity && count < MAX_FAILURES && failures[count].name && failures[count].last_ns >= since_ns;
         count++)
        calls[count] = failures[count];
    pthread_mutex_unlock(&lock);
    return count;
}
