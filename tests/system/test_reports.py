"""`report`, `compare`, --repeat, --require, and the files for other programs."""
import copy
import csv
import json
import re
import shlex
import signal
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest

from harness import ROOT

DATA = ROOT / "tests/data"
TESTS = {"latency": "latency --sizes 16,1K --num-iter 300 --reliability both",
         "throughput": "throughput --msg-rate 1k,2k --run-time 0.3 --no-display-stats",
         "market": "market -itemCount 100 -updateRate 1k -steadyStateTime 0.3 --no-display-stats"}


def latency_of(row):
    return row.get("round_trip_ns") or row["latency_ns"]


def table(text):
    return list(csv.DictReader(text.splitlines(keepends=True)))


@pytest.mark.parametrize("test", TESTS)
def test_a_saved_result_gives_the_same_tables_and_files_as_the_live_run(lab, test):
    forms = ("html", "csv", "markdown", "hlog", "junit")
    live = lab.run(f"{TESTS[test]} --timeout 60 --label A " + " ".join(f"--{form} live.{form}" for form in forms))
    saved = live.paths["json"]
    assert re.sub(r"(?m)^Warning: .*\n", "", lab.run(f"report {saved}").out) == live.out
    assert lab.run(f"report {saved} " + " ".join(f"--{form} saved.{form}" for form in forms)).out == ""
    for form in forms:
        assert (lab.folder / f"live.{form}").read_text() == (lab.folder / f"saved.{form}").read_text() != ""
    lines = table((lab.folder / "live.csv").read_text())
    assert [(line["label"], int(line["lost"]), line["p99_ns"]) for line in lines] == [
        ("A", row["lost"], str(latency_of(row)["p99"] or "")) for row in live.result["rows"]]


@pytest.mark.parametrize("test", TESTS)
def test_the_recorded_command_repeats_the_run(lab, test):
    first = lab.run(f"{TESTS[test]} --timeout 60 --label=\"-it's a; $(b)\" --csv first.csv").result
    again = lab.run(shlex.join(shlex.split(first["command"])[1:])).result
    assert {key for key in first["config"] if first["config"][key] != again["config"][key]} == {"json", "csv"}
    assert again["label"] == "-it's a; $(b)"


@pytest.mark.parametrize("path", sorted(DATA.glob("*-format-1.json")), ids=lambda path: path.name)
def test_every_released_format_opens(lab, path):
    assert "Test successful!" in lab.run(f"report '{path}'").out
    saved = json.loads(path.read_text())
    rows = [row for result in saved.get("results", [saved]) for row in result["rows"]]
    assert len(table(lab.run(f"report '{path}' --csv -").out)) == len(rows)
    assert "1.000" in lab.run(f"compare '{path}' '{path}'").out
    lab.write("reals.json", json.dumps({**json.loads(path.read_text(), parse_int=float), "format": 1}))
    assert lab.run("report reals.json").out == lab.run(f"report '{path}'").out


def test_hdrhistograms_own_reader_gets_our_percentiles_from_the_log(lab):
    result = lab.run("latency --sizes 16,8K --num-iter 3001 --reliability both --hlog run.hlog").result
    for row, tag in zip(result["rows"], ["16_B_best-effort", "8_KiB_best-effort", "16_B_reliable", "8_KiB_reliable"]):
        subprocess.run(["java", "-cp", "/usr/share/java/hdrhistogram.jar", "org.HdrHistogram.HistogramLogProcessor",
                        "-i", "run.hlog", "-tag", tag, "-o", "read", "-csv", "-outputValueUnitRatio", "1"],
                       cwd=lab.folder, check=True)
        read, = table("".join(line for line in open(lab.folder / "read") if not line.startswith("#")))
        times = row["round_trip_ns"]
        assert int(read["Total_Count"]) == times["count"]
        for theirs, ours in (("50%", "p50"), ("90%", "p90"), ("99%", "p99"), ("99.9%", "p99_9"), ("Max", "max")):
            assert float(read[f"Total_{theirs}"]) == pytest.approx(times[ours], rel=0.001)


@pytest.mark.parametrize("label", ["=cmd|' /C calc'!A0", "+1", "@SUM(A1)", " -2", 'a,"b"\nc', "<b>&\x01\uffff"])
def test_a_label_stays_text_in_a_spreadsheet_and_in_xml(lab, label):
    lab.write("a.json", json.dumps({**json.loads((DATA / "latency-format-1.json").read_text()), "label": label}))
    cell = table(lab.run("report a.json --csv -").out)[0]["label"]
    assert cell == ("'" + label if label.strip()[0] in "=+-@" else label)
    suite = ElementTree.fromstring(lab.run("report a.json --junit -").out)[0]
    assert suite.get("name") == label.replace("\x01", "?").replace("\uffff", "?")


def test_a_round_trip_is_also_kept_over_time(lab):
    row, = lab.run("latency --sizes 16 --num-iter 1001 --reliable").result["rows"]
    slices = [interval["latency_ns"] for interval in row["intervals"]]
    assert 40 < len(slices) <= 50 and sum(each["count"] for each in slices) == 1001
    assert max(each["max"] for each in slices) == row["round_trip_ns"]["max"]


@pytest.mark.parametrize("test", TESTS)
def test_repetitions_are_pooled_and_kept(lab, test):
    run = lab.run(f"{TESTS[test]} --timeout 60 --repeat 3")
    result = run.result
    assert result["repetitions"] == result["config"]["repeat"] == 3 and "repeated   3 times" in run.out
    for row in result["rows"]:
        parts = [latency_of(each) for each in row["repetitions"]]
        assert len(parts) == 3 and latency_of(row)["count"] == sum(each["count"] for each in parts)
        assert (latency_of(row)["max"] or 0) == max(each["max"] or 0 for each in parts)
    assert result["subscribers"][0]["received"] == sum(
        row.get("received", 0) + (row["updates"] if row.get("phase") == "overall" else 0) for row in result["rows"])
    assert "cannot tell" in lab.run(f"compare {run.paths['json']} {run.paths['json']} --fail-if 'p50>+1%'").out


def test_ctrl_c_keeps_the_repetitions_so_far(lab):
    run = lab.start("latency --sizes 16 --num-iter 100 --repeat 1000")
    run.await_text("3 of 1000")
    run.signal(signal.SIGINT)
    result = run.ends(130).result
    assert result["status"] == "interrupted" and len(result["rows"][0]["repetitions"]) >= 2


def test_a_repetition_that_fails_ends_the_test_with_its_cause(lab):
    result = lab.run("market -itemCount 9 -openLimit 1 --repeat 3", 1, "repetition 1: item ITEM2 was refused").result
    assert (result["status"], result["repetitions"]) == ("failed", 1)


@pytest.mark.parametrize("repeat", ["", "--repeat 2"])
def test_requirements_gate_a_run_and_are_recorded(lab, repeat):
    line = f"latency --sizes 16,32 --num-iter 200 --reliable {repeat} --junit checks.xml --require"
    assert "All 4 checks passed" in lab.run(f"{line} 'p99<100s, lost=0'").out
    result = lab.run(f"{line} 'one_way.p50<=1ns' --require 'lost=0,p99.99<100s'", 3, "4 of 6 checks failed",
                     "32 B: wanted one_way.p50<=1ns, and found", "too few samples").result
    assert result["status"] == "ok"
    assert [check["met"] for check in result["requirements"]] == [False, False, True, True, False, False]
    suite = ElementTree.parse(lab.folder / "checks.xml").getroot()[0]
    assert (suite.get("tests"), suite.get("failures"), len(suite.findall("*/failure"))) == ("7", "4", 4)


def test_a_market_test_is_judged_on_its_steady_state(lab):
    result = lab.run(f"{TESTS['market']} --require 'rate>=1,image_time<100s,lost=0'").result
    assert [check["row"] for check in result["requirements"]] == ["steady", "startup", "startup", "steady", "overall"]
    lab.run("market -snapshot -itemCount 9 --require 'rate>=1'", 3, "no such row")


def test_the_time_to_stable_is_a_figure_of_persisted_streams_alone(lab):
    line = "throughput --msg-count 500 --latency-msg-rate max --require 'stable.p50<100s,stable.p50<1ns'"
    lab.run(f"{line} --persist source --json a.json", 3, "1 of 2 checks failed")
    result = json.loads((lab.folder / "a.json").read_text())
    assert [check["met"] for check in result["requirements"]] == [True, False]
    result["rows"][0]["stable_ns"]["p50"] *= 2
    lab.write("b.json", json.dumps(result))
    assert "2.00" in lab.run("compare a.json b.json --figures stable.p50").out
    lab.run(line, 3, "2 of 2 checks failed")


def scaled(lab, name, factors, test="latency", **changes):
    """A saved result with a repetition for each factor."""
    result = {**json.loads((DATA / f"{test}-format-1.json").read_text()), "repetitions": len(factors), **changes}
    for row in result["rows"]:
        parts = [copy.deepcopy(row) for _ in factors]
        for part, factor in zip(parts, factors):
            latency_of(part).update({key: latency_of(part)[key] * factor for key in ("p50", "p99")})
            part["achieved_rate"] = part.get("achieved_rate", 0) / factor
        row["repetitions"] = parts
    lab.write(name, json.dumps(result))
    return result


STEADY = [1, 1.01, 0.99, 1.005, 0.995]


@pytest.mark.parametrize("factors, verdict, code", [
    ([1.3 * each for each in STEADY], "slower", 3), ([1.06 * each for each in STEADY], "slower", 0),
    ([0.5 * each for each in STEADY], "faster", 0), ([0.5, 1, 2, 3, 4], "cannot tell", 0),
    ([3], "cannot judge noise", 0)])
@pytest.mark.parametrize("test, limit", [("latency", "p99>+10%"), ("throughput", "rate<-10%")])
def test_compare_fails_only_a_change_that_is_both_sure_and_large(lab, test, limit, factors, verdict, code):
    scaled(lab, "base.json", STEADY, test)
    scaled(lab, "new.json", factors, test)
    run = lab.run(f"compare base.json new.json --fail-if '{limit}' --json out.json --junit out.xml", code)
    rows = json.loads((lab.folder / "out.json").read_text())["rows"]
    assert {row["verdict"] for row in rows} == {verdict} and verdict in run.out
    suite = ElementTree.parse(lab.folder / "out.xml").getroot()[0]
    assert int(suite.get("failures")) == len(rows) * bool(code)
    assert int(suite.get("skipped")) == len(rows) * verdict.startswith("cannot")
    assert ("could not judge" in run.err) == verdict.startswith("cannot")


def test_compare_lists_what_differs_and_passes_nothing_that_is_missing(lab):
    base = scaled(lab, "base.json", STEADY)
    scaled(lab, "new.json", STEADY, host={**base["host"], "kernel": "9.9"}, config={**base["config"], "wait": "spin"})
    out = lab.run("compare base.json new.json").out
    assert "host.kernel" in out and "block  ->  spin" in out
    scaled(lab, "new.json", STEADY, rows=base["rows"][1:], status="failed")
    lab.run("compare base.json new.json --fail-if 'p99>+10%'", 3, "found missing", "the new run: wanted ok")


@pytest.mark.parametrize("line, phrases", [
    ("report", ["name the results"]),
    ("report cut.json", ["cut.json:", "not valid JSON"]),
    ("report foreign.json", ["foreign.json is not a ddsweep result"]),
    ("compare a.json newer.json", ["newer.json has result format 2", "newer ddsweep"]),
    ("report a.json --html no/such/a.html", ["--html: cannot write"]),
    ("report a.json --csv ./a.json", ["would overwrite"]),
    ("latency --num-iter 1G --hlog no/such/a", ["--hlog: cannot write"]),
    ("market -steadyStateTime 1h --repeat 2 --markdown no/such/a", ["--markdown: cannot write"]),
    ("latency --require 'p99<200'", ["give the time a unit"]),
    ("latency --require 'p98<200us'", ["no figure 'p98'"]),
    ("latency --require p99", ["put them in quotes"]),
    ("latency --require 'rate>1k'", ["a latency test has no figure rate"]),
    ("latency --require 'stable.p99<1s'", ["a latency test has no figure stable.p99"]),
    ("latency --repeat 2 --samples s.csv", ["--samples does not go with --repeat"]),
    ("compare a.json", ["name two results"]),
    ("compare a.json b.json", ["two of a kind"]),
    ("compare a.json a.json --fail-if 'p99>10'", ["change in percent"]),
    ("compare a.json a.json --fail-if 'p99<10%'", ["the sign"]),
    ("compare a.json a.json --figures lost", ["no ratio"]),
])
def test_bad_input_is_refused_before_anything_runs(lab, line, phrases):
    text = (DATA / "latency-format-1.json").read_text()
    for name, content in {"a": text, "b": (DATA / "throughput-format-1.json").read_text(), "cut": text[:900],
                          "foreign": "[1]", "newer": text.replace('"format": 1', '"format": 2')}.items():
        lab.write(f"{name}.json", content)
    lab.run(line, 2, *phrases)
    assert (lab.folder / "a.json").read_text() == text


def test_a_spreadsheet_has_the_time_to_stable(lab):
    row, = lab.run("throughput --persist receiver --msg-rate 1k --msg-count 200 --csv out.csv").result["rows"]
    line, = table((lab.folder / "out.csv").read_text())
    assert int(line["stable_p50_ns"]) == row["stable_ns"]["p50"] > 0 and float(line["stable_rate"]) > 0
