"""`ddsweep tune` on real paths. Each gain here is in lost messages and is there by construction, so that no outcome
depends on the speed of the host. tests/unit/tune/ has the search itself, on simulated links."""
import json
import signal
from xml.etree import ElementTree

import pytest

from harness import ROOT, needs_namespaces, unsanitized
from settings import chosen_by, document
from tuning import LOSES_FRAGMENTS, STREAM, TUNE, result_of

SAMPLE = ROOT / "tests/data/tune/tune-format-1.json"


def losing_fragments(lab):
    host = lab.alone()
    host.sh("ip link set lo mtu 1500")
    host.sh("nft -f -", input=LOSES_FRAGMENTS)
    return host


@needs_namespaces
def test_it_finds_the_one_setting_that_helps_and_keeps_the_users_others(lab):
    mine = document("<!-- ours -->\n<Internal><NackDelay>${DELAY:-7ms}</NackDelay></Internal>")
    lab.write("mine.xml", mine)
    (lab.folder / "mine.xml").chmod(0o600)
    host = losing_fragments(lab)
    run = host.run(f"{TUNE} --cyclone-config mine.xml --require lost=0 --html tune.html")
    result, written = result_of(lab), (lab.folder / "tuned.xml").read_text()
    assert (result["format"], result["test"], result["status"], result["goal"]) == (1, "tune", "ok", "lost")
    assert result["improved"] is True and result["low"] <= result["ratio"] <= result["high"] < 0.1
    assert result["stock"] > 400 and result["best"] == 0
    assert {name: each["value"] for name, each in result["settings"].items()} == {"General/MaxMessageSize": "1456B"}
    assert sum(trial["stage"] == "confirm" for trial in result["trials"]) == 2 * result["pairs"]
    assert all(cost["stock"] > 0 and cost["best"] > 0 for cost in result["costs"].values())
    assert "The tuned settings take lost from" in run.out and "The check passed" in run.out
    assert "General/MaxMessageSize" in (lab.folder / "tune.html").read_text()

    assert (lab.folder / "mine.xml").read_text() == mine
    assert (lab.folder / "tuned.xml").stat().st_mode & 0o077 == 0
    assert "<!-- ours -->" in written and "${DELAY:-7ms}" in written and "needs no IP reassembly" in written
    assert ElementTree.fromstring(written).findtext("Domain/General/MaxMessageSize") == "1456B"
    again = host.run(f"throughput {STREAM} --cyclone-config tuned.xml").result
    assert chosen_by(again["middleware"], "user") == {"General/MaxMessageSize": "1456B", "Internal/NackDelay": "7ms"}
    assert again["rows"][0]["lost"] == 0


@needs_namespaces
def test_ctrl_c_keeps_the_best_so_far_and_claims_nothing(lab):
    run = losing_fragments(lab).start(f"{TUNE} --send-buf-size 100K")
    run.await_text("varying the best")
    run.signal(signal.SIGINT)
    run.ends(130)
    result, written = result_of(lab), ElementTree.parse(lab.folder / "tuned.xml")
    assert (result["status"], result["improved"], result["ratio"]) == ("interrupted", False, None)
    assert written.findtext("Domain/General/MaxMessageSize") == "1456B" and "best settings so far" in run.out
    assert written.find("Domain/Internal/SocketSendBufferSize").get("max") == "102400B"


@needs_namespaces
@unsanitized  # it only waits
def test_a_candidate_that_hangs_is_dropped_and_the_search_goes_on(lab):
    host = lab.alone()
    host.rules("input", "udp dport 29531 udp length > 20000 drop")
    run = host.start("tune --sizes 32K --reliable --num-iter 5 --timeout 10min --budget 36s --json tune.json")
    run.await_text("varying|pruning|confirming")
    run.signal(signal.SIGINT)
    run.ends(130)
    result = result_of(lab)
    large = next(each for each in result["candidates"] if each["changes"].get("General/FragmentSize") == "64800B")
    outcomes = [trial["outcome"] for trial in result["trials"]]
    assert large["outcome"] == "hung" and outcomes.index("hung") < len(outcomes) - 1
    assert "General/FragmentSize" not in result["settings"]


def test_it_says_that_a_budget_is_too_small_and_that_a_requirement_is_out_of_reach(lab):
    lab.run("tune --sizes 16 --reliable --run-time 400ms --budget 1s --timeout 60 --require 'min<1ns' --json tune.json",
            3, "the budget is too small", "give --budget", "wanted min<1ns")
    assert result_of(lab)["improved"] is False


def test_a_start_that_lacks_the_goal_fails_and_writes_no_settings(lab):
    lab.run("tune --sizes 16 --num-iter 20 --goal service.p50 --timeout 60 --json tune.json", 1,
            "no figure service.p50", "--rate")
    assert result_of(lab)["status"] == "failed" and not (lab.folder / "cyclonedds.xml").exists()
    assert "no gain is confirmed" in lab.run("report tune.json").out


@pytest.mark.parametrize("options, phrase", [
    ("--cyclone-config cyclonedds.xml", "would overwrite cyclonedds.xml"),
    ("--cyclone-config file://cyclonedds.xml --out link.xml", "would overwrite link.xml"),
    ("", "tune did not write it"),
    ("--out a.json --json a.json", "the file of --json"),
    ("--out missing/a.xml", "--out: cannot write"),
    ("--goal speed", "--goal: there is no figure 'speed'"),
    ("--goal rate", "a latency test has no figure rate"),
    ("--goal missed", "add one, as in --deadline"),
    ("--msg-rate 1k", "change --test"),
    ("--transport raw-udp", "which raw-udp does not use"),
    ("--transport udp,tcp", "takes one value"),
    ("--preset tuned", "no meaning for `ddsweep tune`"),
    ("--budget 10ms", "--budget")])
def test_bad_requests_are_refused_before_anything_is_written(lab, options, phrase):
    lab.write("cyclonedds.xml", document(""))
    (lab.folder / "link.xml").symlink_to("cyclonedds.xml")
    lab.run(f"tune {options}", 2, phrase)
    assert (lab.folder / "cyclonedds.xml").read_text() == document("")


def test_a_stored_result_opens_as_text_and_as_pages(lab):
    stored = json.loads(SAMPLE.read_text())
    stored["settings"]["General/MaxMessageSize"]["effect"] = "<script>alert(1)</script>"
    lab.write("odd.json", json.dumps(stored))
    text = lab.run(f"report '{SAMPLE}'").out
    assert lab.run(f"report '{SAMPLE}' odd.json --html r.html --markdown r.md").err == ""
    html, markdown = ((lab.folder / name).read_text() for name in ("r.html", "r.md"))
    for form in (text, html, markdown):
        assert "The tuned settings take" in form and "packets for each message" in form and "MaxMessageSize" in form
    assert "in each trial" in html and "<script>alert" not in html + markdown
    assert text.splitlines()[-1].startswith(f"The settings are in {stored['file']}.")
    for form in (html, markdown):
        assert "Set-up" in form and "only the header is written and read" in form and "not recorded" not in form


@pytest.mark.parametrize("line, phrase", [
    (f"report '{SAMPLE}' --csv r.csv", "is the result of `tune`"),
    (f"compare '{SAMPLE}' '{SAMPLE}'", "is the result of `tune`"),
    (f"report '{SAMPLE}' '{ROOT}/tests/data/latency-format-1.json' --html r.html", "give them apart")],
    ids=["csv", "compare", "mixed"])
def test_a_stored_result_is_refused_where_rows_are_needed(lab, line, phrase):
    lab.run(line, 2, phrase)
