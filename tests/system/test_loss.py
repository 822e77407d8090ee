"""Accounting on a network that drops, duplicates and delays."""
import os
import signal

import pytest

from harness import await_traffic, check_complete, needs_namespaces, wait_until

pytestmark = needs_namespaces

DROP = "numgen random mod 100 < 20"
# A timed best-effort sample of 700 bytes, alone in its datagram: the length, and the phase in its sequence number.
TIMED = "udp length 772 @th,584,8 & 0xc0 == 0x80"


def pair(lab, options, here_rules, there_rules):
    here, there = lab.hosts(2)
    here.rules("input", *here_rules)
    there.rules("input", *there_rules)
    subscriber = there.start(f"subscriber --peer {here.address}")
    publisher = here.start(f"publisher --peer {there.address} {options}")
    return publisher, subscriber, here, there


def test_best_effort_counts_exactly_what_the_network_dropped(lab):
    rules = [f"{TIMED} {DROP} counter drop", f"{TIMED} accept", f"meta l4proto udp {DROP} drop"]
    publisher, subscriber, here, there = pair(lab, "--sizes 700 --num-iter 10000", rules, rules)
    result = publisher.ends().result  # one long wait for each lost sample would take a quarter of an hour
    check_complete(result, [700], 10000, lossless=False)
    pings_dropped, echoes_dropped = there.counters()[0], here.counters()[0]
    assert 1500 < pings_dropped == result["subscribers"][0]["lost"]
    assert result["rows"][0]["lost"] == pings_dropped + echoes_dropped
    assert f"{10000 - pings_dropped} messages received" in subscriber.ends().out


@pytest.mark.parametrize("transport", ["udp", "multicast"])
def test_reliable_loses_nothing(lab, transport):
    rules = [f"meta l4proto udp {DROP} counter drop"]
    publisher, subscriber, _, there = pair(lab, f"--transport {transport} --reliable --sizes 16,8K --num-iter 200",
                                           rules, rules)
    check_complete(publisher.ends().result, [16, 8192], 200)
    assert there.counters()[0] > 40
    subscriber.ends()


def test_a_size_that_never_arrives_has_no_figures_and_fails_the_run(lab):
    publisher, subscriber, _, _ = pair(lab, "--sizes 16,700 --num-iter 4 --warmup 0", [], [f"{TIMED} drop"])
    rows = publisher.ends(1, "every sample of 700 B was lost").result["rows"]
    assert rows[0]["received"] == 4 and (rows[1]["lost"], rows[1]["round_trip_ns"]["p50"]) == (4, None)
    subscriber.ends(1)


def test_a_firewall_that_passes_control_but_not_samples_is_named(lab):
    publisher, subscriber, _, _ = pair(lab, "--transport multicast --timeout 5", [], ["ip daddr 239.0.0.0/8 drop"])
    publisher.ends(1, "subscriber 1 of 1 has joined, but", "multicast")
    subscriber.ends(1)


def test_a_path_that_is_cut_during_a_step_is_not_said_to_have_carried_nothing(lab):
    stream = "--test throughput --transport multicast --reliability best-effort --msg-rate 1k --run-time 10"
    publisher, subscriber, _, there = pair(lab, f"{stream} --timeout 10", [], ["ip daddr 239.0.0.0/8 counter"])
    wait_until(lambda: there.counters()[0] > 100, "samples flow")
    there.sh("nft add rule inet test input ip daddr 239.0.0.0/8 drop")
    publisher.ends(1, "did not reach the end of the step", "multicast was cut")
    subscriber.ends(1)


def test_duplicated_packets_are_never_timed_twice(lab):
    here, there = lab.hosts(2)
    there.sh("nft -f -", input="table ip copy {\nchain out {\ntype filter hook output priority 0\n"
                               f"{TIMED} counter dup to {here.address}\n}}\n}}\n")
    subscriber = there.start(f"subscriber --peer {here.address}")
    result = here.run(f"publisher --peer {there.address} --sizes 700 --num-iter 2000").result
    assert there.counters()[0] >= 2000
    check_complete(result, [700], 2000)
    subscriber.ends()


def test_an_echo_that_comes_late_is_timed_from_its_own_ping(lab):
    host = lab.alone()
    host.rules("output", f"udp dport 29531 {TIMED} counter")
    run = host.start("latency --sizes 700 --num-iter 1G --warmup 0 --timeout 60 --samples raw.csv")
    echoer = run.child("subscriber")
    await_traffic(echoer)
    os.kill(echoer, signal.SIGSTOP)
    pings = host.counters()[0]
    wait_until(lambda: host.counters()[0] > pings + 3, "the publisher has given up on some pings")
    os.kill(echoer, signal.SIGCONT)
    await_traffic(echoer)
    run.signal(signal.SIGINT)
    row = run.ends(130).result["rows"][0]
    assert row["late"] >= 3 and row["round_trip_ns"]["max"] >= 250e6
    assert row["round_trip_ns"]["count"] == row["received"] >= row["sent"] - 1
