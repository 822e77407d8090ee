"""`ddsweep latency`: what it measures, prints and saves."""
import csv
import json
import math
import os
import pty
import re
import statistics
import subprocess

import pytest

from harness import DDSWEEP, ROOT, check_complete, needs_namespaces, unsanitized, wait_until


def table_rows(text, title):
    """The cells of each row of the table under a title."""
    block = text[text.index(title):].split("\n\n")[0]
    return [line.replace("*", "").split() for line in block.splitlines() if re.match(r" *\d", line)]


@pytest.mark.parametrize("wait", ["block", "spin"])
@pytest.mark.parametrize("transport", ["udp", "multicast", "shmem"])
def test_each_transport_runs_both_reliabilities_side_by_side(lab, transport, wait):
    run = lab.run(f"latency --transport {transport} --wait {wait} --reliability both --sizes 16,8K --num-iter 1000")
    check_complete(run.result, [16, 8192] * 2, 1000)
    rows = run.result["rows"]
    assert [row["reliability"] for row in rows] == ["best-effort"] * 2 + ["reliable"] * 2
    assert "did not take effect" not in run.err
    for cells, best_effort, reliable in zip(table_rows(run.out, "side by side"), rows[:2], rows[2:], strict=True):
        assert float(cells[2]) == pytest.approx(best_effort["round_trip_ns"]["p50"] / 1000, abs=0.051)
        assert float(cells[7]) == pytest.approx(reliable["round_trip_ns"]["p50"] / 1000, abs=0.051)


def test_the_tables_and_the_json_follow_from_the_raw_samples(lab):
    run = lab.run("latency --sizes 16,1000 --num-iter 3000 --warmup 700 --samples raw.csv")
    with open(lab.folder / "raw.csv") as file:
        header, *lines = csv.reader(file)
    assert header == ["size_bytes", "sequence", "round_trip_ns"]
    keys = ["stddev", "mean", "min", "p50", "p90", "p99", "p99_99", "max"]
    for row, whole, half in zip(run.result["rows"], table_rows(run.out, "Round trip"), table_rows(run.out, "One-way"),
                                strict=True):
        mine = [line for line in lines if int(line[0]) == row["size_bytes"]]
        assert sorted(int(line[1]) for line in mine) == list(range(3000)) and row["warmup_sent"] == 700
        times, figures = sorted(int(line[2]) for line in mine), row["round_trip_ns"]
        assert (figures["min"], figures["max"]) == (times[0], times[-1])
        assert figures["mean"] == pytest.approx(statistics.mean(times), rel=1e-12)
        assert figures["stddev"] == pytest.approx(statistics.pstdev(times), rel=1e-9)
        for key, share in {"p50": 5000, "p90": 9000, "p99": 9900, "p99_9": 9990, "p99_99": 9999}.items():
            assert figures[key] == pytest.approx(times[math.ceil(3000 * share / 10000) - 1], rel=1e-3)
        assert figures["too_few_samples"] == ["p99_99"]
        assert [row["one_way_ns"][key] for key in keys] == pytest.approx([figures[key] / 2 for key in keys])
        assert list(map(float, whole[1:9])) == pytest.approx([figures[key] / 1000 for key in keys], abs=0.051)
        assert list(map(float, half[1:9])) == pytest.approx([figures[key] / 2000 for key in keys], abs=0.051)
    assert "too few samples" in run.out


def check_subtraction(result, baseline_rows):
    for row, baseline in zip(result["rows"], baseline_rows, strict=True):
        assert (baseline["size_bytes"], baseline["subscriber_count"]) == (row["size_bytes"], 1)
        for key in ("min", "mean", "p50", "p99", "max"):
            expected = row["round_trip_ns"][key] - baseline["round_trip_ns"]["p50"] / 2
            assert row["one_way_ns"][key] == (pytest.approx(expected, abs=0.001) if expected > 0 else None)
        assert row["one_way_ns"]["stddev"] == row["round_trip_ns"]["stddev"]


def test_one_to_many_measures_its_own_baseline(lab):
    result = lab.run("latency --subscribers 3 --sizes 16,512 --num-iter 300").result
    check_complete(result, [16, 512], 300, subscribers=3)
    check_subtraction(result, result["baseline"])


def test_a_result_of_format_1_serves_as_a_baseline(lab):
    path = ROOT / "tests/data/latency-format-1.json"
    result = lab.run(f"latency --subscribers 2 --sizes 16,32 --num-iter 200 --baseline '{path}'").result
    check_subtraction(result, json.loads(path.read_text())["rows"])


def test_a_one_way_time_below_zero_is_not_shown_as_a_figure(lab):
    saved = json.loads((ROOT / "tests/data/latency-format-1.json").read_text())
    saved["rows"][0]["round_trip_ns"]["p50"] = 10 ** 12
    (lab.folder / "slow.json").write_text(json.dumps(saved), encoding="utf-16")
    run = lab.run("latency --subscribers 2 --sizes 16 --num-iter 200 --baseline slow.json")
    assert run.result["rows"][0]["one_way_ns"]["p50"] is None
    assert "n/a: the round trip was no longer than the baseline's return leg" in run.out


@pytest.mark.parametrize("options", ["--reliable", "--transport shmem"])
def test_sizes_reach_16_megabytes(lab, options):
    result = lab.run(f"latency {options} --sizes 17,65537,16M --num-iter 3 --warmup 1 --timeout 120").result
    check_complete(result, [17, 65537, 16 << 20], 3)


def test_subscribers_may_start_first_in_any_order_and_follow_the_plan(lab):
    subscribers = [lab.start("subscriber --cookie 2"), lab.start("subscriber --noecho")]
    for subscriber in subscribers:
        subscriber.await_text("waiting")
    result = lab.run("publisher --subscribers 2 --transport shmem --reliable --sizes 16 --num-iter 400").result
    check_complete(result, [16], 400, subscribers=2)
    assert "400 messages received, 400 replies sent" in subscribers[0].ends().out
    assert "400 messages received, 0 replies sent" in subscribers[1].ends().out


def test_two_tests_at_once_keep_apart(lab):
    runs = [lab.start(f"latency --transport shmem --sizes 64 --num-iter {count}") for count in (20000, 30000)]
    check_complete(runs[0].ends().result, [64], 20000)
    check_complete(runs[1].ends().result, [64], 30000)


def test_a_profile_reaches_both_ends_and_options_override_it(lab):
    run = lab.run(f"latency --qos-file '{ROOT}/examples/qos.xml' --qos-profile Reliable --max-samples 40 "
                  f"--cyclone-config '{ROOT}/examples/cyclone.xml' --sizes 8K --num-iter 100")
    check_complete(run.result, [8192], 100)
    assert "reliable, keep-last 5, max_samples 40" in run.out


def test_a_policy_that_is_not_applied_is_named_in_the_result(lab):
    lab.write("q.xml", "<dds><qos_profile name='P'><datawriter_qos>\n<batch/><latency_budget><duration><sec>0</sec>"
                       "</duration></latency_budget></datawriter_qos></qos_profile></dds>")
    run = lab.run("latency --qos-file q.xml --sizes 16 --num-iter 10", 0, "q.xml:2: <batch>")
    assert any("<batch>" in warning for warning in run.result["warnings"])


def test_spinning_without_enough_cores_warns(lab):
    cpu = min(os.sched_getaffinity(0))
    run = lab.run(f"latency --wait spin --cpus {cpu} --sizes 16 --num-iter 200", 0, "2 spinning threads share 1 core")
    check_complete(run.result, [16], 200)


def test_cpus_are_dealt_to_the_processes_in_order(lab):
    cpus = sorted(os.sched_getaffinity(0))
    run = lab.start(f"latency --cpus {cpus[-1]},{cpus[0]} --sizes 16,32 --num-iter 20000")
    roles = [run.child("publisher"), run.child("subscriber")]
    wait_until(lambda: [os.sched_getaffinity(pid) for pid in roles] == [{cpus[-1]}, {cpus[0]}], "both are pinned")
    assert run.ends().result["config"]["cpus"] == [cpus[-1], cpus[0]]


def test_a_terminal_gets_a_progress_bar_and_a_pipe_does_not(lab):
    master, terminal = pty.openpty()
    line = "latency --sizes 16,32 --num-iter 100"
    subprocess.run([DDSWEEP, *line.split()], stdout=subprocess.DEVNULL, stderr=terminal, check=True,
                   env={**os.environ, "TERM": "xterm"})
    assert re.search(r"\[#+\.+\] +50%", os.read(master, 65536).decode())
    assert "\r" not in lab.run(line).err


def test_json_to_standard_output_replaces_the_tables(lab):
    check_complete(json.loads(lab.run("latency --sizes 16 --num-iter 10 --json -").out), [16], 10)


@unsanitized
def test_a_coarse_clock_is_warned_of(lab):
    lab.write("coarse.c", "#include <time.h>\nint clock_getres(clockid_t c, struct timespec *r)"
                          "{ r->tv_sec = 1; r->tv_nsec = 0; return 0; }")
    lab.sh("cc -shared -fPIC -o coarse.so coarse.c", cwd=lab.folder)
    lab.run("latency --sizes 16 --num-iter 10", 0, "too coarse", wrapper=["env", "LD_PRELOAD=./coarse.so"])


@unsanitized
@pytest.mark.parametrize("options", ["", "--reliable"])
def test_the_publishers_memory_is_small_and_does_not_grow_with_the_samples(lab, options):
    def peak_kilobytes(count):
        subscriber = lab.start("subscriber")
        publisher = lab.run(f"publisher {options} --sizes 8K --num-iter {count} --samples raw.csv",
                            wrapper=["/usr/bin/time", "-f", "%M"])
        subscriber.ends()
        return int(publisher.err.split()[-1])
    few, many = peak_kilobytes(3000), peak_kilobytes(300000)
    assert many < 32000 and many - few < 3000
    assert len((lab.folder / "raw.csv").read_text().splitlines()) > 290000


@needs_namespaces
def test_a_remote_peer_chooses_the_interface_and_a_name_finds_the_host(lab):
    here, there = lab.hosts(2)
    lab.write("hosts", f"{here.address} alpha\n{there.address} beta\n")
    names = ["unshare", "--mount", "sh", "-c", 'mount --bind hosts /etc/hosts && exec "$@"', "-"]
    subscriber = there.start("subscriber --peer alpha --nic eth0", wrapper=names)
    run = here.run("publisher --peer beta --sizes 16 --num-iter 10", 0, "eth0 (10.88.0.1)", wrapper=names)
    assert run.result["host"]["interface"] == "eth0"
    subscriber.ends()
