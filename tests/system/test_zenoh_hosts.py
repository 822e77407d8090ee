"""Zenoh on hosts that are reached by ssh."""
from cluster import Cluster
from harness import check_complete, needs_namespaces
from settings import chosen_by

MIDDLEWARE = "zenoh"
pytestmark = needs_namespaces


def test_the_middleware_and_its_file_reach_every_host(lab):
    cluster = Cluster(lab, 3).serve()
    lab.write("own.json5", "{transport: {link: {tx: {batch_size: 4000}}}}")
    result = cluster.run("latency --transport tcp --sizes 16,8192 --num-iter 50 --zenoh-config own.json5 "
                         "--timeout 60").result
    check_complete(result, [16, 8192], 50, subscribers=2)
    assert chosen_by(result["middleware"], "user") == {"transport/link/tx/batch_size": "4000"}
    assert "through eth0" in result["path"]["evidence"]
    assert not any("middleware" in each for each in result["subscribers"])
