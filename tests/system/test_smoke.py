"""One real run of every command, and of every test on every transport. It needs none of the larger test packages."""
import json
import re

import pytest

from harness import check_complete, transports
from market import SMALL, check_market, stop

SWEEP = "--sizes 16,8K --num-iter 200 --timeout 60"
STREAM = "--msg-rate 2k --msg-count 200 --timeout 60"
COMMANDS = set()


def runs(*commands):
    """Records which commands a test stands for."""
    COMMANDS.update(commands)
    return lambda test: test


def check_stream(result, transport="udp"):
    row, = result["rows"]
    assert (result["status"], result["path"]["transport"], result["path"]["verified"]) == ("ok", transport, True)
    assert row["sent"] == row["received"] == 200 and row["latency_ns"]["count"] == 100
    return row


@runs("latency")
def test_the_main_sweep(lab):
    run = lab.run("latency")
    check_complete(run.result, [16 << step for step in range(10)], 10000)
    assert {key: run.result["config"][key] for key in ("transport", "reliability", "wait", "nic", "timeout")} == {
        "transport": "udp", "reliability": "best-effort", "wait": "block", "nic": "lo", "timeout": 10 ** 10}
    assert re.search(r"bytes +stdev +ave +min +50% +90% +99% +99\.99% +max +lost", run.out)
    assert "Test successful!" in run.out and "*" not in run.out


@pytest.mark.parametrize("transport", transports())
def test_a_sweep_on_each_transport(lab, transport):
    result = lab.run(f"latency --transport {transport} {SWEEP}").result
    check_complete(result, [16, 8192], 200, subscribers=0 if transport == "null" else 1)
    assert result["path"]["transport"] == transport


@runs("throughput")
@pytest.mark.parametrize("transport", transports())
def test_a_stream_on_each_transport(lab, transport):
    check_stream(lab.run(f"throughput --transport {transport} {STREAM}").result, transport)


@runs("market")
@pytest.mark.parametrize("transport", [name for name in transports() if name not in ("raw-udp", "null")])
def test_a_market_on_each_reliable_transport(lab, transport):
    result = lab.run(f"market --transport {transport} {SMALL} --verify").result
    assert check_market(result, 500)["steady"]["updates"] > 0 and result["path"]["transport"] == transport


@runs("publisher", "subscriber", "credentials")
def test_secured_roles_started_by_hand(lab):
    lab.run("credentials keys")
    subscriber = lab.start("subscriber --credentials keys --timeout 60")
    check_complete(lab.run(f"publisher --secure encrypt --credentials keys {SWEEP}").result, [16, 8192], 200)
    assert "400 messages received, 400 replies sent" in subscriber.ends().out


@runs("store", "inspect")
def test_a_store_started_by_hand_keeps_the_stream(lab):
    others = lab.start("store --store-dir kept --timeout 60"), lab.start("subscriber --timeout 60")
    assert check_stream(lab.run(f"publisher --test throughput --persist source --warmup 0 {STREAM}").result)[
        "stable"] == 200
    for other in others:
        other.ends()
    assert [each["messages"] for each in json.loads(lab.run("inspect kept/store-1").out)["ranges"]] == [200]


@runs("provider", "hub", "consumer")
def test_market_roles_started_by_hand(lab):
    provider = lab.start("provider --update-rate 2k --timeout 60")
    hub = lab.start("hub --upstream localhost --port 15002 --timeout 60")
    result = lab.run("consumer --port 15002 --item-count 500 --steady-state-time 0.5 --timeout 60").result
    assert check_market(result, 500)["steady"]["updates"] > 0
    assert [stop(role)["images"] for role in (hub, provider)] == [500, 500]


@runs("run", "report", "compare")
def test_a_plan_is_run_reported_and_compared(lab):
    lab.write("plan.xml", '<plan repeat="2"><test command="latency"><option name="sizes" value="16"/>'
                          '<option name="num-iter" value="100"/></test></plan>')
    lab.run("run plan.xml --out out")
    path, = (lab.folder / "out").glob("*.json")
    check_complete(json.loads(path.read_text()), [16], 200)
    assert "<svg" in lab.run(f"report {path} --html -").out
    assert {row["ratio"] for row in json.loads(lab.run(f"compare {path} {path} --json -").out)["rows"]} == {1}


@runs("doctor", "jitter")
def test_the_host_is_checked(lab):
    assert "clock source" in [row["check"] for row in json.loads(lab.run("doctor --json -").out)["rows"]]
    assert all(row["readings"] > 0 for row in json.loads(lab.run("jitter --run-time 50ms --json -").out)["rows"])


@runs("spin")
def test_spin_becomes_the_command(lab):
    assert lab.run("spin -- printenv LD_PRELOAD").out.endswith("/libddsweep-spin.so\n")


@runs("tune")
def test_tune_claims_no_gain_where_every_candidate_is_as_good(lab):
    run = lab.run("tune --sizes 16 --num-iter 50 --reliable --goal lost --budget 2s --timeout 60 --json tune.json")
    result = json.loads((lab.folder / "tune.json").read_text())
    assert (result["improved"], result["ratio"], result["settings"]) == (False, 1, {}) and "no gain" in run.out
    assert json.loads(lab.run("inspect cyclonedds.xml").out)["settings"] == {}


def test_no_command_is_left_out(lab):
    assert set(re.findall(r"^  ([a-z]+) ", lab.run("--help").out, re.M)) == COMMANDS
