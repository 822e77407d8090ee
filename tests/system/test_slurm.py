"""Which processes count as ranks of a job, and what they say of it. The variables are those that srun sets."""
import re

import pytest

from harness import check_complete

SHORT = "latency --sizes 16 --num-iter 20"
STEP = ["SLURM_JOB_ID=7", "SLURM_STEP_NUM_TASKS=2", "SLURM_STEP_NUM_NODES=1", "SLURM_STEP_NODELIST=here"]
PTY = ["SLURM_PTY_PORT=40000", "SLURM_PTY_WIN_COL=80", "SLURM_PTY_WIN_ROW=24"]
# What the task itself is. Job control, as in an interactive shell, gives each command a process group of its own.
INTERACTIVE_SHELL = ["bash", "-c", 'set -m; SLURM_TASK_PID=$$ "$@"; exit $?', "task"]
SCRIPT = ["bash", "-c", 'SLURM_TASK_PID=$$ "$@"; exit $?', "task"]
DDSWEEP_ITSELF = ["bash", "-c", 'SLURM_TASK_PID=$$ exec "$@"', "task"]


def task(rank, *variables, program=DDSWEEP_ITSELF):
    return ["env", *STEP, f"SLURM_PROCID={rank}", *variables, *program]


@pytest.mark.parametrize("plug_in", [[], ["PMI_RANK=0", "PMI_SIZE=2"]])
def test_an_interactive_shell_is_no_rank(lab, plug_in):
    run = lab.run(f"{SHORT} --timeout 3", 0, "interactive shell of Slurm job 7", "srun",
                  wrapper=task(0, *PTY, *plug_in, program=INTERACTIVE_SHELL))
    check_complete(run.result, [16], 20)


def test_an_interactive_shell_can_repeat_a_test_and_run_a_plan(lab):
    shell = task(0, *PTY, program=INTERACTIVE_SHELL)
    assert lab.run(f"{SHORT} --repeat 2", wrapper=shell).result["repetitions"] == 2
    lab.write("plan.xml", '<plan format="1"><test command="latency"/></plan>')
    assert "ddsweep latency" in lab.run("run plan.xml --dry-run", wrapper=shell).out


@pytest.mark.parametrize("program", [DDSWEEP_ITSELF, SCRIPT])
def test_tasks_with_a_terminal_are_ranks_still(lab, program):
    """As under `srun --pty ddsweep`, or an srun that was typed in an interactive shell."""
    runs = [lab.start(SHORT, wrapper=task(rank, *PTY, program=program)) for rank in range(2)]
    runs[1].ends()
    check_complete(runs[0].ends(0, "rank 0 of 2 in Slurm job 7").result, [16], 20)
    assert "20 messages received" in runs[1].out


@pytest.mark.parametrize("variables", [["PMI_RANK=0", "PMI_SIZE=3", "MPI_LOCALNRANKS=3"],
                                       ["OMPI_COMM_WORLD_RANK=0", "OMPI_COMM_WORLD_SIZE=3"]])
def test_an_mpirun_from_an_interactive_shell_has_ranks(lab, variables):
    lab.run(f"{SHORT} --subscribers 5", 2, "needs 6 ranks", "rank 0 of 3 in an MPI job",
            wrapper=task(0, *PTY, *variables, program=INTERACTIVE_SHELL))


@pytest.mark.parametrize("line, rank, code, cause", [
    (f"{SHORT} --timeout 0.3", 0, 1, "did not join"),
    (f"{SHORT} --timeout 0.3", 1, 1, "no publisher answered"),
    ("market --timeout 0.3", 1, 1, "no provider"),
    (f"{SHORT} --subscribers 4", 0, 2, "needs 5 ranks"),
    (f"{SHORT} --repeat 2", 0, 2, "--repeat"),
    (f"{SHORT} --secure sign", 0, 2, "throwaway credentials"),
    (f"{SHORT} --transport null", 0, 2, "nothing to place")])
def test_a_rank_that_fails_names_its_job_and_the_way_out(lab, line, rank, code, cause):
    lab.run(line, code, cause, f"rank {rank} of 2 in Slurm job 7", "env -u SLURM_PROCID ddsweep", wrapper=task(rank))


def test_the_way_out_works(lab):
    job = task(0, "PMI_RANK=0", "PMI_SIZE=2", "OMPI_COMM_WORLD_RANK=0", "OMPI_COMM_WORLD_SIZE=2")
    way_out = re.search(r"(env -u .*) ddsweep", lab.run(f"{SHORT} --subscribers 2", 2, wrapper=job).err)[1]
    run = lab.run(f"{SHORT} --subscribers 2", wrapper=job + way_out.split())
    check_complete(run.result, [16], 20, subscribers=2)
