"""Fast DDS's module, as users run it. Every test here fails if the module is missing."""
import json
import os
import pathlib
import re
import signal
import subprocess

import pytest

from harness import (COUNTING_ALLOCATIONS, ENDLESS, ROOT, await_traffic, check_complete, needs_namespaces, processes,
                     slow_locks_once, unsanitized, wait_until)
from settings import chosen_by, not_applied

MIDDLEWARE = "fastdds"
SWEEP = "--sizes 16,8192 --num-iter 30 --timeout 60"
SAMPLE = "meta l4proto udp meta length > 3000 udp dport != 29410-29529"
GROUPS = "239.255.88.1-239.255.88.2"


def profiles(participant="", udp="", writer="", others=""):
    return f"""<?xml version="1.0"?>
<dds xmlns="http://www.eprosima.com"><profiles>
<transport_descriptors><transport_descriptor><transport_id>u</transport_id><type>UDPv4</type>{udp}
</transport_descriptor></transport_descriptors>
<participant profile_name="p" is_default_profile="true"><rtps>
<userTransports><transport_id>u</transport_id></userTransports>{participant}
</rtps></participant>
<data_writer profile_name="w" is_default_profile="true">{writer}</data_writer>
{others}</profiles></dds>
"""


@needs_namespaces
@pytest.mark.parametrize("options, path", [
    ("--preset stock", "unicast"), ("--transport multicast", "group"), ("--transport shmem --preset stock", None),
    ("--transport shmem --zero-copy", None), ("--subscriber-middleware cyclone", "unicast"),
    ("--subscriber-middleware cyclone --transport multicast", "group"),
    ("--middleware cyclone --subscriber-middleware fastdds --transport multicast", "group")])
def test_the_packet_counters_agree_with_the_proof(lab, options, path):
    """Left to itself, Fast DDS would use shared memory here, and look for its peers by multicast."""
    host = lab.alone()
    host.rules("output", f"ip daddr 127.0.0.1 {SAMPLE} counter", f"ip daddr {GROUPS} {SAMPLE} counter",
               f"ip daddr 224.0.0.0/4 ip daddr != {GROUPS} meta l4proto udp counter")
    run = host.run(f"latency --sizes 4000 --num-iter 100 --warmup 0 --touch --timeout 60 {options}")
    check_complete(run.result, [4000], 100)
    unicast, group, other_groups = host.counters()
    assert (unicast >= 200, group >= 200, other_groups) == (path == "unicast", path == "group", 0)
    assert min(unicast, group) == 0 and (path or unicast + group == 0)
    assert run.result["path"].get("zero_copy", False) == ("--zero-copy" in options)


@needs_namespaces
@pytest.mark.parametrize("transport, address", [("udp", "address"), ("udp6", "address6")])
def test_across_hosts_a_lossy_network_is_repaired_in_whole_frames(lab, transport, address):
    here, there = lab.hosts(2)
    for host in (here, there):
        host.rules("output", "ip daddr 224.0.0.0/4 counter", "ip6 daddr ff00::/8 meta l4proto udp counter",
                   "udp dport 29530-29531 udp length > 1480 counter")
    there.rules("input", "udp dport 29531 udp length > 1000 numgen inc mod 20 == 0 drop")
    subscriber = there.start(f"subscriber --peer {getattr(here, address)} --timeout 60")
    result = here.run(f"publisher --transport {transport} --peer {getattr(there, address)} --reliable {SWEEP}").result
    subscriber.ends()
    check_complete(result, [16, 8192], 30)
    assert "out and in through eth0" in result["path"]["evidence"]
    assert here.counters() == there.counters() == [0, 0, 0]


@needs_namespaces
def test_a_closed_port_is_named(lab):
    here, there = lab.hosts(2)
    there.rules("output", "udp dport 29530 drop")
    there.start(f"subscriber --peer {here.address} --timeout 60").await_text("publisher")
    here.run(f"publisher --peer {there.address} --sizes 16 --timeout 5", 1, "port 29530", "Operation not permitted")


@needs_namespaces
def test_ends_that_share_no_memory_are_told_so(lab):
    apart = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs tmpfs /dev/shm && exec "$@"', "sh"]
    lab.start("subscriber --timeout 60", wrapper=apart)
    lab.run(f"publisher --transport shmem {SWEEP}", 1, "the publisher has another /dev/shm")


@needs_namespaces
def test_a_small_dev_shm_is_named_before_it_overflows(lab):
    small = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs -o size=8m tmpfs /dev/shm && exec "$@"', "sh"]
    lab.run("latency --transport shmem --sizes 4M --timeout 60", 1, "in /dev/shm", "--shm-size", wrapper=small)


@needs_namespaces
@pytest.mark.parametrize("options, kind", [("", "_port"), ("--zero-copy", "datasharing")])
def test_no_segment_or_lock_outlives_a_run_whose_every_role_is_killed(lab, options, kind):
    run = lab.start(f"latency --transport shmem --sizes 16 {ENDLESS} --timeout 60 {options}")
    roles = [run.pid, run.child("publisher"), run.child("subscriber")]
    await_traffic(roles[1])
    files = " ".join(os.listdir("/dev/shm"))
    assert kind in files and "_el" in files and "sem." in files
    for number in (signal.SIGSTOP, signal.SIGKILL):
        for pid in roles:
            os.kill(pid, number)
    wait_until(lambda: not any(argv[0] == "ddsweep-shm-reaper" for _, _, argv in processes()), "the reapers end")
    assert os.listdir("/dev/shm") == []


@unsanitized
def test_a_writer_with_unacknowledged_samples_closes_though_a_heartbeat_falls_due(lab):
    publisher = lab.start(f"publisher --reliable --history 30 {ENDLESS} --timeout 60")
    publisher.await_text("waiting for")
    subscriber = lab.start("subscriber --timeout 10", wrapper=slow_locks_once("slow"))
    await_traffic(subscriber.pid)
    publisher.signal(signal.SIGKILL)
    lab.write("slow", "")
    assert "gave up closing the transport" not in subscriber.ends(1, "has been silent").err


@pytest.mark.parametrize("options", ["--receive waitset --rate 500", "--receive poll --transport multicast",
                                     "--transport shmem --subscribers 3", "--transport shmem --preset stock",
                                     "--middleware cyclone --subscriber-middleware fastdds --receive waitset"])
def test_reliable_pings_of_many_fragments_are_all_echoed(lab, options):
    result = lab.run(f"latency --reliable --touch --sizes 17,150000 --num-iter 10 --timeout 60 {options}").result
    check_complete(result, [17, 150000], 10, subscribers=3 if "--subscribers" in options else 1)


@pytest.mark.parametrize("options", ["--topics 3 --instances 30 --receive waitset", "--loss 10", "--transport shmem",
                                     "--transport shmem --zero-copy --history 4 --touch",
                                     "--instances 12 --subscriber-middleware cyclone"])
def test_a_reliable_stream_loses_nothing_to_a_slow_receiver(lab, options):
    result = lab.run("throughput --msg-rate max --msg-count 600 --warmup 0 --sizes 20k --receiver-work 200us "
                     f"--timeout 60 {options}").result
    row, = result["rows"]
    assert (row["sent"], row["received"], row["lost"], result["path"]["verified"]) == (600, 600, 0, True)


@pytest.mark.parametrize("options", ["", "--transport shmem", "--transport shmem --zero-copy --receive waitset"])
def test_loads_that_are_larger_than_the_pings_share_the_participant(lab, options):
    result = lab.run(f"latency --reliable --sizes 64 --rate 200 --num-iter 40 --load 300k@20,1k@100 {options} "
                     "--timeout 60").result
    assert [(row["loaded"], row["lost"]) for row in result["rows"]] == [(False, 0), (True, 0)]
    loads = result["rows"][1]["loads"]
    assert [(load["size_bytes"], load["lost"]) for load in loads] == [(300 << 10, 0), (1024, 0)]
    assert result["path"]["verified"] is True


def test_injected_loss_is_counted_under_best_effort(lab):
    row, = lab.run("throughput --reliability best-effort --loss 50 --msg-rate 5k --msg-count 200").result["rows"]
    assert 0 < row["lost"] == 200 - row["received"] < 200


def test_each_size_of_a_stream_has_a_history_that_suits_it(lab):
    middleware = lab.run("throughput --sizes 76,512k --msg-count 5 --warmup 0 --timeout 60").result["middleware"]
    name = "data_writer/topic/resourceLimitsQos/max_samples"
    assert (middleware["settings"][name]["value"], middleware["links"][0]["settings"][name]["value"]) == ("2000", "4")


@pytest.mark.parametrize("options", ["--hub", "--transport shmem --consumers 2"])
def test_market_data_arrives_whole(lab, options):
    result = lab.run(f"market {options} --item-count 200 --update-rate 2k --steady-state-time 0.2 --timeout 60").result
    assert (result["status"], result["images"]["received"], result["middleware"]["name"]) == ("ok", 200, "fastdds")
    assert result["path"]["verified"] is True and result["rows"][-1]["lost"] == 0


def test_explain_measures_every_part(lab):
    parts = lab.run("latency --explain --sizes 16 --num-iter 25 --warmup 2 --timeout 60").result["rows"][0]["explain"]
    assert [parts[part]["transport"] for part in ("path", "middleware", "wake_up")] == ["raw-udp", "udp", "udp"]


@unsanitized
@pytest.mark.parametrize("way", ["block", "spin", "preload"])
def test_the_receive_thread_polls_only_when_asked(lab, way):
    preload = []
    if way == "preload":
        lab.sh(f"cc -Wall -Werror -shared -fPIC -o poll.so '{ROOT}/examples/fastdds/poll.c'", cwd=lab.folder)
        preload = ["-E", f"LD_PRELOAD={lab.folder}/poll.so"]
    subscriber = lab.start("subscriber --timeout 60", wrapper=["strace", *preload, "-fo", "calls", "-e", "recvfrom"])
    lab.run(f"publisher --sizes 16 --num-iter 5 --warmup 0 --timeout 60 --wait {'spin' if way == 'spin' else 'block'}")
    subscriber.ends()
    assert bool(re.search(r"65500, MSG_DONTWAIT", (lab.folder / "calls").read_text())) == (way != "block")


@pytest.mark.parametrize("line, phrase", [
    ("latency --transport tcp", "one of: udp, udp6, multicast, shmem"),
    ("latency --secure sign", "only for Cyclone"),
    ("latency --transport shmem --subscriber-middleware cyclone", "only UDP in common"),
    ("latency --transport shmem --zero-copy --history all", "needs keep-last"),
    ("latency --middleware cyclone --subscriber-middleware fastdds --history 2000000", "lower the depth"),
    ("throughput --instances 20 --max-samples 10", "max_samples of 20"),
    ("market --transport shmem --history 8", "keep-last history")])
def test_what_has_no_counterpart_is_refused(lab, line, phrase):
    lab.run(line, 2, phrase)


def test_stock_sets_only_addresses_and_the_manual_explains_each_tuned_setting(lab):
    stock = lab.run(f"latency --reliable {SWEEP} --preset stock").result["middleware"]
    assert chosen_by(stock, "ddsweep") == {"data_writer/qos/reliability/max_blocking_time": "0 s"}
    manual = (ROOT / "docs/fastdds.md").read_text()
    for transport in ("udp", "shmem"):
        run = lab.run(f"latency --reliable {SWEEP} --transport {transport}")
        tuned = chosen_by(run.result["middleware"], "ddsweep")
        assert len(tuned) > 5 and [name for name in tuned if f"`{name.rsplit('/')[-1]}`" not in manual] == []


@pytest.mark.parametrize("options, warns", [
    ("--preset stock", True), ("--preset stock --recv-buf-size 1M", False), ("--preset tuned", False)])
def test_a_best_effort_sample_beyond_the_default_buffer_is_warned_of(lab, options, warns):
    size = int(pathlib.Path("/proc/sys/net/core/rmem_default").read_text()) + 1
    result = lab.run(f"latency --sizes 16 --num-iter 5 --reliable --load {size}@1:best-effort --timeout 60 "
                     f"{options}").result
    assert any("net.core.rmem_default" in warning for warning in result["warnings"]) == warns


def test_a_file_that_fast_dds_reads_and_cannot_use_is_named(lab):
    lab.write("own.xml", profiles(udp="<sendBufferSize>9216</sendBufferSize>"))
    lab.run(f"latency {SWEEP} --fastdds-config own.xml", 1, "maxMessageSize", "a setting in own.xml")


OWN_FILE = profiles(
    udp="<maxMessageSize>2000</maxMessageSize><interfaceWhiteList><address>127.0.0.9</address></interfaceWhiteList>",
    participant="<builtin><initialPeersList><locator><udpv4><address>127.0.0.9</address></udpv4></locator>"
                "</initialPeersList></builtin><propertiesPolicy><properties><property><name>my.password</name>"
                "<value>hunter2</value></property></properties></propertiesPolicy>",
    writer="<qos><publishMode><kind>ASYNCHRONOUS</kind></publishMode></qos><topic><historyQos><kind>KEEP_ALL</kind>"
           "</historyQos></topic><historyMemoryPolicy>PREALLOCATED</historyMemoryPolicy>",
    others='<data_reader profile_name="r" is_default_profile="true"><qos><reliability><kind>RELIABLE</kind>'
           '</reliability></qos></data_reader><data_reader profile_name="unused"/>')


@needs_namespaces
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_takes_effect_but_for_its_addresses(lab, encoding):
    host = lab.alone()
    host.rules("output", "udp dport 29530-29531 udp length > 2008 counter", "ip daddr 127.0.0.9 counter")
    (lab.folder / "own.xml").write_bytes(OWN_FILE.replace("\n", "\r\n").encode(encoding))
    result = host.run(f"latency {SWEEP} --fastdds-config own.xml").result
    check_complete(result, [16, 8192], 30)
    assert host.counters() == [0, 0]
    middleware = result["middleware"]
    assert (middleware["preset"], chosen_by(middleware, "user")["UDPv4/maxMessageSize"]) == ("stock", "2000")
    assert not_applied(middleware) == ["UDPv4/interfaceWhiteList", "participant/rtps/builtin/initialPeersList",
                                       "data_reader"]
    assert result["qos"][0]["summary"].startswith("reliable, keep-all (reader: keep-last 1), durability transient")
    assert "hunter2" not in json.dumps(result)


def test_a_discovery_servers_file_does_not_keep_the_ends_silent(lab):
    lab.write("own.xml", profiles(participant=(
        "<builtin><discovery_config><discoveryProtocol>SERVER</discoveryProtocol>"
        "<initialAnnouncements><count>0</count></initialAnnouncements>"
        "<leaseAnnouncement>DURATION_INFINITY</leaseAnnouncement><leaseDuration>DURATION_INFINITY</leaseDuration>"
        "</discovery_config></builtin>").replace("DURATION_INFINITY", "<sec>DURATION_INFINITY</sec>")))
    result = lab.run(f"latency {SWEEP} --fastdds-config own.xml --timeout 60").result
    assert [name.rsplit("/")[-1] for name in not_applied(result["middleware"])] == ["discoveryProtocol",
                                                                                    "initialAnnouncements"]


def test_options_go_over_the_file_and_the_file_over_the_preset(lab):
    lab.write("own.xml", profiles(udp="<receiveBufferSize>300000</receiveBufferSize><sendBufferSize>200000"
                                      "</sendBufferSize>",
                                  writer="<topic><historyQos><depth>7</depth></historyQos></topic>"))
    middleware = lab.run(f"latency {SWEEP} --fastdds-config own.xml --preset tuned --send-buf-size 100000 "
                         "--history 3").result["middleware"]
    assert chosen_by(middleware, "user") == {"UDPv4/receiveBufferSize": "300000", "UDPv4/sendBufferSize": "100000"}
    assert sorted(not_applied(middleware)) == ["UDPv4/sendBufferSize", "data_writer/history/depth"]


def test_inspect_shows_what_a_transport_leaves_of_a_file(lab):
    lab.write("own.xml", profiles(udp="<TTL>4</TTL>"))
    shown = json.loads(lab.run("inspect own.xml --middleware fastdds --transport shmem").out)
    assert (shown["kind"], shown["preset"], not_applied(shown)) == ("fastdds", "stock", ["UDPv4/TTL"])


@pytest.mark.parametrize("text, listed", [
    (profiles().replace("UDPv4", "TCPv4"), ["transport_descriptor"]),
    (profiles().replace(' is_default_profile="true"', ""), ["transport_descriptor", "participant", "data_writer"])],
    ids=["tcp", "no default"])
def test_a_file_of_which_nothing_applies_says_so(lab, text, listed):
    lab.write("own.xml", text)
    assert not_applied(json.loads(lab.run("inspect own.xml --middleware fastdds").out)) == listed


@pytest.mark.parametrize("text, phrases", [
    (profiles(participant="\n<bultin/>"), ("own.xml:7", "bultin")),
    (profiles(udp="<maxMessageSize>big</maxMessageSize>"), ("own.xml", "refuses this")),
    (profiles(writer="<qos><reliability><kind>SURE</kind></reliability></qos>"), ("own.xml:8", "SURE")),
    ("<profiles><participant>", ("own.xml:1",)),
    ("<CycloneDDS/>", ("--cyclone-config",)),
    ("<profiles>" + " " * (5 << 20) + "</profiles>", ("own.xml", "4 MiB"))], ids=range(6))
def test_a_bad_file_is_refused_by_name(lab, text, phrases):
    lab.write("own.xml", text)
    lab.run("latency --fastdds-config own.xml", 2, *phrases)


@needs_namespaces
def test_profiles_and_servers_in_the_environment_are_not_used(lab, monkeypatch):
    host = lab.alone()
    host.rules("output", "ip daddr 127.0.0.9 counter")
    lab.write("broken.xml", "<profiles><nonsense/></profiles>")
    monkeypatch.setenv("FASTRTPS_DEFAULT_PROFILES_FILE", "broken.xml")
    monkeypatch.setenv("ROS_DISCOVERY_SERVER", "127.0.0.9:11811")
    run = host.run(f"latency {SWEEP}", 0, "FASTRTPS_DEFAULT_PROFILES_FILE is set and not used")
    check_complete(run.result, [16, 8192], 30)
    assert host.counters() == [0]


@unsanitized
@pytest.mark.parametrize("options", ["--reliable", "--transport shmem --zero-copy"])
def test_our_code_allocates_nothing_for_a_message_and_memory_does_not_grow(lab, options):
    def measure(count):
        subscriber = lab.start("subscriber --timeout 60", wrapper=COUNTING_ALLOCATIONS)
        publisher = lab.run(f"publisher {options} --sizes 4000 --num-iter {count} --timeout 60",
                            wrapper=["time", "-f", "peak: %M", *COUNTING_ALLOCATIONS])
        own = [int(re.search(r"allocations: \d+ (\d+)", end.err)[1]) for end in (publisher, subscriber.ends())]
        return own, int(re.search(r"peak: (\d+)", publisher.err)[1])
    (few, small_kb), (many, large_kb) = measure(200), measure(6000)
    assert all(more - less < 1000 for less, more in zip(few, many)), (few, many)
    assert large_kb - small_kb < 12000  # a copy of each sample would be 24,000 KB


@needs_namespaces
def test_a_fault_on_each_transport_ends_rightly():
    run = subprocess.run([ROOT / "scripts/chaos", "--middleware", "fastdds", "--runs", "3", "--jobs", "3"],
                         capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert len(re.findall(r" right$", run.stdout, re.M)) == 3
