"""It never hangs: each fault ends the run, with its cause and its cure."""
import os
import signal
import time

import pytest

from harness import ENDLESS, await_traffic, leftovers, needs_namespaces, processes, wait_until

# The first size ends quickly, and the second would take hours.
SLOW_SECOND = "--sizes 16,4M --num-iter 5000 --reliable"


def test_a_subscriber_that_never_comes_is_named_within_the_timeout(lab):
    present = lab.start("subscriber --cookie 2")
    present.await_text("waiting")
    start = time.monotonic()
    run = lab.run("publisher --subscribers 2 --timeout 4", 1, "subscriber 1 of 2 did not join within 4 s",
                  "found cookie 2", "ddsweep subscriber --domain-id 88 --cookie 1 --noecho")
    assert 4 <= time.monotonic() - start < 25  # the default would be 30
    assert run.result["status"] == "failed"
    present.ends(1, "did not join")


@pytest.mark.parametrize("options", ["", "--peer shmem://"])
def test_a_subscriber_without_a_publisher_gives_up(lab, options):
    lab.run(f"subscriber --timeout 500ms {options}", 1, "no publisher answered within 500 ms", "ddsweep publisher")


@pytest.mark.parametrize("victim", [0, 1])
@pytest.mark.parametrize("transport", ["udp", "shmem"])
def test_finished_rows_outlive_a_subscriber(lab, transport, victim):
    subscribers = [lab.start("subscriber --noecho"), lab.start("subscriber --cookie 2")]
    lab.write("base.json", '{"format": 1, "test": "latency", "rows": [%s]}' % ",".join(
        '{"size_bytes": %d, "reliability": "reliable", "subscriber_count": 1, "round_trip_ns": {"p50": 2}}' % size
        for size in (16, 4 << 20)))
    publisher = lab.start(f"publisher --subscribers 2 --transport {transport} {SLOW_SECOND} --timeout 5 "
                          "--baseline base.json")
    publisher.await_row(16)
    subscribers[victim].signal(signal.SIGKILL)
    result = publisher.ends(1, f"subscriber {victim + 1}").result
    assert result["status"] == "failed" and result["rows"][0]["received"] == 5000
    assert [row["complete"] for row in result["rows"]] in ([True], [True, False])
    assert "incomplete" in publisher.out
    subscribers[1 - victim].ends(1, "the publisher ended the test")


def test_a_best_effort_listener_that_dies_is_noticed_during_a_long_step(lab):
    listener, echoer = lab.start("subscriber --noecho"), lab.start("subscriber --cookie 2")
    publisher = lab.start(f"publisher --subscribers 2 --sizes 16 {ENDLESS} --timeout 4")
    await_traffic(echoer.pid)
    listener.signal(signal.SIGKILL)
    publisher.ends(1, "subscriber 1 of 2", "silent for 4 s", "--timeout")
    echoer.ends(1)


def test_a_whole_test_notices_a_dead_subscriber_at_once(lab):
    run = lab.start(f"latency {SLOW_SECOND} --timeout 1h")
    run.await_row(16)
    os.kill(run.child("subscriber"), signal.SIGKILL)
    assert run.ends(1, "subscriber 1 of 1 died", "SIGKILL").result["rows"][0]["complete"]
    assert not leftovers()


@pytest.mark.parametrize("transport", ["udp", "shmem"])
def test_subscribers_leave_when_the_publisher_dies(lab, transport):
    publisher = lab.start(f"publisher --transport {transport} {SLOW_SECOND}")
    subscriber = lab.start("subscriber --timeout 5")
    publisher.await_row(16)
    publisher.signal(signal.SIGKILL)
    subscriber.ends(1, "the publisher", "silent for 5 s")
    # The publisher may die holding one of iceoryx's locks.
    assert "Test failed: " in subscriber.out or (transport == "shmem" and "gave up closing" in subscriber.err)


@needs_namespaces
def test_a_close_that_hangs_does_not_hide_the_cause(lab):
    publisher = lab.start(f"publisher --transport shmem {SLOW_SECOND}")
    subscriber = lab.start("subscriber --timeout 5")
    publisher.await_row(16)
    roudi, = [pid for pid, _, argv in processes() if argv[0].endswith("iox-roudi")]
    os.kill(roudi, signal.SIGSTOP)
    publisher.signal(signal.SIGKILL)
    try:
        subscriber.ends(1, "silent for 5 s", "gave up")
    finally:
        os.kill(roudi, signal.SIGCONT)


def test_a_subscriber_of_a_dead_run_does_not_join_the_next(lab):
    first, stale = lab.start(f"publisher {SLOW_SECOND}"), lab.start("subscriber --timeout 1h")
    first.await_row(16)
    first.signal(signal.SIGKILL)
    first.ends(-signal.SIGKILL)
    second, fresh = lab.start("publisher --sizes 16 --num-iter 100"), lab.start("subscriber")
    stale.ends(1, "another has taken its place")
    assert second.ends().result["subscribers"][0]["received"] == 100
    fresh.ends()


@pytest.mark.parametrize("publisher, subscribers, phrases", [
    ("--subscribers 2", ["--cookie 2", "--cookie 2"], ["duplicate cookie 2", "its own --cookie"]),
    ("--subscribers 2", ["--noecho", "--cookie 3"], ["cookie 3", "out of range", "--subscribers"]),
    ("--subscribers 2", ["--noecho", "--cookie 2 --noecho"], ["no subscriber echoes", "without --noecho"]),
    ("--subscribers 2", ["", "--cookie 2"], ["more than one subscriber echoes", "--noecho"]),
    ("--subscribers 2", ["", "--cookie 2 --noecho"], ["must be the highest cookie"]),
    ("", ["-reliable"], ["disagree on reliability", "best-effort"]),
    ("-reliable", ["--reliability best-effort"], ["disagree on reliability"]),
    ("-transport 1", ["-transport 2 -peer shmem://"], ["disagree on the transport", "udp", "shmem"]),
    ("-transport 2", ["-transport 8"], ["disagree on the transport", "udp6"]),
    ("", ["-mcast_rcv_addr 225.1.1.1"], ["disagree on the transport", "multicast"]),
    ("--history 4", ["--history 9"], ["disagree on history depth"]),
])
def test_ends_that_do_not_fit_all_say_why(lab, publisher, subscribers, phrases):
    others = [lab.start(f"subscriber {options}") for options in subscribers]
    for subscriber in others:
        subscriber.await_text("waiting")
    assert lab.run(f"publisher {publisher}", 1, *phrases).result["rows"] == []
    for subscriber in others:
        subscriber.ends(1, phrases[0])


def test_a_latecomer_is_turned_away_and_the_test_goes_on(lab):
    publisher, subscriber = lab.start(f"publisher {SLOW_SECOND}"), lab.start("subscriber")
    publisher.await_row(16)
    lab.run("subscriber", 1, "turned this subscriber away", "duplicate cookie 1")
    lab.run("publisher", 1, "domain 88 is in use", "--domain-id")
    subscriber.signal(signal.SIGINT)
    publisher.ends(1, "subscriber 1 of 1 left: interrupted")
    subscriber.ends(130)


@pytest.mark.parametrize("transport", ["udp", "shmem"])
def test_ctrl_c_saves_what_was_measured_and_leaves_nothing(lab, transport):
    run = lab.start(f"latency --transport {transport} --sizes 16 {ENDLESS} --warmup 0 --samples raw.csv")
    await_traffic(run.child("subscriber"))
    os.killpg(run.pid, signal.SIGINT)
    result = run.ends(130).result
    assert not leftovers()
    row, = result["rows"]
    assert (result["status"], row["complete"]) == ("interrupted", False) and "incomplete" in run.out
    assert 0 < row["received"] == len((lab.folder / "raw.csv").read_text().splitlines()) - 1
    lab.run(f"latency --transport {transport} --sizes 16 --num-iter 10")


@needs_namespaces
@pytest.mark.parametrize("whom", ["launcher", "publisher"])
@pytest.mark.parametrize("transport", ["udp", "shmem"])
def test_sigkill_leaves_nothing_and_the_next_run_works(lab, transport, whom):
    run = lab.start(f"latency --transport {transport} --subscribers 2 --sizes 16 {ENDLESS} --timeout 1h")
    await_traffic(run.child("publisher"))
    os.kill(run.pid if whom == "launcher" else run.child("publisher"), signal.SIGKILL)
    run.ends(-signal.SIGKILL if whom == "launcher" else 1)
    wait_until(lambda: not leftovers(), "nothing is left")
    assert not [name for name in os.listdir("/tmp") if "iox" in name]
    lab.run(f"latency --transport {transport} --sizes 16 --num-iter 10")
