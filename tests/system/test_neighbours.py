"""Two whole tests at once on one host, told nothing of each other, keep their counts apart."""
import os
import signal

import pytest

from harness import check_complete, leftovers, needs_namespaces, processes
from market import check_market

STEPS = 128  # the longest list that an option takes
ROW = r"^(?: +\d|steady )"


def steps(first, count):
    return [first + step for step in range(count)]


def listed(first, count):
    return ",".join(map(str, steps(first, count)))


class Latency:
    """Each workload runs `rows` steps. Its `mark` goes into its counts, so that no two tests have the same."""

    def __init__(self, rows, mark):
        self.rows, self.mark = rows, mark

    def line(self):
        return f"latency --sizes {listed(16, self.rows)} --num-iter {self.mark} --rate 500"

    def check_row(self, row):
        assert (row["sent"], row["received"], row["round_trip_ns"]["count"]) == (self.mark,) * 3
        assert (row["lost"], row["duplicates"], row["late"]) == (0, 0, 0)
        assert [(each["received"], each["duplicates"]) for each in row["subscribers"]] == [(self.mark, 0)]

    def check_whole(self, result):
        check_complete(result, steps(16, self.rows), self.mark)


class Throughput(Latency):
    def line(self):
        return f"throughput --msg-rate {listed(500, self.rows)} --msg-count {self.mark}"

    def check_row(self, row):
        assert (row["sent"], row["received"], row["lost"], row["duplicates"]) == (self.mark, self.mark, 0, 0)

    def check_whole(self, result):
        assert [row["offered_rate"] for row in result["rows"]] == steps(500, self.rows)


class Stores(Throughput):
    def line(self):
        return super().line() + " --persist source"

    def check_row(self, row):
        super().check_row(row)
        assert row["stable"] == self.mark and [each["messages"] for each in row["stores"]] == [self.mark]


class Market(Latency):
    def line(self):
        return (f"market --hub --verify --item-count {self.mark} --update-rate {listed(500, self.rows)} "
                "--steady-state-time 300ms")

    def check_row(self, row):
        assert row["lost"] == 0
        assert row["phase"] != "startup" or row["requests"] == row["images"] == self.mark
        assert row["phase"] != "steady" or row["sent"] == row["updates"] > 0

    def check_whole(self, result):
        check_market(result, self.mark)


def start(lab, workload, transport, options=""):
    run = lab.start(f"{workload.line()} --transport {transport} {options}")
    run.workload = workload
    return run


def check(run, code):
    result = run.ends(code).result
    finished = [row for row in result["rows"] if row["complete"]]
    assert len(finished) >= 2 and result["path"]["verified"]
    for row in finished:
        run.workload.check_row(row)
    if code == 0:
        run.workload.check_whole(result)


def interrupt_and_check(run):
    """Its second new row began after all that has happened so far."""
    run.await_more(ROW, 2)
    run.signal(signal.SIGINT)
    check(run, 130)


def roudis():
    return [pid for pid, _, argv in processes() if argv[0] == "iox-roudi"]


@pytest.mark.parametrize("long, short, transport, other_transport", [
    *((Latency, Latency, each, each) for each in ("udp", "multicast", "raw-udp", "shmem", "ring")),
    *((Throughput, Throughput, each, each) for each in ("tcp", "raw-tcp", "websocket", "iceoryx")),
    (Stores, Stores, "udp", "udp"),
    (Market, Market, "multicast", "multicast"),
    (Market, Market, "shmem", "shmem"),
    (Market, Market, "raw-tcp", "websocket"),
    (Throughput, Market, "multicast", "udp"),
    (Latency, Stores, "iceoryx", "shmem"),
])
def test_one_test_runs_from_start_to_end_within_another(lab, long, short, transport, other_transport):
    outer = start(lab, long(STEPS, 211), transport)
    outer.await_more(ROW, 1)
    check(start(lab, short(2, 101), other_transport), 0)
    interrupt_and_check(outer)


@pytest.mark.parametrize("workload, transport", [(Latency, "multicast"), (Throughput, "shmem"), (Market, "tcp")])
def test_two_that_start_together_do_not_take_the_same_domain_or_ports(lab, workload, transport):
    runs = [start(lab, workload(STEPS, mark), transport) for mark in (101, 113)]
    for run in runs:
        run.await_more(ROW, 1)
    for run in runs:
        interrupt_and_check(run)


@needs_namespaces
@pytest.mark.parametrize("transport", ["shmem", "iceoryx"])
def test_a_test_finishes_while_another_still_needs_its_roudi(lab, transport):
    first = start(lab, Latency(40, 101), transport, "--timeout 1h")
    first.await_more(ROW, 1)
    subscriber, roudi = first.child("subscriber"), roudis()
    os.kill(first.child("publisher"), signal.SIGSTOP)  # so that it cannot finish before the second has begun
    second = start(lab, Throughput(STEPS, 113), transport)
    second.await_more(ROW, 1)
    assert os.path.exists(f"/proc/{subscriber}")
    os.kill(first.child("publisher"), signal.SIGCONT)
    check(first, 0)
    assert len(roudi) == 1 and roudis() == roudi
    interrupt_and_check(second)
    assert not leftovers()
