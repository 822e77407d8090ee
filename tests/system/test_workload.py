"""The user's own workload: deadlines, CPU and memory, and background load."""
import csv
import os
import pathlib

import pytest

from harness import DDSWEEP, ROOT, needs_namespaces, shifted_clock, unsanitized, wait_until

NEVER_MISSED = "--deadline 10min"
PATIENT = "--timeout 60"


def csv_lines(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def on_two_clocks(lab, options):
    subscriber = lab.start(f"subscriber {PATIENT}", wrapper=shifted_clock())
    run = lab.run(f"publisher {options} {PATIENT}")
    subscriber.ends()
    return run


def beside_protocol_2(lab, options, *ending):
    subscriber = lab.spawn([f"{os.path.dirname(DDSWEEP)}/tests/protocol_2_subscriber"])
    run = lab.run(f"publisher {options} {PATIENT}", *ending)
    subscriber.ends(*ending)
    return run


def test_the_misses_are_exactly_those_of_the_saved_samples(lab):
    """The deadline is an earlier run's median, so that it falls among the round trips."""
    line = f"latency --sizes 200 --rate 2kHz --run-time 400ms --reliable {PATIENT}"
    limit = int(lab.run(line).result["rows"][0]["round_trip_ns"]["p50"])
    run = lab.run(f"{line} --deadline {limit}ns --samples s.csv --csv r.csv")
    row, = run.result["rows"]
    late = "".join("x" if int(each["round_trip_ns"]) > limit else " " for each in csv_lines(lab.folder / "s.csv"))
    deadline = row["deadline"]
    assert row["sent"] == deadline["due"] == len(late) == 800
    assert (deadline["missed"], deadline["longest_run"]) == (late.count("x"), max(map(len, late.split()), default=0))
    assert deadline["missed_percent"] == pytest.approx(deadline["missed"] / 8)
    assert sum(each["missed"] for each in row["intervals"]) == deadline["missed"]
    assert int(csv_lines(lab.folder / "r.csv")[0]["missed"]) == deadline["missed"]


def test_misses_fail_a_requirement_and_show_in_the_last_lines_and_the_plot(lab):
    run = lab.run(f"latency --sizes 16 --num-iter 200 --reliable --deadline 1ns --require missed=0 --html r.html "
                  f"{PATIENT}", 3, "wanted missed=0, and found 200")
    answer = "of 200 round trips, 200 (100.00 %, at most 200 in a row) missed 1 ns; one way, 200"
    page = (lab.folder / "r.html").read_text()
    assert answer in run.out.splitlines()[-2] and answer in page
    assert "Of 200 messages in all, 200 missed the deadline." in page.split("The workload")[0]
    assert page.count('<text class="miss"') == 50


@needs_namespaces
def test_a_lost_ping_is_a_miss_both_ways(lab):
    host = lab.alone()
    host.rules("input", "meta length > 1300 numgen inc mod 9 0 drop")
    row, = host.run(f"latency --sizes 1300 --rate 2k --run-time 200ms {NEVER_MISSED} {PATIENT}").result["rows"]
    assert row["deadline"]["missed"] == row["lost"] > 0
    assert row["deadline"]["missed_one_way"] == row["subscribers"][0]["lost"]


@pytest.mark.parametrize("options", ["", "--subscribers 2 --topics 3 --publishers 2", "--transport null"])
def test_a_stream_counts_every_message_against_its_deadline(lab, options):
    line = f"throughput --msg-rate 4k --msg-count 800 --write-stats-interval 50ms {options} {PATIENT}"
    strict, = lab.run(f"{line} --deadline 1ns").result["rows"]
    assert (strict["deadline"]["missed"], strict["deadline"]["longest_run"]) == (strict["sent"], 800)
    assert sum(each["missed"] for each in strict["intervals"]) == strict["sent"]
    lab.run(f"{line} {NEVER_MISSED} --require missed=0,missed_one_way=0")


def test_a_stream_misses_with_what_it_loses_and_what_it_never_sends(lab):
    lossy, = lab.run("throughput --transport ring --reliability best-effort --loss 20% --msg-rate 4k --msg-count 800 "
                     f"{NEVER_MISSED} {PATIENT}").result["rows"]
    assert lossy["deadline"]["missed"] == lossy["lost"] > 100
    behind, = lab.run("throughput --transport null --receiver-work 1ms --msg-rate 100k --run-time 2s --warmup 0 "
                      f"{NEVER_MISSED}").result["rows"]
    assert behind["deadline"]["missed"] == behind["deadline"]["longest_run"] == 200000 - behind["received"] > 150000


@pytest.mark.parametrize("test", ["--sizes 16 --num-iter 100 --reliable",
                                  "--test throughput --msg-rate 1k --msg-count 100"])
def test_without_a_shared_clock_no_one_way_misses_are_claimed(lab, test):
    deadline = on_two_clocks(lab, f"{test} --deadline 1ns").result["rows"][0]["deadline"]
    assert (deadline["missed"], deadline["longest_run"], deadline["missed_one_way"]) == (100, 100, None)


def test_repetitions_add_their_misses_and_compare_tells_none_from_all(lab):
    line = f"latency --sizes 16 --num-iter 50 --reliable --repeat 2 {PATIENT}"
    lab.run(f"{line} {NEVER_MISSED} --json base.json")
    deadline = lab.run(f"{line} --deadline 1ns").result["rows"][0]["deadline"]
    assert [deadline[key] for key in ("due", "missed", "missed_percent", "longest_run")] == [100, 100, 100, 50]
    assert "slower" in lab.run("compare base.json p1.json --fail-if 'missed>+10%' --figures cpu", 3).out
    lab.run("compare base.json base.json --fail-if 'missed>+10%' --strict")


def test_a_closed_loop_lasts_its_run_time(lab):
    run = lab.run(f"latency --sizes 16,64 --run-time 300ms --reliable {PATIENT}")
    assert run.result["config"]["num_iter"] is None and "for 300 ms a size" in run.out
    for row in run.result["rows"]:
        assert row["sent"] == row["received"] and row["intervals"][-1]["end_ns"] > 200e6
    assert "for 300 ms a size" in lab.run("report p0.json").out


def test_a_rate_with_a_fraction_is_kept_at_both_ends(lab):
    """A receiver with a faster schedule would find the messages late, and one with a slower would not time them."""
    ping, = lab.run(f"latency --sizes 16 --rate 29.97Hz --run-time 500ms --reliable {PATIENT}").result["rows"]
    assert (ping["rate"], ping["sent"], ping["measured_one_way_ns"]["1"]["count"]) == (29.97, 14, 14)
    run = lab.run(f"throughput --msg-rate 0.5 --msg-count 1 --csv r.csv {PATIENT}")
    assert run.result["config"]["msg_rate"] == run.result["rows"][0]["offered_rate"] == 0.5
    assert csv_lines(lab.folder / "r.csv")[0]["offered_rate"] == "0.5"


def cpu_seconds(pid):
    ticks = pathlib.Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


@pytest.mark.parametrize("line, roles", [
    ("latency --sizes 16,1K --num-iter 200 --subscribers 2 --reliable", ["publisher", "subscriber", "subscriber"]),
    ("throughput --msg-rate 2k --msg-count 200", ["publisher", "subscriber"]),
    ("market --item-count 100 --update-rate 2k --steady-state-time 1s", ["provider", "consumer"])])
def test_every_row_has_the_cpu_and_memory_of_every_process(lab, line, roles):
    run = lab.run(f"{line} --csv r.csv --markdown r.md --require 'cpu<100000%,cpu_per_message<100s' {PATIENT}")
    for row, cells in zip(run.result["rows"], csv_lines(lab.folder / "r.csv"), strict=True):
        assert [each["role"] for each in row["processes"]] == roles
        for each in row["processes"]:
            assert each["cpu_percent"] > 0 and each["cpu_ns_per_message"] > 0 and each["max_rss_bytes"] > 1e6
        assert float(cells["sender_cpu_percent"]) == pytest.approx(row["processes"][0]["cpu_percent"])
    assert "% of a core" in run.out and "CPU and memory" in (lab.folder / "r.md").read_text()
    lab.run("report p0.json --require 'cpu<0.0001%'", 3, "wanted cpu<0.0001%")


@unsanitized
def test_the_pacer_is_counted_apart_from_what_a_message_costs(lab):
    """A message to null costs next to nothing, and at this rate the pacer polls all the time between two."""
    paced, = lab.run("throughput --transport null --msg-rate 6k --msg-count 6000").result["rows"][0]["processes"]
    assert paced["pacer_cpu_percent"] > 0
    assert 0 < paced["cpu_percent"] < paced["pacer_cpu_percent"] + 10  # on a busy host, both are small
    assert paced["cpu_percent"] + paced["pacer_cpu_percent"] < 125  # one thread's polling, counted once
    flat_out, = lab.run("throughput --transport null --msg-rate max --msg-count 1000").result["rows"][0]["processes"]
    assert flat_out["pacer_cpu_percent"] == 0


@unsanitized
def test_the_cpu_of_a_subscriber_is_what_the_kernel_charged_it(lab):
    subscriber = lab.start(f"subscriber {PATIENT}")
    run = lab.run("publisher --test throughput --msg-rate 1k --msg-count 1000 --warmup 0 --receiver-work 1ms "
                  f"{PATIENT}")
    wait_until(lambda: ") Z " in pathlib.Path(f"/proc/{subscriber.pid}/stat").read_text(), "the subscriber has ended")
    reported = run.result["rows"][0]["processes"][1]["cpu_ns_per_message"] * 1000 / 1e9
    assert cpu_seconds(subscriber.pid) - 0.5 < reported < cpu_seconds(subscriber.pid) + 0.03


@pytest.mark.parametrize("path", ["udp", "multicast", "tcp", "shmem", "shmem --zero-copy",
                                  "udp --compression-type lz4 --touch --receive waitset --subscribers 2"])
def test_each_size_is_measured_without_and_with_its_loads(lab, path):
    result = lab.run(f"latency --transport {path} --sizes 16,200 --num-iter 100 --reliable --load 100K@29.97,64@1kHz "
                     f"{PATIENT}").result
    assert result["path"]["verified"]
    assert [(row["size_bytes"], row["loaded"], "loads" in row, row["received"]) for row in result["rows"]] == [
        (16, False, False, 100), (200, False, False, 100), (16, True, True, 100), (200, True, True, 100)]
    for row in result["rows"][2:]:
        assert [(load["size_bytes"], load["offered_rate"]) for load in row["loads"]] == [(102400, 29.97), (64, 1000)]
        for load in row["loads"]:
            assert load["sent"] == load["received"] == load["latency_ns"]["count"] / row["subscriber_count"]
            assert load["latency_method"] == "measured"


def test_a_stream_stands_beside_itself_under_load_in_every_form(lab):
    run = lab.run("throughput --msg-rate 1k --msg-count 500 --load 64K@100 --repeat 2 --csv r.csv --html r.html "
                  f"{NEVER_MISSED} {PATIENT}")
    plain, loaded = run.result["rows"]
    load, = loaded["loads"]
    assert plain["received"] == loaded["received"] == 1000
    assert load["received"] == sum(each["loads"][0]["sent"] for each in loaded["repetitions"]) > 0
    assert "with load: the median went from" in run.out.splitlines()[-2]
    assert "without and with the load" in (lab.folder / "r.html").read_text()
    assert [(each["loaded"], each["load_size_bytes"]) for each in csv_lines(lab.folder / "r.csv")] == [
        ("false", ""), ("true", "65536")]


def test_a_load_that_is_not_reached_is_said_so(lab):
    run = lab.run(f"latency --sizes 16 --rate 100 --run-time 300ms --reliable --load 64K@10M {PATIENT}", 0,
                  "the load of 64 KiB at 10000000 a second was not reached")
    load, = run.result["rows"][1]["loads"]
    assert load["reached"] is False and load["achieved_rate"] < 1e6
    assert "was not reached" in run.out.splitlines()[-2]


@needs_namespaces
def test_across_hosts_a_load_has_its_own_qos_and_is_not_echoed_whole(lab):
    """The path drops every tenth large datagram. Only the load whose profile is best effort loses messages."""
    here, there = lab.hosts(2)
    there.rules("input", "meta length 1200-1500 numgen inc mod 10 0 drop")
    here.rules("input", "meta length 1200-1500 counter")
    subscriber = there.start(f"subscriber --peer {here.address} {PATIENT}", wrapper=shifted_clock())
    run = here.run(f"publisher --peer {there.address} --sizes 16 --rate 100 --run-time 1s --reliable {PATIENT} "
                   "--load 1200@200:ros2::sensor_data,1200@200")
    subscriber.ends()
    own, same = run.result["rows"][1]["loads"]
    assert (own["reliability"], own["qos"]["reader"]["history"]["depth"]) == ("best-effort", 5)
    assert own["lost"] > 0 and (same["reliability"], same["lost"]) == ("reliable", 0)
    assert same["latency_method"] == "round trip" and same["latency_ns"]["count"] == same["sent"]
    assert here.counters()[0] < 100


@needs_namespaces
def test_a_subscriber_of_protocol_2_serves_a_deadline_for_round_trips(lab):
    row, = beside_protocol_2(lab, "--sizes 16 --run-time 100ms --reliable --deadline 1ns").result["rows"]
    assert (row["deadline"]["missed"], row["deadline"]["missed_one_way"]) == (row["sent"], None)
    assert [each["cpu_percent"] is None for each in row["processes"]] == [False, True]


@needs_namespaces
@pytest.mark.parametrize("options, feature", [("--load 1K@10", "--load"), ("--rate 29.97", "a --rate with a fraction")])
def test_a_subscriber_of_protocol_2_is_turned_away_by_cookie_and_feature(lab, options, feature):
    beside_protocol_2(lab, options, 1, f"subscriber 1 on plain speaks only protocol 2, so it cannot follow {feature}")


@pytest.mark.parametrize("line, phrase", [
    ("latency --run-time 1s --num-iter 5", "--run-time does not go with --num-iter"),
    ("latency --run-time 1s --rate 0.5", "holds no ping"),
    ("latency --rate 10.000", "is not a rate"),
    ("latency --require missed=0", "needs a deadline"),
    ("throughput --deadline 1ms --latency-msg-rate 10", "times every message"),
    ("latency --load 2M", "--load '2M': give a size and a rate"),
    ("latency --load 1K@30,", "--load '': give a size and a rate"),
    ("latency --load 17M@30", "out of range"),
    ("latency --load 1K@0", "out of range"),
    ("latency --load " + ",".join(["1K@1"] * 9), "at most 8 loads"),
    (f"latency --load 1K@30:nowhere --qos-file '{ROOT}/examples/qos.xml' --qos-profile ros2::default", "nowhere"),
    ("latency --load 1K@30 --transport ring", "--load has no effect on ring"),
    ("latency --load 1K@30 --explain", "--load does not go with --explain"),
    ("throughput --load 1K@30 --persist source", "--load does not go with --persist")])
def test_what_cannot_be_measured_is_refused(lab, line, phrase):
    lab.run(line, 2, phrase)
