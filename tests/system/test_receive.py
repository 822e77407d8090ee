"""--receive: which thread of the application takes the samples."""
import pathlib

import pytest

from harness import check_complete
from market import SMALL, check_market


def thread_names(pid):
    return {(task / "comm").read_text().strip() for task in pathlib.Path(f"/proc/{pid}/task").iterdir()}


@pytest.mark.parametrize("mode", ["waitset", "poll"])
@pytest.mark.parametrize("path", ["udp", "multicast", "tcp", "shmem", "shmem --zero-copy", "udp --wait spin"])
def test_each_mode_carries_a_reliable_sweep(lab, mode, path):
    run = lab.run(f"latency --receive {mode} --transport {path} --reliability reliable --sizes 16,8K --num-iter 300 "
                  "--timeout 60")
    check_complete(run.result, [16, 8192], 300)
    assert run.result["config"]["receive"] == mode and f"receive    {mode}" in run.out


@pytest.mark.parametrize("mode, has_thread", [("listener", False), ("waitset", True), ("poll", True)])
def test_both_ends_take_on_a_thread_of_their_own_unless_they_listen(lab, mode, has_thread):
    run = lab.start(f"throughput --receive {mode} --msg-rate 100 --run-time 1000 --write-stats-interval 100ms")
    run.await_text(r"^ +[\d.]+ +\d+ ")
    assert [("take" in thread_names(run.child(role))) for role in ("publisher", "subscriber")] == [has_thread] * 2


@pytest.mark.parametrize("transport", ["udp", "shmem"])
def test_a_waitset_loses_nothing_of_a_reliable_stream_on_several_topics(lab, transport):
    row = lab.run(f"throughput --receive waitset --transport {transport} --reliability reliable --topics 3 "
                  "--msg-rate 20k --run-time 0.5").result["rows"][0]
    assert row["sent"] > 0 and row["lost"] == 0


@pytest.mark.parametrize("mode", ["waitset", "poll"])
def test_a_fence_does_not_overtake_the_samples_of_other_instances(lab, mode):
    row, = lab.run(f"throughput --receive {mode} --instances 30 --topics 3 --receiver-work 200us --msg-rate max "
                   "--msg-count 600 --warmup 0 --sizes 20k --timeout 60").result["rows"]
    assert (row["sent"], row["received"], row["lost"]) == (600, 600, 0)


def test_market_roles_follow_the_mode(lab):
    check_market(lab.run(f"market {SMALL} --receive waitset --hub").result, 500)


@pytest.mark.parametrize("options, phrase", [
    ("--transport ring", "--receive has no effect on ring"),
    ("--transport shmem --reliability reliable --qos-file q.xml", "would stall under --receive waitset")])
def test_what_cannot_work_is_refused(lab, options, phrase):
    lab.write("q.xml", '<qos_profile name="P"><topic_qos><lifespan><duration><sec>1</sec><nanosec>0</nanosec>'
                       '</duration></lifespan></topic_qos></qos_profile>')
    lab.run(f"latency --receive waitset {options}", 2, phrase)


def test_ends_that_take_differently_are_pointed_out(lab):
    subscriber = lab.start("subscriber --receive waitset")
    lab.run("publisher --sizes 16 --num-iter 20", 0, "takes samples by waitset, and the publisher by listener")
    subscriber.ends(0)
