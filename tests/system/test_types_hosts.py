"""A type on hosts that have none of its files."""
from cluster import Cluster
from harness import check_complete, needs_namespaces
from message_types import PACKAGES, write_files

pytestmark = needs_namespaces


def test_a_type_and_its_packages_reach_every_host(lab, monkeypatch):
    write_files(lab, {name: text for name, text in PACKAGES.items() if "clock" not in name}, "my src")
    write_files(lab, {name: text for name, text in PACKAGES.items() if "clock" in name}, "installed/share")
    cluster = Cluster(lab, 2).serve()
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(lab.folder / "installed"))
    line = "latency --type robot_msgs/msg/Frame --include 'my src' --sizes 1K --num-iter 20 --reliable"
    result = cluster.run(line).result
    check_complete(result, [1024], 20)
    assert result["type"]["name"] == "robot_msgs::msg::Frame" and result["subscribers"][0]["host"] == "host2"
