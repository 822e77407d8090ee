"""A time is measured only on a clock that is proven to be shared, and is otherwise derived by the rule."""
import csv
import pathlib
import signal

import pytest

from harness import needs_namespaces, shifted_clock

pytestmark = needs_namespaces

STREAM = "publisher --test throughput --timeout 60"


def clone(lab, seconds):
    """A wrapper for a process that names our clock and reads another time from it, as a cloned virtual machine does."""
    shifted_clock()
    lab.write("offsets", pathlib.Path("/proc/self/timens_offsets").read_text())
    return ["unshare", "--time", "--mount", "--fork", "--kill-child", f"--monotonic={seconds}", "sh", "-c",
            'mount --bind offsets /proc/$$/timens_offsets && exec "$@"', "sh"]


@pytest.mark.parametrize("hub", [False, True])
@pytest.mark.parametrize("seconds", [2, -2])
def test_a_market_does_not_time_a_clones_stamps(lab, seconds, hub):
    rates = "-genericMsgRate 100 -genericMsgLatencyRate max --timeout 60"
    servers = [lab.start(f"provider -p {17008 if hub else 14002} -updateRate 1k -latencyUpdateRate max {rates}")]
    servers += [lab.start("hub --upstream :17008 --timeout 60")] if hub else []
    result = lab.run(f"consumer -itemCount 50 -steadyStateTime 0.2 -postingRate 100 -postingLatencyRate max {rates}", 0,
                     "do not share a clock", wrapper=clone(lab, seconds)).result
    overall = result["rows"][-1]
    assert min(overall["updates"], overall["generics_sent"], overall["post_latency_ns"]["count"]) > 0
    for key in ("latency_ns", "generic_latency_ns", "upstream_generic_latency_ns"):
        assert overall[key]["count"] == 0
    for server in reversed(servers):
        server.signal(signal.SIGINT)
        server.ends(130)


@pytest.mark.parametrize("seconds", [2, -2])
def test_a_clone_cannot_join_a_measured_stream_late(lab, seconds):
    others = [lab.start("store"), lab.start("subscriber")]
    late = lab.start("subscriber --cookie 2 --noecho", wrapper=clone(lab, seconds))
    lab.run(f"{STREAM} --persist source --subscribers 2 --late-join 0.1 --msg-rate 1k --msg-count 300", 1,
            "subscriber 2 on", "has another clock")
    late.ends(1, "has another clock")
    for other in others:
        other.ends(1)


def test_a_clone_cannot_take_a_subscribers_place(lab):
    here, there = lab.hosts(2)
    others = [here.start(f"{role} --nic eth0 --peer {here.address}") for role in ("store", "subscriber")]
    publisher = here.start(f"{STREAM} --nic eth0 --persist source --msg-rate 1k --run-time 1h -writeStatsInterval 0.1")
    publisher.await_text("Intervals")
    there.run(f"subscriber --peer {here.address}", 1, "has another clock", wrapper=clone(lab, 2))
    publisher.signal(signal.SIGINT)
    assert publisher.ends(130, "a subscriber was turned away").result["rows"][0]["latency_ns"]["max"] < 2e9
    for other in others:
        other.ends(1)


def derived_stream(lab, wrapper, options):
    subscribers = [lab.start(f"subscriber --cookie {cookie} --timeout 60", wrapper=wrapper) for cookie in (1, 2)]
    run = lab.run(f"{STREAM} --subscribers 2 {options}")
    for subscriber in subscribers:
        subscriber.ends()
    return run


@pytest.mark.parametrize("cloned", [False, True])
def test_a_stream_to_several_subtracts_the_return_leg_and_does_not_halve(lab, cloned):
    """Each message keeps the echoer busy for 20 ms. The second of each burst waits for that on its way there."""
    run = derived_stream(lab, clone(lab, 2) if cloned else shifted_clock(),
                         "--sizes 76,700 --msg-rate 20 --tick-rate 10 --msg-count 6 --receiver-work 20ms "
                         "--direct-write --latency-file times")
    result = run.result
    for row, baseline in zip(result["rows"], result["baseline"], strict=True):
        assert (baseline["size_bytes"], baseline["subscriber_count"]) == (row["size_bytes"], 1)
        assert row["return_leg_ns"] == baseline["round_trip_ns"]["p50"] // 2
        assert row["latency_method"] == "derived" and row["latency_ns"]["p90"] > 19e6
        assert row["intervals"][-1]["latency_ns"]["max"] == row["latency_ns"]["max"]
    logged = [float(line[-1]) for line in list(csv.reader((lab.folder / "times1.csv").open()))[1:]]
    assert max(logged) == pytest.approx(max(row["latency_ns"]["max"] for row in result["rows"]) / 1e3, abs=1)
    assert "Return leg at 700 B" in run.out and lab.run(f"report {run.paths['json']}").out.count("Return leg") == 2


def test_a_stream_on_a_shared_clock_needs_no_baseline(lab):
    result = derived_stream(lab, (), "--msg-rate 1k --msg-count 50").result
    assert "baseline" not in result and "return_leg_ns" not in result["rows"][0]


def test_a_persisted_stream_with_a_latecomer_subtracts_too(lab):
    store = lab.start("store")
    run = derived_stream(lab, shifted_clock(), "--persist source --late-join 0.1 --msg-rate 1k --msg-count 300")
    row, = run.result["rows"]
    assert row["return_leg_ns"] > 0 and [each["received"] for each in row["subscribers"]] == [300, 300]
    store.ends()
