"""QoS files travel with a test that is placed on other hosts."""
from cluster import Cluster
from harness import needs_namespaces
from test_qos_profiles import SHORT, SURE, library, profile, summaries

pytestmark = needs_namespaces


def test_several_files_of_one_name_reach_the_publisher(lab):
    for folder, text in (("base", library(SURE)), ("own", library(profile("Mine", "", "L::Sure"), name="Own"))):
        (lab.folder / folder).mkdir()
        lab.write(f"{folder}/qos.xml", text)
    run = Cluster(lab, 2).serve().run(f"{SHORT} --qos-file base/qos.xml --qos-file=own/qos.xml --qos-profile Mine")
    assert summaries(run.result) == ["reliable, keep-last 7"] and len(run.result["config"]["qos_file"]) == 2
