"""A Cyclone configuration on hosts that are reached by ssh."""
import signal

import pytest

from cluster import Cluster
from harness import check_complete, needs_namespaces
from settings import SWEEP, chosen_by, document, not_applied
from tuning import LOSES_FRAGMENTS, TUNE, result_of

pytestmark = needs_namespaces


@pytest.mark.parametrize("preset", ["stock", "tuned"])
def test_a_list_and_this_hosts_variables_reach_every_host(lab, monkeypatch, preset):
    cluster = Cluster(lab, 3).serve()
    monkeypatch.setenv("SIZE", "1400B")
    lab.write("a.xml", document("<General><MaxMessageSize>${SIZE}</MaxMessageSize><Interfaces>"
                                "<NetworkInterface name='eth0'/></Interfaces></General>"
                                "<SharedMemory><Enable>true</Enable></SharedMemory>"))
    result = cluster.run(f"latency {SWEEP} --preset {preset} --cyclone-config 'a.xml,<Internal><NackDelay>9ms'").result
    check_complete(result, [16, 8192], 50, subscribers=2)
    assert chosen_by(result["middleware"], "user") == {"General/MaxMessageSize": "1400B", "Internal/NackDelay": "9ms"}
    assert (result["middleware"]["preset"], not_applied(result["middleware"])) == (preset, ["SharedMemory/Enable"])
    assert not any("middleware" in each for each in result["subscribers"])


def test_each_variant_of_a_series_runs_across_the_hosts(lab):
    series = Cluster(lab, 2).serve().run(f"latency {SWEEP} --transport udp,shmem,raw-tcp").result
    assert [(each["label"], each["host"]["interface"]) for each in series["results"]] == [
        ("udp", "eth0"), ("raw-tcp", "eth0")]
    skipped, = series["skipped"]
    assert skipped["label"] == "shmem" and "does not reach across hosts" in skipped["why"]


def test_tune_gives_each_candidate_to_the_other_hosts(lab):
    """The receiving host loses every other fragmented datagram, so the gain is there by construction."""
    cluster = Cluster(lab, 2).serve()
    cluster.hosts[1].sh("nft -f -", input=LOSES_FRAGMENTS)
    run = cluster.start(TUNE)
    run.await_text("varying the best")
    run.signal(signal.SIGINT)
    run.ends(130)
    assert result_of(lab)["settings"]["General/MaxMessageSize"]["value"] == "1456B"
