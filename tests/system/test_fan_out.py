"""Measured one-way times, rotating the echoer, series over N, and paced pings."""
import contextlib
import os
import pathlib
import signal
import time

import pytest

from harness import check_complete, needs_namespaces, shifted_clock, unsanitized, wait_until


def test_a_shared_clock_gives_a_measured_one_way_time_to_every_cookie(lab):
    run = lab.run("latency --reliable --subscribers 3 --sizes 64 --num-iter 500")
    row, = run.result["rows"]
    assert {cookie: each["count"] for cookie, each in row["measured_one_way_ns"].items()} == dict.fromkeys("123", 500)
    for key in ("min", "mean", "max"):
        assert 0 < row["measured_one_way_ns"]["3"][key] < row["round_trip_ns"][key]
    assert "measured:" in run.out and "derived:" in run.out


@needs_namespaces
def test_another_clock_never_gives_a_measured_time(lab):
    shifted = shifted_clock()
    subscribers = [lab.start("subscriber --noecho"), lab.start("subscriber --cookie 2", wrapper=shifted)]
    result = lab.run("publisher --subscribers 2 --sizes 64 --num-iter 100").result
    check_complete(result, [64], 100, subscribers=2)
    assert list(result["rows"][0]["measured_one_way_ns"]) == ["1"]
    for subscriber in subscribers:
        subscriber.ends()


@unsanitized
def test_rotation_finds_the_slow_subscriber(lab):
    lab.write("slow.c", "#include <sys/syscall.h>\n#include <unistd.h>\n"
                        "long send(int s, const void *b, unsigned long n, int f)"
                        "{ usleep(30000); return syscall(SYS_sendto, s, b, n, f, 0, 0); }")
    lab.sh("cc -shared -fPIC -o slow.so slow.c", cwd=lab.folder)
    subscribers = [lab.start(f"subscriber --cookie {cookie}", wrapper=["env", "LD_PRELOAD=./slow.so"] * (cookie == 2))
                   for cookie in (1, 2, 3)]
    run = lab.run("publisher --transport raw-udp --subscribers 3 --rotate-echoer --sizes 16 --num-iter 21")
    assert [row["echoer_cookie"] for row in run.result["rows"]] == [1, 2, 3]
    assert run.result["slowest_echoer"] == 2 and "the slowest is subscriber 2" in run.out
    for subscriber in subscribers:
        assert "63 messages received, 21 replies" in subscriber.ends().out


def test_a_series_subtracts_the_return_leg_throughout(lab):
    run = lab.run("latency --reliable --subscribers 1,2,4 --sizes 16 --num-iter 200")
    rows, (baseline,) = run.result["rows"], run.result["baseline"]
    assert [(row["subscriber_count"], row["echoer_cookie"]) for row in rows] == [(1, 1), (2, 2), (4, 4)]
    for row in rows:
        assert row["one_way_ns"]["max"] == row["round_trip_ns"]["max"] - baseline["round_trip_ns"]["p50"] / 2
    assert [each["received"] for each in run.result["subscribers"]] == [600, 400, 200, 200]
    assert "Latency against fan-out" in run.out


@pytest.mark.parametrize("transport", ["udp", "udp --reliable", "shmem --reliable", "iceoryx --reliable", "ring",
                                       "raw-udp", "raw-tcp"])
def test_paced_pings_keep_their_schedule(lab, transport):
    start = time.monotonic()
    result = lab.run(f"latency --transport {transport} --rate 200 --sizes 64 --num-iter 200 --warmup 0").result
    assert time.monotonic() - start > 0.995
    check_complete(result, [64], 200)
    row, = result["rows"]
    assert row["service_ns"]["mean"] <= row["round_trip_ns"]["mean"]
    assert row["one_way_ns"]["p50"] == row["service_ns"]["p50"] / 2


def await_paced_pings(run):
    """Returns the publisher's id once its sending thread has run for 20 ms, which only sending explains."""
    publisher = run.child("publisher")

    def sending_ns():
        for thread in pathlib.Path(f"/proc/{publisher}/task").iterdir():
            with contextlib.suppress(OSError):
                if (thread / "comm").read_text() == "send\n":
                    return int((thread / "schedstat").read_text().split()[0])
        return 0
    wait_until(lambda: sending_ns() > 20e6, "the pings flow")
    return publisher


def test_a_stalled_publisher_shows_from_the_due_time_and_not_in_the_service_time(lab):
    run = lab.start("latency --rate 1k --sizes 64 --num-iter 10000 --warmup 0 --reliable")
    publisher = await_paced_pings(run)
    os.kill(publisher, signal.SIGSTOP)
    stopped = time.monotonic()
    time.sleep(1)
    os.kill(publisher, signal.SIGCONT)
    stall_ns = (time.monotonic() - stopped) * 1e9
    row, = run.ends().result["rows"]
    # The slowest hundredth is the first 100 ms of the stall's backlog.
    assert stall_ns - 150e6 < row["round_trip_ns"]["p99"] < stall_ns + 100e6
    assert row["round_trip_ns"]["p99"] < row["round_trip_ns"]["max"] - 50e6
    assert row["service_ns"]["p50"] < 10e6 and row["received"] == 10000


@pytest.mark.parametrize("action", ["block", "would-block"])
def test_a_full_ring_blocks_or_returns_as_asked(lab, action):
    run = lab.start(f"latency --transport ring --rate 50k --sizes 8K --num-iter 500k --warmup 0 --when-full {action}")
    echoer = run.child("subscriber")
    await_paced_pings(run)
    os.kill(echoer, signal.SIGSTOP)
    time.sleep(0.3)
    os.kill(echoer, signal.SIGCONT)
    result = run.ends().result
    assert result["rows"][0]["would_block"] > 0 and result["rows"][0]["sent"] == 500000
    assert result["subscribers"][0]["lost"] == (0 if action == "block" else result["rows"][0]["would_block"])
