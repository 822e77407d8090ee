"""--find-max finds the capacity of a link on which that is known: a receiver that is slow, or a wire that is."""
import pytest

from harness import needs_namespaces, unsanitized
from released import OUTPUTS, check_released_output

WIRE_BYTES_PER_SECOND = 2500000


def slow_wire(lab):
    """A host whose loopback carries 20 Mbit/s, and queues what is over."""
    host = lab.alone()
    host.sh(f"tc qdisc add dev lo root tbf rate {WIRE_BYTES_PER_SECOND}bps burst 80k limit 8m")
    return host


def check_answer(run, trials, capacity):
    """The answer is the last trial's rate, and never above the capacity. A busy host may keep it well below."""
    last = trials[-1]
    assert trials[0]["trial"] == "flat out" and len(trials) > 2 and all(row["reason"] in run.out for row in trials)
    assert [row for row in trials if row["trial"] == "confirming" and row["sustained"]] == [last]
    assert capacity / 4 < run.result["max_sustained_rate"] == last["offered_rate"]
    assert not any(row["sustained"] for row in trials[1:] if row["offered_rate"] > 1.02 * capacity)
    assert last["latency_ns"]["count"] >= 1000 and last["duration_ns"] > 1.99e9
    return last


@unsanitized  # the last test searches a stream under the sanitizers
def test_a_slow_receiver_caps_a_stream(lab):
    run = lab.run("throughput --transport ring --pack 50 --receiver-work 100us --find-max --run-time 500ms")
    check_answer(run, run.result["rows"], 10000)


@unsanitized
@needs_namespaces
def test_a_slow_wire_caps_a_stream(lab):
    run = slow_wire(lab).run("throughput --sizes 500 --output-bufs 200 --find-max --run-time 500ms --timeout 60")
    check_answer(run, run.result["rows"], WIRE_BYTES_PER_SECOND / 500)


@needs_namespaces
@pytest.mark.parametrize("options, copies, crossings", [
    pytest.param("", 1, 1, marks=unsanitized), ("--hub --no-cache --consumers 3 --common-share 100", 3, 4),
    pytest.param("--hubs 2 --max-mean 20ms", 1, 3, marks=unsanitized)])
def test_a_slow_wire_caps_a_market(lab, options, copies, crossings):
    run = slow_wire(lab).run("market --find-max -itemCount 100 -maxPackCount 64 -outputBufs 10 -steadyStateTime 0.5 "
                             f"--timeout 60 {options}")
    trials = [row for row in run.result["rows"] if row["phase"] == "steady"]
    assert all(row["updates"] == copies * row["sent"] and row["lost"] == 0 for row in trials)
    update_bytes = trials[0]["update_bytes"] / trials[0]["updates"]
    last = check_answer(run, trials, WIRE_BYTES_PER_SECOND / update_bytes / crossings)
    assert run.result["max_delivered_rate"] == last["update_rate"]
    assert "--max-mean" not in options or last["latency_ns"]["mean"] <= 20e6


def test_a_search_keeps_its_released_keys(lab):
    line, = [line for line in OUTPUTS if "--find-max" in line]
    check_released_output(lab, line)
