#include "tune/remedies.h"

#include "base/number.h"
#include "base/os/host.h"

#include <inttypes.h>
#include <math.h>
#include <sys/param.h>

static const struct remedy polling = {
    "--wait=spin", "Polling",
    "It takes a core in each process while messages flow. Start your application with: ddsweep spin -- COMMAND"};
static const struct remedy shared_memory = {
    "--transport=shmem", "Shared memory",
    "It needs the ends on one host, iox-roudi running, and <SharedMemory><Enable>true</Enable></SharedMemory> in the "
    "file. Measure it with --transport shmem."};

size_t remedies_to_try(const struct workload *workload, bool on_one_host, const struct remedy *list[MAX_REMEDIES])
{
    size_t count = 0;
    if (!workload->spins && !workload->tcp)
        list[count++] = &polling;
    if (on_one_host && (workload->udp || workload->tcp))
        list[count++] = &shared_memory;
    return count;
}

static void add(json_t *result, json_t *text)
{
    json_array_append_new(get(result, FIELD_REMEDIES), json_pack("{so}", FIELD_TEXT->key, text));
}

void remedies_advise(json_t *result, const struct tuning *tuning, const struct remedy *remedy, double score)
{
    const struct confirmation *confirmation = &tuning->search.confirmation;
    const struct figure *goal = &tuning->goal.figure;
    double shift = score - (tuning->search.chosen == START ? confirmation->start_score : confirmation->score);
    if (isnan(shift) && goal->kind == FIGURE_TIME)
        add(result, json_sprintf("%s may help; the budget left no time to try it. %s", remedy->subject, remedy->how));
    else if (shift < -fmax(0.15, 2 * tournament_noise(&tuning->search.tournament)))
        add(result, json_sprintf("%s took %s to %.2f times that with the file alone, in short trials. %s",
                                 remedy->subject, goal->name.text, score_to_ratio(goal, shift), remedy->how));
}

/* Returns whether the kernel gives less than the file asks for. */
static bool advise_buffer(json_t *result, const char *sysctl, uint64_t wanted)
{
    struct label path;
    TEXT_FORMAT(path.text, "/proc/sys/net/core/%s", sysctl);
    uint64_t limit = host_setting(path.text);
    if (!limit || limit >= wanted)
        return false;
    add(result, json_sprintf("The file asks for a socket buffer of %s, and the kernel caps it at %s. Raise that with: "
                             "sysctl -w net.core.%s=%" PRIu64,
                             size_label(wanted).text, size_label(limit).text, sysctl, wanted));
    return true;
}

void remedies_advise_sysctls(json_t *result, const struct tuning *tuning, const json_t *pooled, bool on_this_host)
{
    const json_t *settings = get(result, FIELD_SETTINGS);
    uint64_t receive = knobs_bytes(&tuning->workload, settings, SETTING_RECEIVE_BUFFER);
    uint64_t overflows = drops_in_result(pooled, FIELD_SOCKET_OVERFLOWS),
             broken = drops_in_result(pooled, FIELD_FAILED_REASSEMBLIES);
    bool matters = overflows || json_object_get(settings, SETTING_RECEIVE_BUFFER);
    bool is_capped = on_this_host && matters && advise_buffer(result, "rmem_max", receive);
    if (on_this_host && json_object_get(settings, SETTING_SEND_BUFFER))
        advise_buffer(result, "wmem_max", knobs_bytes(&tuning->workload, settings, SETTING_SEND_BUFFER));
    if (overflows && !is_capped)
        add(result, json_sprintf("%" PRIu64 " datagram%s still overflowed a socket buffer. On each host, allow a "
                                 "larger one, and tune again: sysctl -w net.core.rmem_max=%" PRIu64,
                                 overflows, plural(overflows), MAX(4 * receive, 16 << 20)));
    if (broken)
        add(result, json_sprintf("%" PRIu64 " datagram%s failed IP reassembly, and the pieces of each hold kernel "
                                 "memory for 30 s. On each host, make room for them with: sysctl -w "
                                 "net.ipv4.ipfrag_time=3 net.ipv4.ipfrag_high_thresh=134217728",
                                 broken, plural(broken)));
}
