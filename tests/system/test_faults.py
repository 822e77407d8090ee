"""It never hangs: each fault ends the run, with its cause and its cure."""
import os
import re
import signal
import subprocess
import tempfile
import time

import pytest

from harness import ENDLESS, ROOT, await_traffic, leftovers, needs_namespaces, processes, unsanitized, wait_until
from market import UPDATES_FLOW

# The first size ends quickly, and the second would take hours.
SLOW_SECOND = "--sizes 16,4M --num-iter 5000 --reliable"
LADDER = ",".join(str(1000 + step) for step in range(100))


def received_by(subscriber):
    return int(re.search(r"Test failed: (\d+) messages received", subscriber.out)[1])


@pytest.fixture(scope="module")
def doomed(tmp_path_factory):
    """A wrapper for a process that is to die with so many of iceoryx's locks, once a file named `die` exists."""
    library = tmp_path_factory.mktemp("preload") / "die_locked.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", library, ROOT / "tests/chaos/die_locked.c"],
                   check=True)
    return lambda locks: ["env", f"LD_PRELOAD={library}", f"DIE_WITH_LOCKS={locks}"]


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


@pytest.mark.parametrize("role, other", [("publisher", "subscriber"), ("subscriber", "publisher")])
def test_the_command_for_the_missing_end_has_this_ends_port(lab, role, other):
    lab.run(f"{role} --port 15000 --timeout 500ms", 1, f"ddsweep {other} --port 15000")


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
    await_traffic(subscribers[1].pid)
    subscribers[victim].signal(signal.SIGKILL)
    result = publisher.ends(1, f"subscriber {victim + 1}").result
    assert result["status"] == "failed" and result["rows"][0]["received"] == 5000
    assert [row["complete"] for row in result["rows"]] == [True, False]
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
    assert received_by(subscriber) >= 5000


@needs_namespaces
def test_a_close_that_hangs_does_not_hide_the_cause(lab):
    publisher = lab.start(f"publisher --transport shmem {SLOW_SECOND}")
    subscriber = lab.start("subscriber --timeout 5")
    publisher.await_row(16)
    roudi, = [pid for pid, _, argv in processes() if argv[0].endswith("iox-roudi")]
    os.kill(roudi, signal.SIGSTOP)
    publisher.signal(signal.SIGKILL)
    subscriber.ends(1, "silent for 5 s", "gave up")
    wait_until(lambda: not leftovers(), "the keeper has cleared the stopped RouDi away")


@unsanitized
@needs_namespaces
def test_a_publisher_whose_close_hangs_saves_its_rows_and_tells_the_others(lab, doomed):
    listener, echoer = lab.start("subscriber --noecho"), lab.start("subscriber --cookie 2", wrapper=doomed(2))
    publisher = lab.start(f"publisher --subscribers 2 --transport shmem {SLOW_SECOND} --timeout 4 --csv rows.csv")
    publisher.await_row(16)
    lab.write("die", "")
    echoer.ends(-signal.SIGKILL)
    result = publisher.ends(1, "subscriber 2", "gave up closing").result
    assert (result["status"], result["rows"][0]["received"]) == ("failed", 5000)
    assert "subscriber 2" in result["error"] and "gave up closing" in result["error"]
    assert "incomplete" in publisher.out and "5000" in (lab.folder / "rows.csv").read_text()
    listener.ends(1, "the publisher ended the test: subscriber 2")


@unsanitized
@needs_namespaces
def test_a_subscriber_whose_close_hangs_prints_its_counts(lab, doomed):
    publisher = lab.start(f"publisher --transport shmem --sizes 16 {ENDLESS} --warmup 0", wrapper=doomed(2))
    subscriber = lab.start("subscriber --timeout 4")
    await_traffic(subscriber.pid)
    lab.write("die", "")
    publisher.ends(-signal.SIGKILL)
    assert received_by(subscriber.ends(1, "silent for 4 s", "gave up closing")) > 0


@unsanitized
@needs_namespaces
def test_a_consumer_whose_close_hangs_saves_its_totals(lab, doomed):
    provider = lab.start("provider --transport shmem --update-rate 1k", wrapper=doomed(2))
    provider.await_text("waiting")
    consumer = lab.start("consumer --item-count 100 --steady-state-time 1h --write-stats-interval 100ms --timeout 4")
    consumer.await_text(UPDATES_FLOW)
    lab.write("die", "")
    provider.ends(-signal.SIGKILL)
    overall = consumer.ends(1, "silent for 4 s", "gave up closing").result["rows"][-1]
    assert overall["phase"] == "overall" and overall["updates"] > 0


@unsanitized
@needs_namespaces
def test_a_provider_whose_close_hangs_saves_its_totals_and_tells_the_others(lab, doomed):
    provider = lab.start("provider --transport shmem --update-rate 1k --timeout 4")
    provider.await_text("waiting")
    other = lab.start("consumer --item-count 50 --steady-state-time 1h --write-stats-interval 100ms --timeout 60 "
                      "-statsFile other")
    other.await_text(UPDATES_FLOW)
    consumer = lab.start("consumer --item-count 100 --steady-state-time 1h --write-stats-interval 100ms "
                         "--generic-msg-rate 1k", wrapper=doomed(2))
    consumer.await_text(UPDATES_FLOW)
    lab.write("die", "")
    consumer.ends(-signal.SIGKILL)
    overall, = provider.ends(1, "gave up closing").result["rows"]
    assert (overall["phase"], overall["complete"], overall["images"]) == ("overall", False, 150)
    assert overall["updates"] > 0
    other.ends(1, "closed the connection", "gave up closing")


@unsanitized
@needs_namespaces
def test_a_send_that_hangs_on_a_dead_subscribers_lock_is_given_up(lab, doomed):
    host = lab.alone()
    listener = host.start("subscriber --noecho", wrapper=doomed(1))
    echoer = host.start("subscriber --cookie 2")
    publisher = host.start("publisher --test throughput --transport iceoryx --reliability best-effort --subscribers 2 "
                           "--msg-rate 1M,10k --msg-count 1M --timeout 8")
    publisher.await_row(76)
    await_traffic(publisher.pid)
    host.rules("input", "udp dport 29410 drop")  # a goodbye could stop the sender before it meets the lock
    lab.write("die", "")
    listener.signal(signal.SIGINT)
    listener.ends(-signal.SIGKILL)
    result = publisher.ends(1, "gave up waiting for a lock in shared memory").result
    assert result["status"] == "failed" and result["rows"][0]["complete"]
    echoer.ends(1, "the publisher ended the test", "gave up waiting for a lock")


@pytest.mark.parametrize("test, leader", [("throughput --msg-rate", "publisher"),
                                          ("market --item-count 100 --update-rate", "consumer")])
def test_a_stopped_leader_does_not_hold_its_launcher_for_ever(lab, test, leader):
    run = lab.start(f"{test} {LADDER} --run-time 300ms --timeout 4")
    run.await_text(r"^( +76|steady) ")
    os.kill(run.child(leader), signal.SIGSTOP)
    assert run.ends(1, "was stopped for longer than --timeout").result["rows"][0]["complete"]


def test_a_crash_is_named_though_the_test_goes_on(lab):
    run = lab.start(f"throughput --persist receiver --stores 3 --msg-rate {LADDER} --run-time 300ms",
                    env={**os.environ, "ASAN_OPTIONS": "handle_sigfpe=0"})
    run.await_row(76)
    store = run.child("store")
    os.kill(store, signal.SIGFPE)
    wait_until(lambda: not os.path.exists(f"/proc/{store}"), "the store has gone")
    run.signal(signal.SIGINT)
    run.ends(130, "crashed with SIGFPE")


@pytest.mark.parametrize("options", ["--persist source", "--transport tls"])
def test_a_killed_launcher_leaves_no_temporary_folder(lab, options):
    with tempfile.TemporaryDirectory(dir="/var/tmp") as disk:
        run = lab.start(f"throughput {options} --msg-rate {LADDER} --run-time 300ms",
                        env={**os.environ, "TMPDIR": disk})
        run.await_row(76)
        assert os.listdir(disk)
        os.killpg(run.pid, signal.SIGKILL)
        wait_until(lambda: not os.listdir(disk), "the folder has gone")


def test_a_killed_publisher_leaves_no_draft(lab):
    run = lab.start(f"latency {SLOW_SECOND} --samples raw.csv")
    run.await_row(16)
    os.kill(run.child("publisher"), signal.SIGKILL)
    run.ends(1)
    assert not list(lab.folder.glob("raw.csv*"))


@needs_namespaces
@unsanitized  # LeakSanitizer cannot run under strace
def test_a_publisher_killed_while_it_gathers_leaves_no_note(lab):
    run = lab.start("latency --subscribers 8", wrapper=["strace", "-f", "-o", "/dev/null", "-e", "trace=pwrite64",
                                                        "-e", "inject=pwrite64:signal=KILL"])
    run.ends(1, "publisher")
    wait_until(lambda: not leftovers(), "nothing is left")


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
    assert not [name for name in os.listdir("/tmp") if "iox" in name or "roudi" in name]
    lab.run(f"latency --transport {transport} --sizes 16 --num-iter 10")
