"""Dozens of peers in one test. They need both cores, so no other group runs beside this one."""
import pytest

from cluster import Cluster
from harness import check_complete, needs_namespaces
from market import check_market


@pytest.mark.parametrize("transport", ["udp", "multicast", "shmem"])
def test_64_subscribers_all_receive_everything(lab, transport):
    run = lab.run(f"latency --transport {transport} --reliable --subscribers 64 --sizes 64 --num-iter 50 --timeout 120")
    check_complete(run.result, [64], 50, subscribers=64)


def test_a_hub_serves_a_hundred_consumers_with_half_their_items_in_common(lab):
    result = lab.run("market --hub --no-cache --consumers 100 --common-share 50% -itemCount 10100 -updateRate 1k "
                     "--verify "
                     "-steadyStateTime 2 --timeout 120").result
    steady = check_market(result, 100 * 200, 100)["steady"]
    assert result["config"]["common_item_count"] == 100 and steady["subscriber_count"] == 100
    assert steady["updates"] > steady["sent"] > 0


@needs_namespaces
@pytest.mark.parametrize("transport", ["udp", "multicast"])
def test_one_to_thirty_two(lab, transport):
    cluster = Cluster(lab, 33).serve()
    result = cluster.run(f"latency --transport {transport} --sizes 16 --num-iter 200 --reliable --timeout 2m").result
    check_complete(result, [16], 200, subscribers=32)
    assert [each["host"] for each in result["subscribers"]] == [f"host{n}" for n in range(2, 34)]
