"""Fast DDS's module and a file of profiles, on hosts that are reached by ssh."""
from cluster import Cluster
from harness import check_complete, needs_namespaces
from settings import SWEEP, chosen_by

MIDDLEWARE = "fastdds"
pytestmark = needs_namespaces


def test_the_profiles_reach_every_host(lab):
    lab.write("own.xml", '<profiles><participant profile_name="p" is_default_profile="true"><rtps>'
                         "<listenSocketBufferSize>150000</listenSocketBufferSize></rtps></participant></profiles>")
    result = Cluster(lab, 3).serve().run(f"latency {SWEEP} --transport multicast --fastdds-config own.xml").result
    check_complete(result, [16, 8192], 50, subscribers=2)
    assert result["middleware"]["name"] == "fastdds"
    assert chosen_by(result["middleware"], "user") == {"participant/rtps/listenSocketBufferSize": "150000"}
    assert not any("middleware" in each for each in result["subscribers"])
