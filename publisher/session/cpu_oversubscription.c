#include "publisher/session/cpu_oversubscription.h"

#include "base/os/cpu.h"
#include "base/os/host.h"

#include <sys/param.h>

struct spinner {
    struct label host, boot_id;
    cpu_set_t cpus;
};

static size_t list_spinners(const struct roster *roster, const struct link_config *link, struct spinner *spinners)
{
    size_t count = 0, connections = MAX(link->connections, 1);
    size_t polls = roster->config->middleware.receive == RECEIVE_POLL, spins = link->wait == WAIT_SPIN;
    /* A stream has a sending thread too. It always yields, so it matters only beside a receiver that does not. */
    for (size_t thread = 0; thread < (spins + polls + (spins && link->streaming)) * connections; thread++)
        spinners[count++] = (struct spinner){host_name(), host_boot_id(), cpu_allowed()};
    for (uint32_t cookie = link->first_cookie; cookie <= link->last_cookie; cookie++) {
        const ddsweep_Join *join = &roster->members[cookie].join;
        struct spinner spinner;
        TEXT_COPY(spinner.host.text, join->host);
        TEXT_COPY(spinner.boot_id.text, join->boot_id);
        _Static_assert(sizeof spinner.cpus == sizeof join->cpus, "one bit for each CPU that a cpu_set_t can hold");
        memcpy(&spinner.cpus, join->cpus, sizeof spinner.cpus);
        size_t its_spins = join->wait[0] ? text_is(join->wait, "spin") : spins;
        for (size_t thread = 0; thread < (its_spins + polls) * connections; thread++)
            spinners[count++] = spinner;
    }
    return count;
}

/* Counts the spinning threads that can run only on CPUs of this one, itself included. */
static int count_competitors(const struct spinner *spinner, const struct spinner *all, size_t count)
{
    int competitors = 0;
    for (const struct spinner *other = all; other < all + count; other++) {
        cpu_set_t shared;
        CPU_AND(&shared, &spinner->cpus, &other->cpus);
        competitors += text_is(spinner->boot_id.text, other->boot_id.text) && CPU_EQUAL(&shared, &other->cpus);
    }
    return competitors;
}

bool cpu_oversubscription_check(const struct roster *roster, const struct link_config *link)
{
    struct spinner spinners[3 * (MAX_SUBSCRIBERS + 1)]; /* three for each of a domain's ports */
    size_t count = list_spinners(roster, link, spinners);
    for (const struct spinner *spinner = spinners; spinner < spinners + count; spinner++) {
        int threads = count_competitors(spinner, spinners, count), cores = CPU_COUNT(&spinner->cpus);
        if (!spinner->boot_id.text[0] || cores == 0 || threads <= cores)
            continue;
        notes_add(roster->warnings,
                  "give each process its own cores with --cpus, or use --wait block%s, because %d spinning "
                  "threads share %d core%s on %s, so they take turns and the figures show the scheduler",
                  roster->config->middleware.receive == RECEIVE_POLL ? " and --receive waitset" : "", threads, cores,
                  plural((unsigned)cores), spinner->host.text);
        return true;
    }
    return false;
}
