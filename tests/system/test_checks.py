"""What --require and `compare` may conclude, and how they report it."""
import json
import xml.etree.ElementTree as ElementTree

import pytest

from harness import needs_namespaces, shifted_clock
from test_reports import DATA, STEADY, scaled, table

FAN_OUTS = {"latency": "latency --reliable --subscribers {} --sizes 16 --num-iter 200",
            "throughput": "throughput --subscribers {} --msg-rate 1k --msg-count 200",
            "market": "market --consumers {} -itemCount 50 -updateRate 1k -latencyUpdateRate max -steadyStateTime 0.2"}


@pytest.mark.parametrize("factors", [[0.5, 1, 2, 3, 40], [1.0, 1.03, 1.06, 1.09, 1.12], [3]],
                         ids=["wild", "near the limit", "once"])
@pytest.mark.parametrize("test, limit", [("latency", "p99>+10%"), ("throughput", "rate<-10%"), ("market", "p50>+10%")])
def test_a_change_that_noise_could_hide_is_inconclusive(lab, test, limit, factors):
    scaled(lab, "base.json", STEADY, test)
    scaled(lab, "new.json", factors, test)
    line = f"compare base.json new.json --fail-if '{limit}' --json out.json --junit out.xml"
    for option, code, element in (("", 0, "skipped"), ("--strict", 3, "failure")):
        run = lab.run(f"{line} {option}", code, "inconclusive")
        comparison = json.loads((lab.folder / "out.json").read_text())
        count = len(comparison["checks"])
        assert comparison["outcome"] == "inconclusive" and {check["met"] for check in comparison["checks"]} == {None}
        assert run.out.endswith(f"Checks: 0 passed, 0 failed, {count} inconclusive.\n")
        marked = ElementTree.parse(lab.folder / "out.xml").findall(f".//{element}")
        assert len(marked) == count and all("inconclusive" in each.text for each in marked)


def test_an_interval_within_the_limit_passes_even_strictly(lab):
    scaled(lab, "base.json", STEADY)
    run = lab.run("compare base.json base.json --fail-if 'p99>+10%' --strict --json out.json")
    assert "cannot tell" in run.out and "passed." in run.out and run.err == ""
    assert json.loads((lab.folder / "out.json").read_text())["outcome"] == "passed"
    lab.run("compare base.json base.json --strict", 2, "without --fail-if")


def test_a_limit_that_no_row_has_a_figure_for_is_inconclusive(lab):
    rows = scaled(lab, "base.json", STEADY, "market")["rows"]
    scaled(lab, "base.json", STEADY, "market", rows=[row for row in rows if row["phase"] != "steady"])
    lab.run("compare base.json base.json --figures image_time --fail-if 'p99>+10%' --strict", 3, "no such row")


def test_a_junit_failure_says_in_its_body_what_was_wanted_and_found(lab):
    saved = json.loads((DATA / "latency-format-1.json").read_text())
    lab.write("a.json", json.dumps({**saved, "status": "failed", "error": "a <cause>\n  & its cure"}))
    suites = ElementTree.fromstring(lab.run("report a.json --require 'p50<1ns' --junit -", 3).out)
    run, check, *_ = suites.findall(".//failure")
    assert "a <cause>\n  & its cure" in run.text
    assert check.text == f"16 B: wanted p50<1ns, and found {check.get('message')}"


@pytest.mark.parametrize("receivers", [1, 2])
@pytest.mark.parametrize("test", FAN_OUTS)
def test_a_measured_figure_is_the_worst_subscribers(lab, test, receivers):
    run = lab.run(f"{FAN_OUTS[test].format(receivers)} --timeout 60 --csv out.csv --require 'measured.p90<60s'")
    (row, line), = [(row, line) for row, line in zip(run.result["rows"], table((lab.folder / "out.csv").read_text()))
                    if row.get("phase", "steady") == "steady"]
    each = list(row["measured_one_way_ns"].values()) if test == "latency" or receivers > 1 else [row["latency_ns"]]
    assert len(each) == receivers and list(line)[list(line).index("stable_p99_ns") + 1] == "measured_min_ns"
    for key in ("min", "p50", "p90", "max"):
        assert int(line[f"measured_{key}_ns"]) == max(times[key] for times in each)
    worst, saved = max(times["p90"] for times in each), run.paths["json"]
    lab.run(f"report {saved} --require 'measured.p90<={worst}ns'")
    lab.run(f"report {saved} --require 'measured.p90<{worst}ns'", 3)
    assert "1.000" in lab.run(f"compare {saved} {saved} --figures measured.p90").out


@needs_namespaces
@pytest.mark.parametrize("test", ["--num-iter 100", "--test throughput --msg-rate 1k --msg-count 100"])
def test_a_subscriber_on_another_clock_leaves_no_measured_figure(lab, test):
    subscribers = [lab.start("subscriber --noecho"), lab.start("subscriber --cookie 2", wrapper=shifted_clock())]
    lab.run(f"publisher --subscribers 2 --sizes 64 {test} --require 'measured.p50<60s'", 3, "found n/a")
    for subscriber in subscribers:
        subscriber.ends()


def test_a_bound_that_only_the_derived_time_meets_gets_a_warning(lab):
    """Pings reach subscriber 1 late, which no round trip through subscriber 2 shows."""
    result = lab.run(f"{FAN_OUTS['latency'].format(2)} --timeout 60").result
    result["rows"][0]["one_way_ns"]["p90"] = 67e3
    result["rows"][0]["measured_one_way_ns"]["1"]["p90"] = 702e3
    result["rows"][0]["measured_one_way_ns"]["2"]["p90"] = 70e3
    lab.write("a.json", json.dumps(result))
    warning = "one_way.p90<500us holds for the derived time only: at 16 B it is 67.0 µs, and the same run measured 702"
    assert warning in lab.run("report a.json --require 'one_way.p90<500us'").out
    assert "derived time only" in lab.run("report a.json --require 'one_way.p90<500us' --markdown -", 0, warning).out
    assert "derived time only" not in lab.run("report a.json --require 'one_way.p90<800us'").out


@needs_namespaces
@pytest.mark.parametrize("repeat", ["", "--repeat 2"])
def test_a_live_run_gives_that_warning_once(lab, repeat):
    """Each ping waits about 40 ms for the loopback's tokens, and its echo does not."""
    host = lab.alone()
    host.sh("tc qdisc add dev lo root handle 1: htb default 1\n"
            "tc class add dev lo parent 1: classid 1:1 htb rate 1gbit quantum 1500\n"
            "tc class add dev lo parent 1: classid 1:2 htb rate 150kbit burst 800 cburst 800 quantum 1500")
    host.rules("output", "udp length 708 udp dport 29531 meta priority set 1:2")
    run = host.run(f"latency --transport raw-udp --sizes 700 --warmup 3 --num-iter 9 --timeout 60 {repeat} "
                   "--require 'one_way.p50<28ms'")
    assert run.err.count("derived time only") == str(run.result["warnings"]).count("derived time only") == 1
