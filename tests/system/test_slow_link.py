"""The closed loop on a link whose round trip is longer than a ping is at first waited for."""
import pytest

from harness import needs_namespaces

pytestmark = needs_namespaces

TRANSIT_NS = 0.4e9  # of a 20,000 B ping, at 400 kbit/s


def over_a_slow_link(lab, options):
    here, there = lab.hosts(2)
    subscriber = there.start(f"subscriber --peer {here.address} --timeout 60")
    here.sh("tc qdisc add dev eth0 root tbf rate 400kbit burst 1600 limit 1000000")
    run = here.run(f"publisher --peer {there.address} --reliability best-effort --sizes 20000 --timeout 60 {options}")
    subscriber.ends()
    return run, run.result["rows"][0]


@pytest.mark.parametrize("transport", ["raw-tcp", "tcp"])
def test_one_ping_is_in_flight_where_nothing_can_be_lost(lab, transport):
    run, row = over_a_slow_link(lab, f"--transport {transport} --warmup 0 --num-iter 3")
    assert (row["late"], row["lost"], row["overlapped"]) == (0, 0, 0) and "overlapped" not in run.out + run.err
    assert row["round_trip_ns"]["min"] > 0.8 * TRANSIT_NS


def test_timed_pings_that_overlapped_are_counted_and_named(lab):
    run, row = over_a_slow_link(lab, "--transport raw-udp --warmup 0 --num-iter 2")
    assert (row["received"], row["overlapped"]) == (2, 1)
    assert "1 overlapped" in run.out and "timed pings overlapped" in run.err


def test_a_warm_up_teaches_the_loop_to_wait(lab):
    run, row = over_a_slow_link(lab, "--transport udp --warmup 4 --num-iter 2")
    assert (row["late"], row["lost"], row["overlapped"]) == (0, 0, 0) and "overlapped" not in run.out + run.err
