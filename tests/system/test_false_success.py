"""A run that measured nothing, miscounted, fell behind or could not say what it found does not pass for a success."""
import os
import signal

import pytest

from harness import ROOT, needs_namespaces, shifted_clock, unsanitized, wait_until

SAVED = f"'{ROOT}/tests/data/latency-format-1.json'"
BRIEF = {"latency": "latency --sizes 16 --num-iter 100 --timeout 60",
         "throughput": "throughput --msg-rate 1k --msg-count 100 --timeout 60",
         "market": "market -itemCount 50 -updateRate 1k -steadyStateTime 0.1 --timeout 60"}
# In a raw-udp datagram, the sequence number's top bits say that the sample is timed.
TIMED = "udp length 708 @th,104,8 & 0xc0 == 0x80"


def redirected(redirection):
    return ["sh", "-c", f'exec "$@" {redirection}', "sh"]


@pytest.mark.parametrize("line", [*BRIEF.values(), f"{BRIEF['latency']} --repeat 2", "--help", "--version", "doctor",
                                  f"report {SAVED}", f"compare {SAVED} {SAVED}", f"report {SAVED} --require 'p50<1ns'",
                                  f"inspect '{ROOT}/examples/items.xml'",
                                  f"run '{ROOT}/examples/plans/classic.xml' --dry-run"])
def test_output_that_cannot_be_written_fails_the_command(lab, line):
    lab.run(line, 1, "cannot write to standard output: No space left", wrapper=redirected(">/dev/full"))


def test_closed_output_fails_each_role_and_does_not_cost_the_result(lab):
    subscriber = lab.start("subscriber --timeout 60", wrapper=redirected(">&-"))
    result = lab.run("publisher --sizes 16 --num-iter 100 --timeout 60", 1, "standard output: Bad file descriptor",
                     wrapper=redirected(">&-")).result
    assert result["rows"][0]["received"] == 100
    subscriber.ends(1, "cannot write to standard output")


@pytest.mark.parametrize("line", [*BRIEF.values(), f"{BRIEF['latency']} --repeat 2"])
def test_a_failed_check_is_not_called_a_success(lab, line):
    run = lab.run(f"{line} --require 'p50<1ns'", 3, "1 of 1 checks failed")
    for out in (run.out, lab.run(f"report {run.paths['json']}").out):
        assert "successful" not in out and "Test finished, but 1 of 1 checks failed." in out


def test_a_file_that_cannot_be_written_is_not_called_a_success(lab):
    out = lab.run(f"{BRIEF['latency']} --csv /dev/full", 1, "cannot write /dev/full").out
    assert "successful" not in out and "Test failed" in out


def test_a_provider_that_served_nobody_is_not_called_a_success(lab):
    out = lab.run("provider -runTime 0.1").out
    assert "successful" not in out and "nothing was measured" in out


def test_a_stream_whose_time_runs_out_in_the_warm_up_fails(lab):
    run = lab.run("throughput --msg-rate 100M --run-time 1ms --timeout 60", 1, "the stream of 76 B measured nothing")
    row, = run.result["rows"]
    assert (run.result["status"], row["sent"], row["complete"]) == ("failed", 0, False)


def test_a_steady_state_without_an_update_fails(lab):
    result = lab.run("market -itemCount 5 -updateRate 1 -latencyUpdateRate 1 -steadyStateTime 1us -tickRate 1 "
                     "-delaySteadyStateCalc 100ms --timeout 60", 1, "the steady state measured nothing").result
    assert [row["complete"] for row in result["rows"] if row["phase"] == "steady"] == [False]


@needs_namespaces
@pytest.mark.parametrize("test", ["--num-iter 20", "--test throughput --msg-rate 1k --msg-count 20"])
def test_a_subscriber_that_received_nothing_fails_the_run(lab, test):
    here, deaf = lab.hosts(2)
    deaf.rules("input", f"{TIMED} drop")
    subscribers = [deaf.start(f"subscriber --noecho --peer {here.address}"),
                   here.start(f"subscriber --cookie 2 --nic eth0 --peer {here.address}")]
    here.run(f"publisher --nic eth0 --transport raw-udp --subscribers 2 --sizes 700 {test}", 1,
             "no message of 700 B arrived at subscriber 1, of 20 sent")
    for subscriber in subscribers:
        assert "successful" not in subscriber.ends(1).out


@needs_namespaces
@pytest.mark.parametrize("option, phrase", [("--reflect-msgs", "no reflection of 700 B came back"),
                                            ("", "no message of 700 B could be timed")])
def test_a_stream_whose_echoes_all_vanish_fails(lab, option, phrase):
    here, there = lab.hosts(2)
    here.rules("input", f"{TIMED} drop")
    subscriber = there.start(f"subscriber --peer {here.address}", wrapper=shifted_clock())
    here.run(f"publisher --peer {there.address} --test throughput --transport raw-udp --sizes 700 --msg-rate 1k "
             f"--msg-count 20 {option}", 1, phrase)
    subscriber.ends(1)


@needs_namespaces
def test_a_paced_run_names_a_corrupt_echo(lab):
    here, there = lab.hosts(2)
    here.rules("input", "udp length 708 @th,184,8 set 0x7f udp checksum set 0")  # the timestamp's top byte
    subscriber = there.start(f"subscriber --peer {here.address}")
    run = here.run(f"publisher --peer {there.address} --transport raw-udp --sizes 700 --rate 100 --num-iter 1G "
                   "--timeout 5", 1, "an echo differs from its ping")
    assert "no echo" not in run.err
    subscriber.ends(1)


@unsanitized
def test_more_received_than_sent_fails_the_run_and_keeps_the_row(lab):
    lab.write("twice.c", """#include <stdint.h>
        #include <sys/syscall.h>
        #include <unistd.h>
        long send(int socket, uint64_t *sample, unsigned long size, int flags) {
            static uint64_t last;
            if (size == 700 && (*sample >> 46 & 3) == 2)
                last = *sample;
            if (last && (*sample >> 46 & 3) == 3)
                syscall(SYS_sendto, socket, (uint64_t[88]){last + 1}, 700, flags, 0, 0);
            usleep(size == 700 ? 20000 : 0);
            return syscall(SYS_sendto, socket, sample, size, flags, 0, 0);
        }""")
    lab.sh("cc -shared -fPIC -o twice.so twice.c", cwd=lab.folder)
    subscriber = lab.start("subscriber")
    result = lab.run("publisher --test throughput --transport raw-udp --sizes 700 --msg-rate max --run-time 0.1 "
                     "--warmup 0", 1, "subscriber 1 counted", wrapper=["env", "LD_PRELOAD=./twice.so"]).result
    row, = result["rows"]
    assert (result["status"], row["received"] - row["sent"], row["complete"]) == ("failed", 1, False)
    subscriber.ends(1)


@needs_namespaces
def test_a_stream_behind_a_standing_queue_is_not_sustained(lab):
    """The link carries the rate with little to spare, and starts out with a queue."""
    here, there = lab.hosts(2)
    subscriber = there.start(f"subscriber --peer {here.address} --timeout 60")
    # Control passes at once. Samples, 742 B with their headers, may go at 101 % of their rate.
    here.sh("tc qdisc add dev eth0 root handle 1: htb default 1\n"
            "tc class add dev eth0 parent 1: classid 1:1 htb rate 1gbit quantum 1500\n"
            "tc class add dev eth0 parent 1: classid 1:2 htb rate 8kbit quantum 1500")
    here.rules("output", "udp length 708 counter", "udp dport 29531 meta priority set 1:2")
    publisher = here.start(f"publisher --peer {there.address} --test throughput --transport raw-udp --sizes 700 "
                           "--msg-rate 100 --warmup 100 --msg-count 100 --timeout 60")
    wait_until(lambda: here.counters()[0] > 40, "a queue has formed")
    here.sh("tc class change dev eth0 parent 1: classid 1:2 htb rate 600kbit quantum 1500")
    row, = publisher.ends().result["rows"]
    assert row["latency_ns"]["p50"] > 200e6 and row["lost"] == 0
    assert row["sustained"] is False and row["backlog_ns"] > 100e6
    subscriber.ends()


@needs_namespaces
@pytest.mark.parametrize("shared_clock", [True, False])
def test_a_market_whose_start_up_backlog_stands_is_not_sustained(lab, shared_clock):
    """The images queue up on a link that has little to spare beside the updates."""
    here, there = lab.hosts(2)
    provider = there.start("provider --nic eth0 --transport raw-tcp -updateRate 1k -tickRate 100 --timeout 60",
                           wrapper=() if shared_clock else shifted_clock())
    there.sh("tc qdisc add dev eth0 root tbf rate 1570kbit burst 2000 limit 4000000")
    run = here.run(f"consumer --peer {there.address} -itemCount 130 -steadyStateTime 0.3 --timeout 60", 0,
                   "began with a backlog")
    row, = [row for row in run.result["rows"] if row["phase"] == "steady"]
    assert row["sustained"] is False and row["backlog_ns"] > 100e6
    os.killpg(provider.pid, signal.SIGINT)  # a wrapper does not pass it on
    provider.ends(130)
