"""The subscriber in examples/fastdds, on another vendor's DDS, and tshark's reading of what the two say."""
import collections
import pathlib
import re
import shutil
import signal
import struct
import subprocess
from xml.etree import ElementTree

import pytest

from harness import (ENDLESS, PATIENCE, ROOT, await_traffic, check_complete, needs_namespaces, slow_locks_once,
                     unsanitized, wait_until)

pytestmark = unsanitized

SIZES = [16 << shift for shift in range(10)]
CYCLONE, FAST_DDS = 0x0110, 0x010f
SAMPLES_PORT, DISCARD_PORT = 29530, 9
EXPERT_ERROR = 0x800000
TIMED = 2


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The example, built from a copy that has only idl/ beside it. Unoptimized, it builds in half the time."""
    folder = tmp_path_factory.mktemp("fast dds")
    for part in ("idl", "examples/fastdds"):
        shutil.copytree(ROOT / part, folder / part)
    for arguments in ("-S examples/fastdds -B build -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-Werror",
                      "--build build --parallel 2"):
        subprocess.run(["cmake", *arguments.split()], cwd=folder, check=True)
    program = str(folder / "build/fastdds-subscriber")
    return lambda host, options="--timeout 60", wrapper=(): host.spawn([*wrapper, program, *options.split()])


@pytest.mark.parametrize("reliability", ["best-effort", "reliable"])
def test_a_sweep(lab, example, reliability):
    subscriber = example(lab)
    result = lab.run(f"publisher --reliability {reliability} --touch --num-iter 100 --timeout 60").result
    check_complete(result, SIZES, 100)
    assert result["subscribers"][0]["echoed"] == 1000
    assert "of 1000 timed pings in finished steps, received 1000 and echoed 1000" in subscriber.ends().out
    assert subscriber.err == ""


@pytest.mark.parametrize("cookie", [1, 2])
def test_beside_a_subscriber_of_ddsweep(lab, example, cookie):
    options = {1: "--cookie 1 --noecho --timeout 60", 2: "--cookie 2 --timeout 60"}
    publisher = lab.start("publisher --subscribers 2 --reliable --num-iter 30 --timeout 60")
    publisher.await_text("waiting for")
    subscribers = example(lab, options[cookie]), lab.start(f"subscriber {options[3 - cookie]}")
    check_complete(publisher.ends().result, SIZES, 30, subscribers=2)
    for subscriber in subscribers:
        subscriber.ends()


def test_a_paced_run_and_fragmented_samples(lab, example):
    subscriber = example(lab)
    result = lab.run("publisher --reliable --touch --rate 100 --sizes 19,100000 --num-iter 20 --timeout 60").result
    check_complete(result, [19, 100000], 20)
    subscriber.ends()


@needs_namespaces
def test_across_hosts_it_counts_what_is_lost_and_never_multicasts(lab, example):
    here, there = lab.hosts(2)
    # Every tenth datagram that has a ping's payload length, 984, in its place.
    there.rules("input", "meta l4proto udp @th,672,32 0xd8030000 numgen inc mod 10 == 0 counter drop")
    there.rules("output", "ip daddr 224.0.0.0/4 counter")
    subscriber = example(there, f"--peer {here.address} --timeout 60")
    result = here.run(f"publisher --peer {there.address} --sizes 1000 --num-iter 100 --warmup 0 --timeout 60").result
    check_complete(result, [1000], 100, lossless=False)
    assert there.counters() == [10, 0]
    assert result["subscribers"][0]["lost"] == result["rows"][0]["lost"] == 10
    assert "received 90 and echoed 90" in subscriber.ends().out


@pytest.mark.parametrize("options, phrase", [
    ("--transport tcp", "only the latency test, on udp"), ("--test throughput", "only the latency test, on udp"),
    ("--compression-type lz4", "only plain udp"), ("--reliable --max-samples 5", "no QoS but")])
def test_it_declines_what_it_cannot_do(lab, example, options, phrase):
    subscriber = example(lab)
    lab.run(f"publisher {options} --timeout 60", 1, "subscriber 1 of 1 left", phrase)
    subscriber.ends(1, phrase)


def test_it_gives_up_on_a_missing_publisher(lab, example):
    example(lab, "--timeout 1").ends(1, "found no publisher at 127.0.0.1 in domain 88")


def test_it_gives_up_on_a_dead_publisher_though_a_heartbeat_falls_due_while_it_closes(lab, example):
    publisher = lab.start(f"publisher --reliable {ENDLESS} --timeout 60")
    publisher.await_text("waiting for")
    subscriber = example(lab, "--timeout 4", slow_locks_once("slow"))
    await_traffic(subscriber.pid)
    publisher.signal(signal.SIGKILL)
    lab.write("slow", "")
    subscriber.ends(1, "heard nothing from the publisher")


def test_it_shows_life_while_it_waits_and_says_goodbye_when_interrupted(lab, example):
    subscriber = example(lab)
    publisher = lab.start("publisher --rate 10 --sizes 16,32 --num-iter 50 --warmup 0 --timeout 4")
    publisher.await_row(16)
    assert "/dev/shm" not in pathlib.Path(f"/proc/{subscriber.pid}/maps").read_text()
    subscriber.signal(signal.SIGINT)
    subscriber.ends(130)
    publisher.ends(1, "subscriber 1 of 1 left: interrupted")


@pytest.mark.parametrize("options, phrase", [
    ("--cookie 0", "--cookie takes"), ("--timeout", "needs a value"), ("--peer b", "IPv4"), ("--fast", "--help")])
def test_bad_usage(lab, example, options, phrase):
    example(lab, options).ends(2, phrase)


def fields(element, name):
    return [field for field in element.iter("field") if field.get("name") == name]


def number(element, name):
    return int(fields(element, name)[0].get("show"), 0)


def decode(capture):
    """Has tshark read a capture, and asserts that it is well-formed RTPS. Gives each topic's timed samples, as a set
    of (vendor, sequence number, size)."""
    # By content first, since a random source port may be one that tshark knows as another protocol's.
    tshark = "tshark -n -r - -T pdml -o udp.try_heuristic_first:TRUE -o rtps.enable_topic_info:TRUE"
    pdml = subprocess.run(tshark.split(), input=capture, check=True, stdout=subprocess.PIPE, timeout=PATIENCE).stdout
    samples, cyclone_ports = collections.defaultdict(set), set()
    for frame, packet in enumerate(ElementTree.fromstring(pdml), 1):
        layers = {layer.get("name") for layer in packet}
        source, destination = number(packet, "udp.srcport"), number(packet, "udp.dstport")
        assert fields(packet, "ip.dst")[0].get("show") == "127.0.0.1"
        # Cyclone wakes its own receive thread with one byte, when a link closes.
        wakes = source in cyclone_ports and destination == SAMPLES_PORT and number(packet, "udp.length") == 8 + 1
        if wakes or destination == DISCARD_PORT:
            continue
        assert "rtps" in layers, f"frame {frame} is not RTPS"
        errors = [each for each in fields(packet, "_ws.expert.severity") if int(each.get("show")) >= EXPERT_ERROR]
        assert not errors and "_ws.malformed" not in layers, f"frame {frame} is malformed"
        vendor = number(packet, "rtps.vendorId")
        if vendor == CYCLONE:
            cyclone_ports.add(source)
        for submessage in fields(packet, "rtps.sm.id"):
            for topic, data in zip(fields(submessage, "rtps.param.topicName"), fields(submessage, "rtps.issueData")):
                if topic.get("show") in ("ddsweep_ping", "ddsweep_echo"):
                    sequence, _, length = struct.unpack_from("<QQI", bytes.fromhex(data.get("value")))
                    if sequence >> 46 & 3 == TIMED:
                        samples[topic.get("show")].add((vendor, sequence, 16 + length))
    return samples


def check_capture(capture, result):
    samples = decode(capture)
    for topic, vendor, count in (("ddsweep_ping", CYCLONE, "sent"), ("ddsweep_echo", FAST_DDS, "received")):
        reported = collections.Counter()
        for row in result["rows"]:
            reported[vendor, row["size_bytes"]] += row[count]
        seen = collections.Counter((sender, size) for sender, _, size in samples[topic])
        assert seen == reported, f"the samples of {topic} differ from the result"


@needs_namespaces
def test_tshark_reads_a_run_as_well_formed_rtps(lab, example):
    host, file = lab.alone(), lab.folder / "capture"
    # Not tcpdump, which insists on a change of groups that a user namespace forbids.
    dumpcap = host.spawn("dumpcap -q -i lo -f udp -B 32 -P -w capture".split())
    dumpcap.await_text("File: ")
    subscriber = example(host)
    result = host.run("publisher --reliability both --num-iter 5 --warmup 1 --timeout 60").result
    subscriber.ends()
    host.sh(f"bash -c 'echo end-of-the-run >/dev/udp/127.0.0.1/{DISCARD_PORT}'")
    wait_until(lambda: b"end-of-the-run" in file.read_bytes(), "the capture is complete")
    dumpcap.signal(signal.SIGINT)
    assert re.search(r"received/dropped .*: \d+/0 ", dumpcap.ends().err), dumpcap.err
    capture = file.read_bytes()
    check_complete(result, SIZES * 2, 5)
    check_capture(capture, result)

    # The same check must notice damage to one best-effort ping of 8 KB, which is sent only once.
    ping = re.search(rb"(?s)\x00\x01\x00\x00.{5}\x80.{10}\xf0\x1f\x00\x00", capture).start()  # CDR, timed, 8176
    start = capture.rindex(b"RTPS", 0, ping)
    for offset, damage, complaint in ((start, b"XXXX", "is not RTPS"),
                                      (ping - 22, b"\xf0\xff", "is malformed"),  # the submessage's length
                                      (ping + 9, b"\x40", "differ from the result")):  # the phase
        with pytest.raises(AssertionError, match=complaint):
            check_capture(capture[:offset] + damage + capture[offset + len(damage):], result)


def test_cplusplus_accepts_the_transport_interface_without_any_generated_header():
    done = subprocess.run(["g++", "-std=c++17", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", f"-I{ROOT}",
                           "-xc++", "-"], input='#include "transport/transport.h"', text=True, capture_output=True)
    assert (done.returncode, done.stderr) == (0, "")
