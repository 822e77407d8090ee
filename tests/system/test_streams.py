"""`ddsweep throughput`: rates, packing, ladders, the search, and what goes wrong."""
import csv
import os
import signal
import time

import pytest

from harness import ROOT, SANITIZED, await_traffic, leftovers, needs_namespaces, shifted_clock, unsanitized

TRANSPORTS = ["udp", "udp6", "multicast", "shmem", "shmem --zero-copy", "iceoryx", "ring", "raw-udp", "raw-tcp"]
MODES = [f"{transport} --reliability {reliability}" for transport in TRANSPORTS
         for reliability in ("best-effort", "reliable") if (transport, reliability) != ("raw-udp", "reliable")]


def rows_of(run):
    result = run.result
    assert (result["test"], result["status"], result["path"]["verified"]) == ("throughput", "ok", True)
    for row in result["rows"]:
        assert row["sent"] == row["received"] + row["lost"] and row["received"] > 0
        assert row["offered_rate"] is None or row["achieved_rate"] <= row["offered_rate"] * (1 + 1e-6)
        assert row["reliability"] != "reliable" or row["lost"] == 0
    return result["rows"]


def test_the_default_is_five_reliable_seconds_and_no_files(lab):
    run = lab.run("throughput")
    row, = rows_of(run)
    assert (row["size_bytes"], row["offered_rate"], row["reliability"]) == (76, 100000, "reliable")
    assert 4.99e9 < row["duration_ns"] and row["sent"] <= 500000 and row["latency_method"] == "measured"
    assert sum(each["sent"] for each in row["intervals"]) == row["sent"]
    assert sum(each["received"] for each in row["intervals"]) == row["received"]
    assert sum(each["latency_ns"]["count"] for each in row["intervals"]) == row["latency_ns"]["count"] > 0
    assert row["send_call_ns"]["count"] == row["latency_ns"]["count"] and row["deepest_flight"] >= 1
    assert "out/s" in run.out and {path.stem for path in lab.folder.iterdir()} == {"p0"}


@pytest.mark.parametrize("mode", MODES)
def test_a_flooded_slow_reader_is_accounted_for_and_recovers(lab, mode):
    run = lab.run(f"throughput --transport {mode} --sizes 4K --msg-rate max,50 --run-time 400ms --receiver-work 300us "
                  "--warmup 0 --touch --write-stats-interval 100ms")
    flood, calm = rows_of(run)
    assert flood["achieved_rate"] < 3400
    if not SANITIZED:  # a sanitized sender is too slow to fill the queues
        assert flood["lost"] + flood["would_block"] > 0
    assert calm["lost"] == 0
    for key in ("resident_bytes", "subscriber_resident_bytes"):
        assert SANITIZED or max(each[key] for each in flood["intervals"]) < 64e6


@pytest.mark.parametrize("transport", ["shmem", "iceoryx", "ring", "shmem --history 3"])
def test_reliable_shared_memory_loses_nothing_flat_out(lab, transport):
    row, = rows_of(lab.run(f"throughput --transport {transport} --subscribers 3 --msg-rate max --msg-count 50k"))
    assert [each["received"] for each in row["subscribers"]] == [50000] * 3


def test_a_ladder_gives_a_row_for_each_size_and_rate(lab):
    rows = rows_of(lab.run("throughput --sizes 76,2K --msg-rate 1k,4k --msg-count 1000 --latency-msg-rate max"))
    assert [(row["size_bytes"], row["offered_rate"]) for row in rows] == [(76, 1000), (76, 4000), (2048, 1000),
                                                                          (2048, 4000)]
    for row in rows:
        assert row["sent"] == row["latency_ns"]["count"] == 1000
        assert row["service_ns"]["mean"] <= row["latency_ns"]["mean"]
        assert row["megabits_per_second"] == pytest.approx(row["achieved_rate"] * row["size_bytes"] * 8 / 1e6)


def test_a_rate_out_of_reach_is_never_reported_as_achieved(lab):
    run = lab.run("throughput --msg-rate 500M --run-time 500ms --warmup 100", 0, "not reached")
    row, = rows_of(run)
    assert row["reached"] is False and row["sustained"] is False and row["achieved_rate"] < 50e6
    assert "not reached" in run.out


def test_bursts_come_on_the_tick(lab):
    row, = rows_of(lab.run("throughput --msg-rate 2000 --tick-rate 10 --msg-count 1000 --warmup 0 --transport ring"))
    assert row["longest_burst"] >= 200 and row["longest_burst"] % 200 == 0


@needs_namespaces
@pytest.mark.parametrize("options, fewest, most", [
    ("--transport raw-udp --pack 10 --pack-delay 1s", 200, 200),
    ("--transport raw-udp --pack 64 --tick-rate 20", 32, 32),  # 250 a burst: three packs, and a part of one
    ("--transport raw-udp --pack 1000 --pack-delay 10ms", 2, 40),
    ("--direct-write --tick-rate 20", 2000, 2100),
    ("--tick-rate 20", 4, 200),
])
def test_packing_and_batching_change_the_packets_and_not_the_counts(lab, options, fewest, most):
    host = lab.alone()
    host.rules("output", "udp dport 29531 udp length > 60 counter" if "raw" in options else
               "udp dport 29531 udp length > 124 counter")
    row, = rows_of(host.run(f"throughput {options} --sizes 61 --msg-rate 5k --msg-count 2000 --warmup 0 --touch"))
    assert row["received"] == 2000 and fewest <= host.counters()[0] <= most


@pytest.mark.parametrize("options, connections", [
    ("--topics 5 --pack 3", 1), ("--instances 100 --topics 2", 1), ("--transport shmem --topics 3 --instances 7", 1),
    ("--publishers 3", 3), ("--publishers 2 --transport ring", 2), ("--publishers 2 --transport shmem", 2),
    (f"--threads '{min(os.sched_getaffinity(0))}, -1, P:0 C:#' --transport raw-tcp", 3),
])
def test_topics_instances_and_connections_deliver_everything_once(lab, options, connections):
    row, = rows_of(lab.run(f"throughput {options} --subscribers 2 --msg-rate 20k --msg-count 5003 --touch"))
    assert row["offered_rate"] == 20000 * connections
    assert [(each["received"], each["duplicates"]) for each in row["subscribers"]] == [(5003 * connections, 0)] * 2


@pytest.mark.parametrize("options", ["--direct-write --reliability both", "--transport ring --reliability best-effort"])
def test_injected_loss_shows_in_best_effort_and_is_repaired_in_reliable(lab, options):
    rows = rows_of(lab.run(f"throughput {options} --loss 10% --msg-rate 10k --msg-count 5000"))
    assert 380 < rows[0]["lost"] < 620 and rows[0]["reached"] is False


def test_null_counts_past_32_bits(lab):
    count = 10 ** 6 if SANITIZED else 2 ** 32 + 5
    row, = rows_of(lab.start(f"throughput --transport null --msg-rate max --sizes 16 --pack 1000 --msg-count {count}")
                   .ends(patience=1000))
    assert row["sent"] == row["received"] == count


@needs_namespaces
def test_without_a_shared_clock_latency_comes_from_probes(lab):
    shifted = shifted_clock()
    subscriber = lab.start("subscriber", wrapper=shifted)
    run = lab.run("publisher --test throughput --msg-rate 5k --msg-count 2500")
    row, = rows_of(run)
    assert row["latency_method"] == "derived" and row["latency_ns"]["count"] == 500 and "echoed probes" in run.out
    assert row["latency_ns"]["max"] < 100e9 and "2500 messages received" in subscriber.ends().out


def test_a_bound_that_no_rate_meets_fails_the_search(lab):
    run = lab.run("throughput --find-max --max-p99 1ns --run-time 100ms", 1, "no sustainable rate was confirmed")
    assert run.result["max_sustained_rate"] is None and not any(row["sustained"] for row in run.result["rows"])


def test_a_stalled_sender_shows_from_the_due_time(lab):
    run = lab.start("throughput --msg-rate 20k --msg-count 200k --transport ring")
    run.await_text(r"^ +\d+\.\d\d ")
    publisher = run.child("publisher")
    os.kill(publisher, signal.SIGSTOP)
    time.sleep(0.5)
    os.kill(publisher, signal.SIGCONT)
    row, = rows_of(run.ends())
    assert row["latency_ns"]["p99"] > 350e6 > 10 * row["service_ns"]["p50"] and row["longest_burst"] > 9000


def test_files_have_the_references_columns(lab):
    row, = rows_of(lab.run("throughput -msgRate 2000 --msg-count 1500 -writeStatsInterval 0.25 -statsFile stats "
                           "-summaryFile summary.txt -latencyFile times.csv -noDisplayStats"))
    with open(lab.folder / "stats1.csv") as statistics, open(lab.folder / "times.csv") as latencies:
        lines, times = (list(csv.DictReader(file, skipinitialspace=True)) for file in (statistics, latencies))
    assert ", ".join(lines[0]) == ("UTC, Msgs sent, Bytes sent, Msgs received, Bytes received, Latency msgs received, "
                                   "Latency avg (usec), Latency std dev (usec), Latency max (usec), "
                                   "Latency min (usec), CPU usage (%), Memory (MB)")
    assert [sum(int(line[key]) for line in lines) for key in ("Msgs sent", "Bytes received")] == [1500, 1500 * 76]
    assert list(times[0]) == ["Message type", "Send time", "Receive time", "Latency (usec)"]
    assert max(float(line["Latency (usec)"]) for line in times) == row["latency_ns"]["max"] / 1000
    summary = dict(line.strip().split(": ") for line in (lab.folder / "summary.txt").open() if ": " in line)
    assert summary["Msgs Received"] == "1500"
    for label, key in (("avg", "mean"), ("std dev", "stddev")):
        assert float(summary[f"Latency {label} (usec)"]) == pytest.approx(row["latency_ns"][key] / 1000, abs=0.002)


@pytest.mark.parametrize("transport", ["udp", "shmem", "ring", "raw-tcp"])
def test_ctrl_c_and_a_dead_subscriber_end_a_stream(lab, transport):
    line = f"throughput --transport {transport} --subscribers 2 --msg-rate max --run-time 1h"
    run = lab.start(line)
    await_traffic(run.child("publisher"))
    os.killpg(run.pid, signal.SIGINT)
    assert run.ends(130).result["status"] == "interrupted"
    assert all(row["complete"] is False and row["sent"] >= row["received"] for row in run.result["rows"])
    run = lab.start(line)
    await_traffic(run.child("publisher"))
    os.kill(run.child("--noecho"), signal.SIGKILL)
    run.ends(1, "subscriber 1 of 2 died")
    assert not leftovers()


@needs_namespaces
def test_the_users_datagram_size_holds_in_a_stream(lab):
    host = lab.alone()
    host.rules("output", "udp dport 29531 udp length > 1500 counter", "udp dport 29531 udp length > 1000 counter")
    rows_of(host.run(f"throughput --cyclone-config '{ROOT}/examples/cyclone.xml' --sizes 8K --msg-rate 1k "
                     "--msg-count 100"))
    assert host.counters()[0] == 0 and host.counters()[1] >= 500


@unsanitized
def test_intervals_do_not_grow_the_memory(lab):
    row, = rows_of(lab.run("throughput --transport ring --msg-rate 1k --run-time 4 --write-stats-interval 20ms"))
    sizes = [each["resident_bytes"] for each in row["intervals"]]
    assert len(sizes) > 10 and sizes[-1] - sizes[5] < 3e6
