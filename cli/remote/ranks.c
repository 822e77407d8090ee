#include "cli/remote/ranks.h"

#include "base/number.h"

#include <stdlib.h>
#include <zlib.h>

static const char *text_in(const char *name)
{
    const char *text = getenv(name);
    return text ? text : "";
}

static uint64_t number_in(const char *name)
{
    uint64_t number;
    return number_parse(text_in(name), UNIT_PLAIN, &number) ? number : 0;
}

void ranks_first_of(const char *list, char *host, size_t capacity)
{
    host[0] = '\0';
    while (*list && *list != ',') {
        bool range = *list == '[';
        size_t length = strcspn(list += range, range ? ",-]" : ",[");
        text_append(host, capacity, "%.*s", (int)length, list);
        list += range ? strcspn(list, "]") : length;
        list += *list == ']';
    }
}

/* An MPI's own word comes first, since mpirun may itself run within a Slurm job. A batch script has SLURM_PROCID too,
 * but only srun's tasks have a step's size. */
struct ranks ranks_read(void)
{
    static const char *const names[][3] = {
        {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"},
        {"PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS"},
        {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", ""}};
    static const char *const jobs[] = {"PMIX_NAMESPACE", "SLURM_JOB_ID"};
    struct ranks ranks = {0};
    for (size_t i = 0; i < COUNT_OF(names) && ranks.size == 0; i++)
        if (getenv(names[i][0]))
            ranks = (struct ranks){number_in(names[i][0]), number_in(names[i][1]),
                                   number_in(names[i][2]) == number_in(names[i][1])};
    const char *launcher = strstr(text_in("OMPI_MCA_orte_hnp_uri"), "tcp://");
    if (launcher) { /* mpirun's own host, which has rank 0 if it is the first in the list */
        TEXT_FORMAT(ranks.first_host, "%.*s", (int)strcspn(launcher + 6, ",:"), launcher + 6);
    } else if (!getenv("OMPI_COMM_WORLD_RANK") && number_in("SLURM_STEP_NUM_TASKS") == ranks.size) {
        ranks_first_of(text_in("SLURM_STEP_NODELIST"), ranks.first_host, sizeof ranks.first_host);
        ranks.one_host |= number_in("SLURM_STEP_NUM_NODES") == 1;
    }
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        ranks.job = crc32(ranks.job, (const Bytef *)text_in(jobs[i]), (uInt)strlen(text_in(jobs[i])));
    ranks.job |= UINT64_C(1) << 32;
    return ranks;
}
