"""The transports beneath DDS, zero copy, and --explain."""
import pathlib
import re
import signal

import pytest

from harness import (COUNTING_ALLOCATIONS, ENDLESS, await_traffic, check_complete, leftovers, needs_namespaces,
                     unsanitized)

FLOORS = ["iceoryx", "ring", "raw-udp", "raw-udp --mcast-rcv-addr 239.1.1.1", "raw-tcp", "shmem --zero-copy"]


@pytest.mark.parametrize("wait", ["block", "spin"])
@pytest.mark.parametrize("transport", FLOORS)
def test_each_floor_serves_several_subscribers_with_every_byte_checked(lab, transport, wait):
    reliable = "" if "udp" in transport else "--reliable"
    run = lab.run(f"latency --transport {transport} --wait {wait} {reliable} --touch --subscribers 3 "
                  "--sizes 16,19,9000 --num-iter 300")
    check_complete(run.result, [16, 19, 9000], 300, subscribers=3)
    assert "touched: every byte" in run.out


@pytest.mark.parametrize("transport", ["iceoryx", "ring", "raw-tcp", "shmem --zero-copy"])
def test_floors_carry_16_megabytes(lab, transport):
    run = lab.run(f"latency --transport {transport} --touch --sizes 16,16M --num-iter 3 --warmup 1 --timeout 120")
    check_complete(run.result, [16, 16 << 20], 3)


@needs_namespaces
@pytest.mark.parametrize("options", ["raw-udp", "raw-udp --mcast-rcv-addr ff15::7", "raw-tcp"])
def test_sockets_work_across_hosts_on_ipv6(lab, options):
    here, there = lab.hosts(2)
    subscriber = there.start(f"subscriber --peer {here.address6}")
    run = here.run(f"publisher --peer {there.address6} --transport {options} --sizes 16,5000 --num-iter 100")
    check_complete(run.result, [16, 5000], 100)
    subscriber.ends()


def test_null_stays_in_one_process(lab):
    run = lab.start(f"latency --transport null --sizes 16 {ENDLESS}")
    await_traffic(run.pid)
    assert not any(path.read_text() for path in pathlib.Path(f"/proc/{run.pid}/task").glob("*/children"))
    run.signal(signal.SIGINT)
    assert run.ends(130).result["rows"][0]["received"] > 1000 and "not touched" in run.out


@needs_namespaces
def test_the_rings_segment_is_private_and_gone_after_a_crash(lab):
    publisher, subscriber = lab.start(f"publisher --transport ring {ENDLESS}"), lab.start("subscriber")
    await_traffic(subscriber.pid)
    segment, = pathlib.Path("/proc/sysvipc/shm").read_text().splitlines()[1:]
    assert segment.split()[2].endswith("600")
    for process in (publisher, subscriber):
        process.signal(signal.SIGKILL)
        process.ends(-signal.SIGKILL)
    assert not leftovers()


@needs_namespaces
def test_touch_catches_a_damaged_byte(lab):
    host = lab.alone()
    host.rules("output", "udp dport 29531 udp length 708 @th,4000,16 set 0 udp checksum set 0")
    host.run("latency --transport raw-udp --sizes 700 --num-iter 100")
    host.run("latency --transport raw-udp --sizes 700 --num-iter 100 --touch", 1, "other bytes than were sent")


@needs_namespaces
def test_duplicates_are_counted_and_not_timed(lab):
    here, there = lab.hosts(2)
    there.sh("nft -f -", input="table ip copy {\nchain out {\ntype filter hook output priority 0\n"
                               f"udp length 708 dup to {here.address}\n}}\n}}\n")
    subscriber = there.start(f"subscriber --peer {here.address}")
    result = here.run(f"publisher --peer {there.address} --transport raw-udp --sizes 700 --num-iter 500").result
    check_complete(result, [700], 500)
    assert result["rows"][0]["duplicates"] >= 500
    subscriber.ends()


@pytest.mark.parametrize("options, floor, absent", [
    ("--transport udp --reliable", "raw-udp", []),
    ("--transport multicast --subscribers 2", "raw-udp", []),
    ("--transport shmem --wait spin", "ring", ["wake_up"]),
    ("--transport raw-tcp", "raw-tcp", ["middleware"]),
])
def test_explain_divides_the_median_and_ends_with_a_command_that_runs(lab, options, floor, absent):
    run = lab.run(f"latency --explain {options} --sizes 16,4K --num-iter 502 --samples raw.csv")
    check_complete(run.result, [16, 4096], 502, subscribers=len(run.result["subscribers"]))
    for row in run.result["rows"]:
        parts = row["explain"]
        assert [key for key, part in parts.items() if part is None] == absent and parts["path"]["transport"] == floor
        assert sum(part["ns"] for part in parts.values() if part) == row["round_trip_ns"]["p50"]
    lines = (lab.folder / "raw.csv").read_text().splitlines()[1:503]
    assert sorted(int(line.split(",")[1]) for line in lines) == list(range(502))
    command = run.out.splitlines()[-1].strip()
    assert command == run.result["advice"]["command"] and "--explain" not in command
    lab.run(command.removeprefix("ddsweep "))


@unsanitized
@pytest.mark.parametrize("options", ["udp", "shmem", "iceoryx", "ring", "ring --rate 200k", "raw-udp", "raw-tcp",
                                     "null"])
def test_the_hot_path_allocates_nothing(lab, options):
    def allocations(count):
        ends = [lab.start(f"publisher --transport {options} --touch --sizes 300 --num-iter {count}",
                          wrapper=COUNTING_ALLOCATIONS)]
        ends += [lab.start("subscriber", wrapper=COUNTING_ALLOCATIONS)] if options != "null" else []
        counts = [re.search(r"allocations: (\d+) (\d+)", end.ends().err).groups() for end in ends]
        return [sum(map(int, column)) for column in zip(*counts)]

    (few, own_few), (many, own_many) = allocations(1000), allocations(41000)
    assert 0 < own_few and own_many - own_few < 20
    if options in ("udp", "shmem"):
        assert many - few > 40000  # Cyclone allocates for each sample, which shows that the count works
    else:
        assert many - few < 4000  # the control channel's discovery varies a little
