"""`ddsweep run`: plans, their folders, failures and interruptions."""
import json
import re
import shlex
import signal
import subprocess

import pytest

from harness import ROOT
from lists import has_module, order

PLANS = sorted((ROOT / "examples/plans").glob("*.xml")) + [ROOT / "tests/data/plan-format-1.xml"]
QUICK = '<option name="sizes" value="16"/><option name="num-iter" value="100"/>'


def plan(lab, body, attributes=""):
    lab.write("plan.xml", f"<plan {attributes}>\n{body}\n</plan>")


def results(lab, folder="plan-results"):
    loaded = [json.loads(path.read_text()) for path in (lab.folder / folder).glob("*.json")]
    return {result["label"]: result for result in loaded}


@pytest.mark.parametrize("path", PLANS, ids=lambda path: path.name)
def test_each_shipped_plan_is_sound_and_fits_the_schema(lab, path):
    subprocess.run(["xmllint", "--noout", "--schema", ROOT / "schemas/plan.xsd", path], check=True)
    if path.name == "middlewares.xml" and not (has_module("fastdds") and has_module("zenoh")):
        pytest.skip("its cells can be checked only by a build with Fast DDS and Zenoh")
    out = lab.run(f"run '{path}' --dry-run").out
    assert "The plan is sound" in out and not list(lab.folder.glob("*-results"))
    assert path.name != "classic.xml" or "7 cells" in out


def test_a_matrix_runs_interleaved_into_one_folder_and_report(lab):
    run = lab.run(f"run '{PLANS[-1]}' --out out --junit checks.xml")
    cells = ["sweep: udp, best-effort", "sweep: udp, reliable", "sweep: raw-udp, best-effort", "A <b>stream</b>",
             "market: hub true", "market: hub false"]
    assert order(run) == cells + cells[3::-1] and " s left" in run.err
    found = results(lab, "out")
    assert {label: result["repetitions"] for label, result in found.items()} == dict(zip(cells, [2, 2, 2, 2, 1, 1]))
    reliable = found[cells[1]]
    assert reliable["plan"] == {"test": "sweep", "axes": {"transport": "udp", "reliability": "reliable"}}
    assert (reliable["rows"][0]["reliability"], reliable["rows"][0]["sent"]) == ("reliable", 200)
    assert [len(found[label]["processes"]) for label in cells[4:]] == [3, 2]
    page = (lab.folder / "out/report.html").read_text()
    assert all(cell in page for cell in cells[:3]) and "<b>stream" not in page
    assert all(cell in run.out for cell in cells) and "checks passed" in run.out


def test_a_plan_gives_each_warning_once_and_ends_with_what_was_found(lab):
    plan(lab, f'<test command="latency">{QUICK}<option name="timeout" value="60"/>'
              '<axis name="transport" values="ring raw-tcp"/></test>')
    lab.run("run plan.xml")
    for path in lab.folder.glob("plan-results/runs/*.json"):
        path.write_text(json.dumps(json.loads(path.read_text()) | {"warnings": ["mind the gap"]}))
    run = lab.run("run plan.xml")
    assert run.err.count("warning: mind the gap") == 1
    best, worst = sorted(["ring", "raw-tcp"], key=lambda cell: results(lab)[cell]["rows"][0]["round_trip_ns"]["p50"])
    extremes, verdict, report = run.out.splitlines()[-3:]
    assert re.fullmatch(f"The median round trip at 16 B runs from .* for '{best}' to .* for '{worst}' .*", extremes)
    assert verdict.startswith(f"'{best}' has the lowest median.") and report == "The report is plan-results/report.html"


def test_a_cell_without_a_rival_gives_its_own_finding(lab):
    plan(lab, f'<test command="latency" name="alone">{QUICK}<option name="timeout" value="60"/>'
              '<option name="transport" value="ring"/></test>')
    assert lab.run("run plan.xml").out.splitlines()[-2].startswith("alone: The median round trip")


def test_a_dry_run_prints_commands_that_a_shell_takes(lab):
    plan(lab, f'<test command="latency">{QUICK}<option name="label" value="a $(b) \'c\'"/></test>')
    line, = [line for line in lab.run("run plan.xml --dry-run").out.splitlines() if not line.startswith("#")]
    assert lab.run(shlex.join(shlex.split(line)[1:])).result["label"] == "a $(b) 'c'"


@pytest.mark.parametrize("tests, timed", [(["latency", "throughput"], [False, True]), (["latency"], [True])])
def test_a_plans_run_time_is_for_its_streams_if_it_has_any(lab, tests, timed):
    plan(lab, '<option name="run-time" value="2s"/>' + "".join(f'<test command="{test}"/>' for test in tests))
    commands = [line for line in lab.run("run plan.xml --dry-run").out.splitlines() if not line.startswith("#")]
    assert ["--run-time" in command for command in commands] == timed


def test_it_goes_on_past_a_failed_cell_and_tries_only_that_again(lab):
    plan(lab, '<test command="market"><option name="itemCount" value="9"/><option name="steadyStateTime" value="0"/>'
              '<axis name="open-limit" values="1 9"/></test>', 'repeat="2"')
    run = lab.run("run plan.xml", 1, "'open-limit 1' failed", "ITEM2 was refused", "1 of 2 cells failed")
    assert order(run) == ["open-limit 1", "open-limit 9", "open-limit 9"]
    assert [result["status"] for _, result in sorted(results(lab).items())] == ["failed", "ok"]
    assert order(lab.run("run plan.xml", 1, "2 of 4 runs are already")) == ["open-limit 1"]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_it_resumes_after_an_interruption(lab, how):
    plan(lab, f'<test command="latency">{QUICK}<axis name="rate" values="10k 100"/></test>', 'repeat="4"')
    run = lab.start("run plan.xml")
    run.await_text("4 of 8")
    lab.run("run plan.xml", 2, "another `ddsweep run` is writing")
    run.signal(how)
    run.ends(130 if how == signal.SIGINT else -9)
    assert how == signal.SIGKILL or {result["status"] for result in results(lab).values()} == {"interrupted"}
    kept = {path: path.read_text() for path in lab.folder.glob("plan-results/runs/*.json")
            if '"ok"' in path.read_text()}
    assert len(order(lab.run("run plan.xml"))) == 8 - len(kept) <= 5
    assert all(path.read_text() == text for path, text in kept.items())
    assert [(result["status"], result["rows"][0]["sent"]) for result in results(lab).values()] == [("ok", 400)] * 2


def test_a_changed_option_or_input_file_is_measured_anew(lab):
    (lab.folder / "sub").mkdir()
    qos = "<qos_profile name='P'><topic_qos><history><depth>%d</depth></history></topic_qos></qos_profile>"
    text = f'<plan><test command="latency">{QUICK}<option name="qos-file" value="qos.xml"/></test></plan>'
    for depth, count, runs in ((2, 100, 1), (2, 100, 0), (3, 100, 1), (3, 101, 1)):
        lab.write("sub/qos.xml", qos % depth)
        lab.write("sub/plan.xml", text.replace("100", str(count)))
        assert len(order(lab.run("run sub/plan.xml"))) == runs


def test_a_requirement_that_is_not_met_exits_with_3(lab):
    plan(lab, f'<test command="latency">{QUICK}<option name="require" value="p50&lt;1ns"/></test>')
    lab.run("run plan.xml", 3, "wanted p50<1ns")


def test_a_folder_that_holds_anything_else_is_left_alone(lab):
    plan(lab, '<test command="latency"/>')
    lab.run("run plan.xml --out .", 2, "holds something other than")
    lab.run("run plan.xml --out no/such/folder", 2, "cannot write in no/such/folder")


@pytest.mark.parametrize("body, phrases", [
    ('<test command="latency"/>\n<test command="latency">\n<option name="num-itr" value="5"/></test>',
     ["plan.xml:4:", "the nearest is --num-iter"]),
    ('<test command="latency">\n<axis name="sizes" values="16 8"/></test>', ["plan.xml:3:", "out of range"]),
    ('<test command="latency"><axis name="transport" values="udp raw-udp"/><option name="reliable"/></test>',
     ["plan.xml:2:", "'raw-udp'", "cannot be reliable", "<exclude>"]),
    ('<test command="latency"><option name="wait" value="block,spin"/></test>', ["plan.xml:2:", "give <axis"]),
    ('<test command="doctor"/>', ["plan.xml:2:", 'command="latency"']),
    ('<test command="latency" reapeat="2"/>', ["no attribute 'reapeat'"]),
    ('<test command="latency" repeat="0"/>', ["repeat", "out of range"]),
    ('<test command="latency"><option name="sizes">16</option></test>', ["stray text '16'"]),
    ('<test command="latency"><option name="json" value="a"/></test>', ["no place in a plan"]),
    ('<test command="latency"><option name="touch" value="yes"/></test>', ["true or false"]),
    ('<test command="latency"><option name="touch"/><axis name="touch" values="true"/></test>', ["set twice"]),
    ('<test command="latency"><axis name="wait" values="spin spin"/></test>', ["'spin' twice"]),
    ('<test command="latency"><exclude><option name="wait" value="spin"/></exclude></test>', ["no axis"]),
    ('<option name="hub"/><test command="latency"/>', ["plan.xml:2:", "`ddsweep market`"]),
    ('<test command="latency"><option name="qos-file" value="absent.xml"/></test>', ["cannot read absent.xml"]),
    ('<test command="latency">' + "".join(f'<axis name="{name}" values="{" ".join(map(str, range(20, 60)))}"/>'
                                          for name in ("sizes", "warmup")) + "</test>", ["more than 1000 cells"]),
    ("", ["the plan is empty"]),
    ("<test>", ["plan.xml:3:"]),
])
def test_a_bad_plan_is_refused_whole_before_anything_runs(lab, body, phrases):
    plan(lab, body)
    lab.run("run plan.xml", 2, *phrases)
    assert not (lab.folder / "plan-results").exists()


def test_a_newer_plan_is_refused(lab):
    plan(lab, "<anything/>", 'format="2"')
    lab.run("run plan.xml", 2, "format 2", "newer ddsweep")
