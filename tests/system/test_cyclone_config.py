"""--cyclone-config means what CYCLONEDDS_URI means to the user's own application."""
import json
import os
import re
import shlex

import pytest

from cyclones import needs_tcp
from harness import check_complete, needs_namespaces
from settings import SWEEP, TESTS, chosen_by, document, not_applied

SIZE = "<General><MaxMessageSize>1400B</MaxMessageSize></General>"
SIZE_SET = {"General/MaxMessageSize": "1400B"}
SHARED_MEMORY = "<SharedMemory><Enable>true</Enable></SharedMemory>"


def interfaces(*attributes):
    elements = "".join(f"<NetworkInterface {each}/>" for each in attributes)
    return f"<General><Interfaces>{elements}</Interfaces></General>"


def inspected(host, uri, options="", **variables):
    return json.loads(host.run(f"inspect {shlex.quote(uri)} {options}", env={**os.environ, **variables}).out)


def measured(host, inside, options="", test="latency"):
    host.lab.write("mine.xml", document(inside))
    return host.run(f"{TESTS[test]} --cyclone-config mine.xml {options}")


@pytest.mark.parametrize("uri", [
    "size.xml", "file://size.xml", "file://{folder}/size.xml", "with,comma.xml", " other.xml,, size.xml",
    f"other.xml,{SIZE}", f"<General><MaxMessageSize>9kB</></>{document(SIZE)}", "<gen><maxmess>1400B",
    "<Domain id='88'><General><MaxMessageSize>1400B</></></>",
    "<General><MaxMessageSize>${SIZE}</></>", "<General><MaxMessageSize>${UNSET:-${SIZE:?}}</></>",
    "<General><MaxMessageSize>1400${SIZE:+B}${UNSET:+kB}</></>", f"<Domain Id='${{CYCLONEDDS_DOMAIN_ID}}'>{SIZE}</>",
    "old.xml", "sloppy.xml", "namespaces.xml"])
def test_every_form_of_the_uri_reads_alike(lab, uri):
    for name in ("size.xml", "with,comma.xml"):
        lab.write(name, document(f"<!-- <General><FragmentSize>2kB</FragmentSize></General> -->{SIZE}"))
    lab.write("other.xml", document(SIZE.replace("1400B", "9kB")))
    lab.write("old.xml", "<CycloneDDS><Domain><Id>any</Id></Domain>"
                         "<Unsupported><maxmessagesize>1400B</maxmessagesize></Unsupported></CycloneDDS>")
    lab.write("sloppy.xml", f"<!-- run with --flag -->\n{document(SIZE)}")
    lab.write("namespaces.xml", document(SIZE).replace(
        "<CycloneDDS>", '<CycloneDDS xmlns="https://cdds.io/config" xsi:schemaLocation="a b">'))
    shown = inspected(lab, uri.replace("{folder}", str(lab.folder)), SIZE="1400B")
    assert (shown["kind"], shown["preset"], shown["not_applied"]) == ("cyclone", "stock", [])
    assert shown["settings"] == {"General/MaxMessageSize": {"value": "1400B", "from": "user"}}


def test_attributes_lists_and_moved_settings_keep_their_structure(lab):
    run = measured(lab, "<Internal><MinimumSocketReceiveBufferSize>64kB</MinimumSocketReceiveBufferSize>"
                        "<HeartbeatInterval max='1s'>50ms</HeartbeatInterval></Internal>"
                        "<Threads><Thread name='gc'><StackSize>1MB</StackSize></Thread>"
                        "<Thread name='tev'><StackSize>2MB</StackSize></Thread></Threads>")
    assert chosen_by(run.result["middleware"], "user") == {
        "Internal/SocketReceiveBufferSize[@min]": "64kB", "Internal/HeartbeatInterval[@max]": "1s",
        "Internal/HeartbeatInterval": "50ms", "Threads/Thread[@Name]": "gc", "Threads/Thread/StackSize": "1MB",
        "Threads/Thread[2][@Name]": "tev", "Threads/Thread[2]/StackSize": "2MB"}
    assert "Internal/HeartbeatInterval = 50ms" in run.out


@needs_namespaces
@pytest.mark.parametrize("preset", ["stock", "tuned"])
@pytest.mark.parametrize("test", TESTS)
def test_a_block_for_the_tests_domain_holds_on_every_connection(lab, test, preset):
    host = lab.alone()
    ports = "udp sport != 29410-29529 udp dport { 6100-7399, 29530-29649 }"  # all but the control channel
    host.rules("output", f"{ports} udp length > 1464 counter", f"{ports} udp length > 1300 counter")
    lab.write("mine.xml", document("<General><MaxMessageSize>1456B</MaxMessageSize></General>", 88).replace(
        "</CycloneDDS>", f"<Domain Id='3'>{SIZE.replace('1400B', '60kB')}</Domain></CycloneDDS>"))
    middleware = host.run(f"{TESTS[test]} --cyclone-config mine.xml --preset {preset}").result["middleware"]
    assert host.counters()[0] == 0 and host.counters()[1] > 50
    assert [(each["setting"], each["value"]) for each in middleware["not_applied"]] == [("Domain[@Id]", "3")]


def test_a_file_for_another_domain_gets_the_option_that_uses_it(lab):
    lab.write("mine.xml", document(SIZE, "${ROS_DOMAIN_ID}"))
    line, ros = f"latency {SWEEP} --cyclone-config mine.xml", {**os.environ, "ROS_DOMAIN_ID": "30"}
    run = lab.run(line, 0, "give --domain-id 30 to use --cyclone-config", env=ros)
    assert chosen_by(run.result["middleware"], "user") == {} and run.err.count("ROS_DOMAIN_ID is 30") == 1
    run = lab.run(f"{line} --domain-id 30", env=ros)
    assert chosen_by(run.result["middleware"], "user") == SIZE_SET and "ROS_DOMAIN_ID" not in run.err


@pytest.mark.parametrize("test", TESTS)
def test_the_environment_is_named_once_and_kept_out_of(lab, test):
    run = lab.run(TESTS[test], env={**os.environ, "CYCLONEDDS_URI": SIZE, "ROS_DOMAIN_ID": "88"})
    assert run.err.count('--cyclone-config "$CYCLONEDDS_URI"') == run.err.count("ROS_DOMAIN_ID") == 1
    assert run.result["config"]["domain_id"] != 88 and chosen_by(run.result["middleware"], "user") == {}


@needs_namespaces
def test_what_ddsweep_owns_is_listed_and_no_address_of_the_file_is_contacted(lab):
    here, there = lab.hosts(2)
    here.rules("output", "meta l4proto { udp, tcp } ip ttl != 0 ip daddr != 10.88.0.1 counter")  # 0 stays on the host
    run = measured(here, interfaces("name='eth0' multicast='true'") + f"""
        <General><AllowMulticast>spdp</AllowMulticast><ExternalNetworkAddress>{there.address}</ExternalNetworkAddress>
        </General><Discovery><ParticipantIndex>none</ParticipantIndex><Tag>mine</Tag><Ports><Base>9000</Base></Ports>
        <Peers><Peer address='{there.address}'/><Peer address='239.255.0.1'/></Peers></Discovery>
        <Partitioning><NetworkPartitions><NetworkPartition name='p' address='239.1.1.1'/></NetworkPartitions>
        </Partitioning><Internal><MonitorPort>9999</MonitorPort></Internal>""")
    check_complete(run.result, [16, 8192], 50)
    assert here.counters() == [0] and chosen_by(run.result["middleware"], "user") == {}
    assert not_applied(run.result["middleware"]) == [
        "General/Interfaces/NetworkInterface[@multicast]", "General/AllowMulticast", "General/ExternalNetworkAddress",
        "Discovery/ParticipantIndex", "Discovery/Tag", "Discovery/Ports/Base", "Discovery/Peers/Peer[@Address]",
        "Discovery/Peers/Peer[2][@Address]", "Partitioning/NetworkPartitions/NetworkPartition[@Name]",
        "Partitioning/NetworkPartitions/NetworkPartition[@Address]", "Internal/MonitorPort"]
    assert "not applied: Discovery/Peers/Peer[@Address] and 1 more" in run.out


@needs_namespaces
@pytest.mark.parametrize("inside, options, interface, unused", [
    (interfaces("name='eth0'"), "", "eth0", []),
    (interfaces("address='10.88.0.0'"), "", "eth0", []),
    ("<General><NetworkInterfaceAddress>10.88.0.1,lo</NetworkInterfaceAddress></General>", "", "lo", ["10.88.0.1"]),
    (interfaces("name='lo'", "name='eth0' priority='5'"), "", "eth0", ["lo"]),
    (interfaces("name='wlan9' presence_required='false'", "name='eth0'"), "", "eth0", ["wlan9"]),
    (interfaces("autodetermine='true' priority='default'"), "", "lo", ["true"]),
    (interfaces("name='wlan9'"), "--nic eth0", "eth0", ["wlan9"])])
def test_an_interface_in_the_file_acts_as_nic_alone(lab, inside, options, interface, unused):
    host, = lab.hosts(1)
    run = measured(host, inside, options)
    middleware = run.result["middleware"]
    assert run.result["host"]["interface"] == interface and f"interface  {interface}" in run.out
    assert [each["value"] for each in middleware["not_applied"]] == unused
    assert [setting["value"] for name, setting in middleware["settings"].items() if "Interface" in name] == [
        run.result["host"]["address"]]


@needs_namespaces
def test_between_hosts_neither_loopback_nor_shared_memory_is_chosen(lab):
    here, there = lab.hosts(2)
    lab.write("mine.xml", document(interfaces("name='lo'") + SHARED_MEMORY))
    subscriber = there.start(f"subscriber --peer {here.address} --cyclone-config mine.xml")
    result = here.run(f"publisher --peer {there.address} --cyclone-config mine.xml {SWEEP}").result
    assert (result["host"]["interface"], result["path"]["transport"]) == ("eth0", "udp")
    assert not_applied(result["middleware"]) == ["General/Interfaces/NetworkInterface[@name]", "SharedMemory/Enable"]
    subscriber.ends()


@pytest.mark.parametrize("inside, options, transport, unused", [
    (SHARED_MEMORY, "", "shmem", []),
    (SHARED_MEMORY, "--transport udp", "udp", ["SharedMemory/Enable"]),
    (SHARED_MEMORY, "--secure sign", "udp", ["SharedMemory/Enable"]),
    (SHARED_MEMORY.replace("true", "false"), "", "udp", []),
    (SHARED_MEMORY.replace("true", "false"), "--transport shmem", "shmem", ["SharedMemory/Enable"]),
    pytest.param("<General><Transport>tcp</Transport></General><TCP><Port>1</Port></TCP>", "", "tcp", ["TCP/Port"],
                 marks=needs_tcp),
    pytest.param("<TCP><AlwaysUsePeeraddrForUnicast>true</AlwaysUsePeeraddrForUnicast></TCP>", "--transport tcp", "tcp",
                 ["TCP/AlwaysUsePeeraddrForUnicast"], marks=needs_tcp),
    ("<General><AllowMulticast>false</AllowMulticast></General>", "", "udp", []),
    ("<General><AllowMulticast>false</AllowMulticast></General>", "--transport multicast", "multicast",
     ["General/AllowMulticast"])])
def test_the_file_chooses_the_transport_unless_one_is_stated(lab, inside, options, transport, unused):
    result = measured(lab, inside, options).result
    check_complete(result, [16, 8192], 50)
    assert (result["path"]["transport"], not_applied(result["middleware"])) == (transport, unused)


@pytest.mark.parametrize("test", ["throughput", "market"])
def test_a_file_with_shared_memory_takes_the_other_tests_there_too(lab, test):
    assert measured(lab, SHARED_MEMORY, test=test).result["path"]["transport"] == "shmem"


@pytest.mark.parametrize("preset", ["stock", "tuned"])
@pytest.mark.parametrize("inside", [
    "<Internal><Watermarks><WhcHigh>400kB</WhcHigh></Watermarks></Internal>",
    "<Internal><WriteBatch>true</WriteBatch></Internal>",
    "<Internal><MultipleReceiveThreads>false</MultipleReceiveThreads></Internal>",
    "<Compatibility><ManySocketsMode>many</ManySocketsMode></Compatibility>"])
def test_a_setting_holds_over_either_preset(lab, inside, preset):
    result = measured(lab, inside, f"--preset {preset} --reliable").result
    check_complete(result, [16, 8192], 50)
    assert list(chosen_by(result["middleware"], "user").values()) == re.findall(r">([^<]+)<", inside)


def test_an_option_overrides_the_file_and_that_is_listed(lab):
    result = measured(lab, SIZE + "<Internal><WriteBatch>true</WriteBatch></Internal>",
                      "--high-water-mark 5000 --direct-write", "throughput").result
    assert chosen_by(result["middleware"], "user") == {"General/MaxMessageSize": "5000B",
                                                       "Internal/WriteBatch": "false"}
    assert not_applied(result["middleware"]) == ["General/MaxMessageSize", "Internal/WriteBatch"]
    assert result["path"]["batched"] is False


def test_a_trace_stays_out_of_the_results_and_a_passphrase_out_of_the_json(lab):
    run = measured(lab, "<Tracing><Verbosity>config</Verbosity><OutputFile>stdout</OutputFile></Tracing>"
                        "<SSL><KeyPassphrase>hunter2</KeyPassphrase></SSL>", "--json -")
    assert not_applied(json.loads(run.out)["middleware"]) == ["SSL/KeyPassphrase", "Tracing/OutputFile"]
    assert "config: Domain/General" in run.err and "hunter2" not in run.out


@pytest.mark.parametrize("test", ["latency", "market"])
@pytest.mark.parametrize("inside, phrases", [
    ("<General>\n<MaxMessageSize>12 parsecs</MaxMessageSize></General>", ["mine.xml:4:", "12 parsecs"]),
    (f"{SIZE}\n<Discovery><ParticipantIndex>some</ParticipantIndex></Discovery>", ["mine.xml:4:", "ParticipantIndex"]),
    ("\n<Internal><MaxParticipants>${UNSET}</MaxParticipants></Internal>", ["mine.xml:4:", "MaxParticipants = ''"]),
    (f"{SIZE}\n{SIZE}", ["mine.xml:4:", "set twice"]),
    ("<General>\n<MaxMessageSize>${UNSET:?give a size}</MaxMessageSize></General>", ["mine.xml:4:", "give a size"]),
    (f"{SIZE}\n<Internal><Watermarks><WhcHigh>10kB</WhcHigh></Watermarks></Internal>", ["mine.xml:4:", "WhcHighInit"]),
    ("\n<Internal><SocketReceiveBufferSize min='2000MB'/></Internal>" + SIZE, ["mine.xml:4:", "net.core.rmem_max"]),
    ("\n<Threads><Thread name='mine'/></Threads>", ["mine.xml:4:", "unknown thread"]),
    ("\n<Tracing><Verbosity>fine</Verbosity><OutputFile>no/such/log</OutputFile></Tracing>",
     ["mine.xml:4:", "no/such"]),
    ("\n" + interfaces("name='lab0'"), ["mine.xml:4:", "lab0", "--nic"]),
    ("\n<General>", ["mine.xml:5:"])])
def test_a_file_that_cannot_start_is_refused_with_its_line(lab, test, inside, phrases):
    lab.write("good.xml", document("<Internal><NackDelay>20ms</NackDelay></Internal>"))
    lab.write("mine.xml", document(inside))
    run = lab.run(f"{TESTS[test]} --cyclone-config good.xml,mine.xml", 2, *phrases)
    assert run.out == "" and not run.paths["json"].exists()


def test_inspect_shows_another_machines_file_and_touches_nothing(lab):
    lab.write("trace.log", "older")
    lab.write("mine.xml", document(interfaces("name='lab0'") + SHARED_MEMORY + "<Tracing><Verbosity>fine</Verbosity>"
                                   "<OutputFile>trace.log</OutputFile></Tracing>"))
    shown = inspected(lab, "mine.xml")
    assert (shown["interface"], shown["transport"]) == ("lab0", "shmem") and "mine.xml:3:" in shown["warnings"][0]
    shown = inspected(lab, "mine.xml", "--nic lo --transport udp --preset tuned")
    assert (len(not_applied(shown)), shown["warnings"]) == (2, []) and "Internal/NackDelay" in shown["settings"]
    assert (lab.folder / "trace.log").read_text() == "older"


def test_a_plan_finds_each_file_of_a_list_beside_it_and_notices_an_edit(lab):
    (lab.folder / "sub").mkdir()
    lab.write("sub/a.xml", document(SIZE))
    lab.write("sub/plan.xml", '<plan><test command="latency"><option name="sizes" value="16"/><option name="num-iter" '
                              'value="10"/><option name="cyclone-config" value="a.xml,file://b.xml"/></test></plan>')
    for delay, measures in (("20ms", True), ("20ms", False), ("30ms", True)):
        lab.write("sub/b.xml", document(f"<Internal><NackDelay>{delay}</NackDelay></Internal>"))
        run = lab.run("run sub/plan.xml")
        assert ("already" not in run.err) == measures


def test_a_file_that_is_all_commented_out_is_stock_cyclone(lab):
    lab.write("mine.xml", "<!-- <CycloneDDS/> -->\n")
    middleware = lab.run(f"latency {SWEEP} --cyclone-config mine.xml").result["middleware"]
    assert (middleware["preset"], chosen_by(middleware, "user")) == ("stock", {})


@pytest.mark.parametrize("test", ["latency", "throughput"])
def test_a_sample_above_the_files_limit_names_that_limit(lab, test):
    lab.write("mine.xml", document("<Internal><MaxSampleSize>4kB</MaxSampleSize></Internal>"))
    lab.run(f"{TESTS[test]} --cyclone-config mine.xml", 1, "mine.xml:3: a sample of 8 KiB", "MaxSampleSize = 4kB")
