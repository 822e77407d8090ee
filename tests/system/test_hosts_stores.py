"""Stores that --hosts, mpirun and srun place."""
import os
import pathlib
import signal

import pytest

from cluster import Cluster
from harness import needs_namespaces, processes, shifted_clock, wait_until
from test_persistence import KNOWN_BYTES, STREAMING, check_intact, check_whole, ranges

pytestmark = needs_namespaces
STREAM = "throughput --persist source --msg-rate 2k"
SHORT = f"{STREAM} --msg-count 400"
LATE = f"{STREAM} --msg-count 1000 --late-join 0.2"


def hosts_of(result):
    return ([each["host"] for each in result["subscribers"]],
            [each["host"] for each in result["persistence"]["stores"]])


def folders_of(result):
    return [pathlib.Path(each["folder"]) for each in result["persistence"]["stores"]]


def kill_store(number):
    """Not the janitor of its folder, which is its child and has the same words."""
    parents = {pid: parent for pid, parent, argv in processes() if argv[1:3] == ["store", f"--store-id={number}"]}
    pid, = (pid for pid, parent in parents.items() if parent not in parents)
    os.kill(pid, signal.SIGKILL)


def slurm_task(rank, size):
    return ["env", f"SLURM_PROCID={rank}", f"SLURM_STEP_NUM_TASKS={size}", "SLURM_STEP_NUM_NODES=1"]


def test_stores_take_the_last_hosts_and_their_temporary_folders_go(lab):
    result = Cluster(lab, 5).serve().run(f"{SHORT} --topics 2").result
    check_whole(result["rows"][0])
    assert hosts_of(result) == (["host2", "host3"], ["host4", "host5"])
    assert not any(folder.parent.exists() for folder in folders_of(result))


def test_too_few_hosts_are_taken_in_turn_and_the_folder_is_kept(lab):
    result = Cluster(lab, 3).serve().run(f"{SHORT} {KNOWN_BYTES} --stores 3 --store-dir 'kept here'").result
    assert hosts_of(result) == (["host2"], ["host3", "host2", "host3"])
    for number in (1, 2, 3):
        stored, = ranges(lab, f"'kept here/store-{number}'")
        assert stored["messages"] == 400
        check_intact(stored)


def test_the_folder_is_judged_on_the_host_of_the_store(lab):
    for name in ("used", "free"):
        (lab.folder / name).mkdir()
    lab.write("used/notes", "")
    swap = "mount --bind used home; mount --bind free used; mount --bind home free"
    cluster = Cluster(lab, 2).serve({1: (swap, [])})
    cluster.run(f"{SHORT} --store-dir used")
    cluster.run(f"{SHORT} --store-dir free --timeout 1h", 1, "store 1 ended before the stream began",
                "store 1 on node2", "holds 'notes'")


def test_a_latecomer_may_be_the_only_subscriber_with_another_clock(lab):
    cluster = Cluster(lab, 2).serve({1: ("", shifted_clock())})
    result = cluster.run(LATE, names="node1,node1,node2").result
    row, = result["rows"]
    check_whole(row)
    assert hosts_of(result)[1] == ["host1"]
    assert [each["cookie"] for each in row["recoveries"] if each["recovered"]] == [2]


@pytest.mark.parametrize("launcher", ["ssh", "mpirun"])
def test_a_stream_outlives_a_killed_store_whose_folder_goes_too(lab, launcher):
    cluster = Cluster(lab, 5).serve()
    line = f"{STREAM} --stores 3 --run-time 2 --write-stats-interval 0.1"
    run = cluster.start(line) if launcher == "ssh" else cluster.mpirun(line)
    run.await_text(STREAMING)
    kill_store(2)
    result = run.ends(0, "store 2 was away").result
    check_whole(result["rows"][0])
    assert hosts_of(result) == (["host2"], ["host3", "host4", "host5"])
    wait_until(lambda: not any(folder.parent.exists() for folder in folders_of(result)), "the folders have gone")


def test_slurm_tasks_place_a_latecomer_and_a_store(lab):
    runs = [lab.start(f"{LATE} --store-dir kept", wrapper=slurm_task(rank, 4)) for rank in range(4)]
    row, = [run.ends() for run in runs][0].result["rows"]
    check_whole(row)
    assert row["recoveries"][0]["recovered"] > 0
    assert "Store 1 took 1000 timed messages" in runs[3].out and (lab.folder / "kept/store-1/data.mdb").exists()


@pytest.mark.parametrize("options, size, needed", [
    ("", 2, 3), ("--stores 3", 4, 5), ("--stores 2 --topics 2", 3, 6), ("--late-join 1", 3, 4),
    ("--subscribers 1", 4, 3)])
def test_the_wrong_number_of_ranks_is_refused(lab, options, size, needed):
    lab.run(f"{SHORT} {options}", 2, f"needs {needed} ranks, and the job has {size}", "for stores", "Slurm",
            wrapper=slurm_task(0, size))


def test_a_stream_without_stores_gives_every_other_rank_to_a_subscriber(lab):
    line = "throughput --persist none --topics 2 --msg-rate 2k --msg-count 100"
    runs = [lab.start(line, wrapper=slurm_task(rank, 3)) for rank in range(3)]
    assert len([run.ends() for run in runs][0].result["subscribers"]) == 2
