"""Lists on the command line, and the series that they give."""
import csv
import json
import re
import shutil
import signal
from xml.etree import ElementTree

import pytest

from harness import DDSWEEP, ENDLESS, ROOT, check_complete, leftovers
from lists import STEADY, STORED_SERIES, has_module, order, variant, write_series

QUICK = "--sizes 16 --num-iter 50"


def by_label(series):
    return {result["label"]: result for result in series["results"]}


def line_of(text, start):
    """The words of the last line that starts so."""
    return re.findall(rf"^{start}(.*)$", text, re.M)[-1].split()


def test_lists_run_interleaved_and_end_side_by_side(lab):
    run = lab.run("latency --transport 1,raw-udp --preset stock,tuned --sizes 16,1K --num-iter 100 --repeat 2 "
                  "--html s.html --csv s.csv --markdown s.md --hlog s.hlog")
    labels = ["udp, stock", "udp, tuned", "raw-udp"]
    series = run.result
    assert order(run) == labels + labels[::-1] and list(by_label(series)) == labels
    assert (series["format"], series["test"], series["status"], series["skipped"]) == (1, "series", "ok", [])
    for result in series["results"]:
        check_complete(result, [16, 1024], 200, lossless=False)
    assert [(each["path"]["transport"], (each["middleware"] or {}).get("preset")) for each in series["results"]] == [
        ("udp", "stock"), ("udp", "tuned"), ("raw-udp", None)]
    table = run.out[run.out.index("Round trip, side by side"):]
    assert "==" not in table and "has the lowest median in" in table.splitlines()[-2]
    words = line_of(table, "p50 +1 KiB")
    for result, number, unit in zip(series["results"], words[::3], words[1::3], strict=True):
        shown = float(number) * {"ns": 1, "µs": 1e3, "ms": 1e6, "s": 1e9}[unit]
        assert shown == pytest.approx(result["rows"][1]["round_trip_ns"]["p50"], rel=0.006)
    assert lab.run(f"report {run.paths['json']}").out.endswith(table)
    assert [line["label"] for line in csv.DictReader((lab.folder / "s.csv").open())][::2] == labels
    assert all("Internal/NackDelay" in (lab.folder / name).read_text() for name in ("s.html", "s.md"))
    assert (lab.folder / "s.hlog").read_text().count("Tag=") == 6 and leftovers() == []


@pytest.mark.parametrize("line, figure", [
    ("throughput --msg-rate max --msg-count 500", "rate"),
    ("market --item-count 20 --update-rate 1k --steady-state-time 200ms", "image_time")])
def test_the_other_tests_take_lists(lab, line, figure):
    run = lab.run(f"{line} --transport udp,raw-tcp")
    assert [(each["test"], each["path"]["transport"], each["status"]) for each in run.result["results"]] == [
        (line.split()[0], transport, "ok") for transport in ("udp", "raw-tcp")]
    assert line_of(run.out, figure).count("best") == 1


def test_paced_variants_show_their_cpu_and_missed_deadlines(lab):
    run = lab.run("latency --transport udp,raw-tcp --sizes 16 --rate 1k --num-iter 100 --deadline 1us")
    rows = [result["rows"][0] for result in run.result["results"]]
    assert line_of(run.out, "missed +16 B, 1,000/s") == [str(row["deadline"]["missed"]) for row in rows]
    assert list(map(float, line_of(run.out, "cpu +16 B, 1,000/s")[::3])) == [
        pytest.approx(sum(each["cpu_percent"] for each in row["processes"]), abs=0.06) for row in rows]


def test_each_variant_gets_its_way_of_waiting_and_receiving(lab):
    series = lab.run(f"latency {QUICK} --receive listener,waitset --busy-read --label mine").result
    assert [(label, each["config"]["receive"], each["subscribers"][0]["wait"])
            for label, each in by_label(series).items()] == [
        ("mine: listener", "listener", "spin"), ("mine: waitset", "waitset", "spin")]


def test_a_variant_that_cannot_run_is_skipped_with_its_reason(lab):
    run = lab.run(f"latency {QUICK} --transport raw-udp,raw-tcp --reliable --markdown s.md", 0, "'raw-udp' is skipped")
    assert run.result["skipped"] == [{"label": "raw-udp", "why": "raw-udp cannot be reliable"}]
    assert list(by_label(run.result)) == ["raw-tcp"] and "Skipped 'raw-udp': raw-udp cannot be reliable" in run.out
    assert "raw-udp cannot be reliable" in (lab.folder / "s.md").read_text()


def test_an_option_of_one_path_goes_only_to_the_variants_that_have_it(lab):
    found = by_label(lab.run(f"latency {QUICK} --transport udp,multicast,shmem,raw-tcp --zero-copy --history 3 "
                             f"--mcast-rcv-addr 239.255.88.9 --cyclone-config '{ROOT}/examples/cyclone.xml'").result)
    assert {label: (each["path"]["transport"], each["config"]["zero_copy"], each["config"]["history"],
                    bool(each["config"]["cyclone_config"])) for label, each in found.items()} == {
        "udp": ("udp", False, "3", True), "multicast": ("multicast", False, "3", True),
        "shmem": ("shmem", True, "3", True), "raw-tcp": ("raw-tcp", False, None, False)}
    assert found["shmem"]["path"]["zero_copy"] is True


def test_a_variant_is_skipped_rather_than_given_an_easier_load(lab):
    series = lab.run("throughput --transport udp,raw-tcp --topics 2 --msg-rate 5k --msg-count 100").result
    assert list(by_label(series)) == ["udp"] and "--topics" in series["skipped"][0]["why"]


@pytest.mark.skipif(not has_module("zenoh"), reason="needs a build with Zenoh")
def test_middlewares_share_a_preset_and_skip_what_they_lack(lab):
    series = lab.run(f"latency {QUICK} --middleware cyclone,zenoh --transport udp,raw-udp --receive listener,waitset "
                     f"--cyclone-config '{ROOT}/examples/cyclone.xml'").result
    assert {label: each["middleware"] and (each["middleware"]["name"], each["middleware"]["preset"])
            for label, each in by_label(series).items()} == {
        "cyclone, udp, listener": ("cyclone", "stock"), "cyclone, udp, waitset": ("cyclone", "stock"),
        "raw-udp": None, "zenoh, udp, listener": ("zenoh", "stock")}
    assert [each["label"] for each in series["skipped"]] == ["zenoh, udp, waitset"]


def test_a_middleware_that_is_not_installed_is_an_error(lab):
    shutil.copy(DDSWEEP, lab.folder / "ddsweep")  # away from its modules
    run = lab.spawn(["env", "-u", "DDSWEEP_MODULE_PATH", "./ddsweep", "latency", "--middleware", "cyclone,zenoh"])
    assert run.ends(2, "Zenoh", "built without").out == ""


@pytest.mark.parametrize("line, phrases", [
    ("latency --transport udp,udpp", ["no transport 'udpp'"]),
    ("latency --wait block,spun", ["--wait: 'spun' is not one of"]),
    ("latency --transport udp,UDPv4", ["udp twice", "--repeat"]),
    ("latency --transport udp, shmem", ["lists take commas"]),
    ("latency --transport udp,", ["an empty place"]),
    ("latency --transport null,raw-udp --reliable --subscribers 2", ["none of the variants", "raw-udp: raw-udp can"]),
    ("latency --wait block,spin --sizes 16,16", ["ddsweep: --sizes has 16 B twice"]),
    ("latency --transport udp,raw-udp --cyclone-config absent.xml", ["cannot read absent.xml"]),
    ("latency --transport udp,tcp --zero-copy", ["--zero-copy has no effect on any"]),
    ("latency --transport ring --preset stock,tuned", ["--preset has no effect on any"]),
    ("latency --wait block,spin --samples s.csv", ["--samples is for one run"]),
    ("latency --wait block,spin --html no/such/s.html", ["--html: cannot write"]),
    ("latency --wait block,spin --require 'rate>1'", ["has no figure rate"]),
    ("latency --wait block,spin --busy-read", ["contradicts"]),
    (f"latency --subscribers 2 --baseline '{STORED_SERIES}'", ["is a series", "by itself"]),
    ("publisher --transport udp,shmem", ["takes one value", "`latency`"]),
])
def test_a_mistake_is_refused_before_anything_runs(lab, line, phrases):
    run = lab.run(line, 2, *phrases)
    assert order(run) == [] and not run.paths["json"].exists()


def test_requirements_are_checked_on_every_variant(lab):
    lab.run(f"latency {QUICK} --transport ring,raw-tcp --require 'lost=0,p50<1ns' --junit s.xml", 3,
            "2 of 4 checks failed", "ring, 16 B: wanted p50<1ns", "raw-tcp, 16 B: wanted p50<1ns")
    suites = ElementTree.parse(lab.folder / "s.xml").getroot()
    assert [(each.get("name"), each.get("failures")) for each in suites] == [("ring", "1"), ("raw-tcp", "1")]


def test_a_variant_that_fails_stops_no_other(lab):
    run = lab.run("market --transport ring,raw-tcp --item-count 9 --open-limit 1 --steady-state-time 0 --repeat 2", 1,
                  "'ring' failed", "2 of 2 variants failed")
    assert order(run) == ["ring", "raw-tcp"] and "Unfinished 'ring': " in run.out
    assert [each["status"] for each in [run.result, *run.result["results"]]] == ["failed"] * 3


def test_ctrl_c_keeps_what_was_measured_and_names_what_was_not(lab):
    run = lab.start(f"latency --transport raw-tcp,udp --rate 1k --sizes 16 {ENDLESS} --html s.html")
    run.child("--json=-")
    run.signal(signal.SIGINT)
    series = run.ends(130).result
    assert (series["status"], series["complete"]) == ("interrupted", False)
    assert {label: each["status"] for label, each in by_label(series).items()} == {"raw-tcp": "interrupted"}
    assert "Skipped 'udp': the series was stopped" in run.out
    assert "the series was stopped" in (lab.folder / "s.html").read_text()
    lab.run(f"report {run.paths['json']} --require lost=0 --junit s.xml", 3, "the run: wanted ok")


def test_a_series_that_stopped_between_variants_passes_no_check(lab):
    lab.write("s.json", json.dumps(json.loads(STORED_SERIES.read_text()) | {"status": "interrupted"}))
    lab.run("report s.json --require lost=0", 3, "the series: wanted ok, and found interrupted")
    lab.run(f"compare '{STORED_SERIES}' s.json --fail-if 'p50>+10%'", 3, "the new run: wanted ok")


def test_the_table_tells_differences_from_noise(lab):
    write_series(lab, "s.json", variant("slow", 30000), variant("fast", 10000),
                 variant("noisy", 12000, [0.5, 1, 2, 1, 1]), variant("once", 20000, [1]))
    out = lab.run("report s.json").out
    assert line_of(out, "p50 +16 B") == "30.0 µs 3.00× 10.0 µs best 12.0 µs 1.20×~ 20.0 µs 2.00×?".split()
    write_series(lab, "s.json", variant("slow", 30000), variant("fast", 10000))
    assert lab.run("report s.json").out.endswith(
        "'fast' has the lowest median in 2 of 2 rows.\nThe best is ahead by more than the noise in 2 of the 2 rows.\n")
    write_series(lab, "s.json", variant("slow", 30000, [1]), variant("fast", 10000, [1]))
    out = lab.run("report s.json").out
    assert "not been tested" in out and "beyond" not in out


def test_the_verdict_names_the_winner_of_each_size_if_they_differ(lab):
    small, large = variant("small", 10000), variant("large", 20000)
    large["rows"][1] = variant("large", 5000)["rows"][1]
    write_series(lab, "s.json", small, large)
    verdict = lab.run("report s.json").out.splitlines()[-2]
    assert verdict == "'small' has the lowest median in 1 of 2 rows (16 B); 'large' in 1 (8 KiB)."


def test_what_is_unfinished_or_on_another_path_cannot_win(lab):
    cut, astray = variant("cut", 1000), variant("astray", 1000)
    cut["rows"][0] |= {"complete": False, "lost": 7}
    astray["path"] |= {"verified": False, "verdict": "contradicted"}
    write_series(lab, "s.json", cut, astray, variant("a", 10000), variant("b", 20000))
    out = lab.run("report s.json").out
    assert line_of(out, "p50 +16 B") == "1.00 µs incomplete 1.00 µs 10.0 µs best 20.0 µs 2.00×".split()
    assert line_of(out, "lost +16 B") == "7 incomplete 0 0 0".split() and "(path contradicted)" in out


def test_many_variants_are_wrapped_and_none_is_dropped(lab):
    write_series(lab, "s.json", *(variant(f"v{number}", 10000 * number) for number in range(1, 21)))
    table = lab.run("report s.json").out.split("side by side\n")[1]
    assert re.findall(r"\bv(\d+) ?", table)[:20] == [str(number) for number in range(1, 21)]
    assert max(map(len, table.splitlines())) <= 120


def verdicts(lab, line, code=0):
    rows = json.loads(lab.run(f"compare {line} --figures p50 --json -", code).out)["rows"]
    return {row["row"]: row["verdict"] for row in rows if row["row"].endswith(" 16 B")}


def test_compare_ends_with_the_largest_change_each_way(lab):
    mine = variant("mine", 20000)
    mine["rows"][1] = variant("mine", 5000)["rows"][1]
    mine["rows"][1]["repetitions"] = [part | {"round_trip_ns": part["round_trip_ns"] | {"p99": 20000 * factor}}
                                      for part, factor in zip(mine["rows"][1]["repetitions"], STEADY)]
    lab.write("mine.json", json.dumps(mine))
    lab.write("stock.json", json.dumps(variant("stock", 10000)))
    faster, slower = lab.run("compare stock.json mine.json").out.splitlines()[-2:]
    assert faster == "Faster than 'stock' in 1 of 4 figures: p50 (8 KiB) went from 10.00 µs to 5.00 µs."
    assert slower.startswith("Slower than 'stock' in 2 of 4 figures. The largest change: ") and "(16 B)" in slower
    assert "No difference is beyond the noise" in lab.run("compare stock.json stock.json").out.splitlines()[-1]


def test_a_report_of_several_files_ends_with_them_side_by_side(lab):
    lab.write("slow.json", json.dumps(variant("slow", 30000)))
    lab.write("fast.json", json.dumps(variant("fast", 10000)))
    out = lab.run("report slow.json fast.json").out
    assert line_of(out, "p50 +16 B") == "30.0 µs 3.00× 10.0 µs best".split()
    assert out.splitlines()[-2] == "'fast' has the lowest median in 2 of 2 rows."
    assert "side by side" not in lab.run(f"report fast.json '{ROOT}/tests/data/page/market.json'").out


def test_compare_pairs_the_variants_of_two_series(lab):
    write_series(lab, "base.json", variant("a", 10000), variant("b", 20000), variant("c", 30000))
    write_series(lab, "new.json", variant("b", 30000), variant("a", 10000, STEADY[::-1]))
    assert verdicts(lab, "base.json new.json --fail-if 'p50>+10%'", 3) == {
        "a: 16 B": "cannot tell", "b: 16 B": "slower", "c: 16 B": "missing"}
    assert verdicts(lab, "base.json") == {"b: 16 B": "slower", "c: 16 B": "slower"}
    lab.write("one.json", json.dumps(variant("one", 25000)))
    assert verdicts(lab, "one.json new.json") == {"b: 16 B": "slower", "a: 16 B": "faster"}
    labels = [line["label"] for line in csv.DictReader(lab.run("report base.json new.json --csv -").out.splitlines())]
    assert labels[::2] == ["base: a", "base: b", "base: c", "new: b", "new: a"]


def test_compare_pairs_variants_whatever_the_label_of_their_series(lab):
    write_series(lab, "base.json", variant("before: a", 10000), variant("before: b", 20000))
    write_series(lab, "new.json", variant("after: a", 5000), variant("after: b", 40000))
    assert verdicts(lab, "base.json new.json") == {"a: 16 B": "faster", "b: 16 B": "slower"}


def test_the_stored_series_opens_whole_in_every_form(lab):
    out = lab.run(f"report '{STORED_SERIES}'").out
    assert out.count("Test successful!") == 2 and "Skipped 'raw-udp'" in out
    assert lab.run(f"report '{STORED_SERIES}' --csv r.csv --html r.html --markdown r.md --hlog r.hlog").err == ""
    rows = [row for result in json.loads(STORED_SERIES.read_text())["results"] for row in result["rows"]]
    assert [float(line["p99_ns"]) for line in csv.DictReader((lab.folder / "r.csv").open())] == [
        row["round_trip_ns"]["p99"] for row in rows]
    assert lab.run(f"compare '{STORED_SERIES}' '{STORED_SERIES}'").out.count(" 1.000 ") == 8


@pytest.mark.parametrize("change, phrase", [
    (lambda series: series.update(format=2), "newer ddsweep"),
    (lambda series: series.update(results=[]), "without results"),
    (lambda series: series["results"].append(5), "results[2] is not a ddsweep result"),
    (lambda series: series["results"].append(dict(series, results=[])), "results[2] is a series"),
    (lambda series: series["results"][1].update(test="throughput"), "all of a kind"),
    (lambda series: series["results"][1]["rows"][0].update(lost="x"), "results[1]: rows[0].lost"),
    (lambda series: series.update(results=[{}] * 1001), "more than 1000 results")])
def test_a_damaged_series_is_refused(lab, change, phrase):
    series = json.loads(STORED_SERIES.read_text())
    change(series)
    lab.write("s.json", json.dumps(series))
    lab.run("report s.json", 2, "s.json", phrase)
