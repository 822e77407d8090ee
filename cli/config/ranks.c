#include "cli/config/ranks.h"

#include "base/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

/* MPI's variables come first, since mpirun may itself run within a Slurm job. A batch script has SLURM_PROCID too, but
 * only srun's tasks have SLURM_STEP_NUM_TASKS. */
static const struct {
    const char *rank, *size, *local_size;
} variables[] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"},
                 {"PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS"},
                 {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", ""}};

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
        list += range;
        size_t length = strcspn(list, range ? ",-]" : ",[");
        text_append(host, capacity, "%.*s", (int)length, list);
        list += range ? strcspn(list, "]") : length;
        list += *list == ']';
    }
}

/* srun can set PMI_RANK too, but only MPICH's mpirun sets MPI_LOCALNRANKS. */
static bool is_slurm_task(void)
{
    return getenv("SLURM_PROCID") && !getenv("OMPI_COMM_WORLD_RANK") && !getenv("MPI_LOCALNRANKS");
}

/* SLURM_PTY_PORT alone does not tell: every task of `srun --pty ddsweep` has it, and so does a step that is started
 * from the shell. But a task, or its script, keeps us in its process group, and an interactive shell does not. */
static bool is_in_interactive_shell(void)
{
    pid_t task = (pid_t)number_in("SLURM_TASK_PID");
    bool belongs_to_task = task > 0 && getpgid(task) == getpgrp();
    return is_slurm_task() && getenv("SLURM_PTY_PORT") && number_in("SLURM_PROCID") == 0 && !belongs_to_task;
}

static struct label name_job(void)
{
    struct label name = {"an MPI job"};
    if (is_slurm_task() && getenv("SLURM_JOB_ID"))
        TEXT_FORMAT(name.text, "Slurm job %s", text_in("SLURM_JOB_ID"));
    else if (is_slurm_task())
        TEXT_COPY(name.text, "a Slurm job");
    return name;
}

struct ranks ranks_read(void)
{
    static const char *const jobs[] = {"PMIX_NAMESPACE", "SLURM_JOB_ID"};
    struct ranks ranks = {.name = name_job()};
    for (size_t i = 0; i < COUNT_OF(variables) && ranks.size == 0; i++) {
        if (!getenv(variables[i].rank))
            continue;
        ranks.rank = number_in(variables[i].rank);
        ranks.size = number_in(variables[i].size);
        ranks.one_host = number_in(variables[i].local_size) == ranks.size;
    }
    ranks.in_shell = ranks.size > 1 && is_in_interactive_shell();
    if (ranks.in_shell)
        ranks.size = 1;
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

void ranks_describe(const struct ranks *ranks, char *text, size_t capacity)
{
    text_format(text, capacity, "this is rank %" PRIu64 " of %" PRIu64 " in %s, where every rank must run this command",
                ranks->rank, ranks->size, ranks->name.text);
    text_append(text, capacity, "\n  to run it by itself instead: env");
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        if (getenv(variables[i].rank))
            text_append(text, capacity, " -u %s", variables[i].rank);
    text_append(text, capacity, " ddsweep ...");
}

void ranks_hint(const struct ranks *ranks, struct error *error)
{
    char text[400];
    ranks_describe(ranks, text, sizeof text);
    error_hint(error, "%s", text);
}
