"""--type: the user's own message type in latency tests and streams."""
import csv
import os
import re
import struct

import pytest

from cyclones import FROM_11
from harness import COUNTING_ALLOCATIONS, DDSWEEP, check_complete, needs_namespaces, unsanitized
from message_types import FRAME, HEADER, PACKAGES, Capture, sizes_of, write_files

pytestmark = needs_namespaces
BRIEF = "--num-iter 20 --reliable"
READING = "struct Reading { @key uint16 sensor; string unit; sequence<double> values; boolean valid; };"


@pytest.fixture(autouse=True)
def packages(lab, monkeypatch):
    monkeypatch.delenv("AMENT_PREFIX_PATH", raising=False)
    write_files(lab, PACKAGES, "src")
    lab.write("reading.idl", READING)


def test_a_sweep_grows_the_main_sequence_and_stands_beside_octets(lab):
    run = lab.run(f"latency {FRAME} {BRIEF} --sizes 16,32,1K,64K --html report.html --markdown report.md")
    result = run.result
    check_complete(result, [69, 1024, 65536], 20)
    assert result["type"] == {"name": "robot_msgs::msg::Frame", "grows": "data", "encoding": "XCDR1", "keys": []}
    for row in result["rows"]:
        assert row["message_bytes"] == row["size_bytes"] - HEADER and row["octets"]["round_trip_ns"]["count"] == 20
    assert "has at least 69 bytes" in run.err
    answer = "With robot_msgs::msg::Frame at 65,536 bytes, a median round trip takes"
    assert run.out.splitlines()[-2].startswith(answer)
    for report in ("report.html", "report.md"):
        text = (lab.folder / report).read_text().replace("\\", "")
        assert answer in text and "The type beside plain octets" in text


def test_the_wire_has_the_whole_message_at_the_reported_size_and_the_same_in_each_run(lab):
    def message():
        with Capture() as capture:
            run = lab.run("latency --type reading.idl --sizes 100 --num-iter 3 --warmup 0 --reliable")
        assert sizes_of(run.result) == [97]
        bodies = capture.timed(97)
        assert len(bodies) >= 6 and len({body[HEADER:] for body in bodies}) == 1
        return bodies[0][HEADER:]
    first = message()
    sensor, length, unit, count, *values, valid = struct.unpack("<H2xI9s3xI7dB", first)
    assert sensor and (length, count) == (9, 7) and re.fullmatch(b"[a-z]{8}\0", unit) and valid < 2
    assert len(set(values)) == 7 and all(0 < abs(value) <= 1000 for value in values)
    assert message() == first


def test_instances_differ_in_the_types_own_key(lab):
    with Capture() as capture:
        result = lab.run("throughput --type reading.idl --sizes 100 --msg-rate 100 --msg-count 10 --warmup 0 "
                         "--instances 5").result
    assert result["type"]["keys"] == ["sensor"]
    assert {struct.unpack_from("<H", body, HEADER)[0] for body in capture.timed(97)} == set(range(5))
    lab.run(f"throughput {FRAME} --instances 2", 2, "--instances needs a key")
    lab.run("throughput --type reading.idl --instances 70k", 2, "only 65536 instances")


@pytest.mark.skipif(FROM_11, reason="ddsweep mends the inherited keys only for the idlc of 0.10")
@pytest.mark.parametrize("kind, key_at", [("@final", 0), ("@appendable", 4), ("@mutable", 8)])
def test_a_derived_struct_has_only_the_keys_that_it_inherits(lab, kind, key_at):
    lab.write("derived.idl", f"{kind} struct Base {{ @key long id; long x; }};\n"
                             f"{kind} struct Derived : Base {{ string label; sequence<octet> data; }};")
    with Capture() as capture:
        result = lab.run("throughput --type derived.idl:Derived --sizes 201 --msg-rate 100 --msg-count 10 --warmup 0 "
                         "--instances 5 --timeout 60").result
    row, = result["rows"]
    assert (result["type"]["keys"], result["type"]["grows"], row["received"]) == (["id"], "data", 10)
    typed = [body for body in capture.timed(201) if any(body[100:])]
    assert {struct.unpack_from("<i", body, HEADER + key_at)[0] for body in typed} == set(range(5))


@pytest.mark.parametrize("path", ["--transport shmem", "--transport tcp", "--secure encrypt", "--receive waitset"])
def test_each_path_of_cyclone_carries_it(lab, path):
    check_complete(lab.run(f"latency --type reading.idl {BRIEF} --sizes 100K {path}").result, [102393], 20)


def test_a_type_that_does_not_grow_has_its_own_size_and_grow_names_another_member(lab):
    run = lab.run(f"latency --type src/robot_msgs/msg/Pose.msg {BRIEF} --sizes 16,4K --transport shmem")
    assert sizes_of(run.result) == [HEADER + 48] and run.result["type"]["grows"] is None
    assert "--grow can name stamp.frame_id" in run.err
    grown = lab.run(f"latency --type src/robot_msgs/msg/Pose.msg {BRIEF} --sizes 4K --grow stamp.frame_id").result
    assert sizes_of(grown) == [4096]


def test_several_members_grow_together(lab):
    run = lab.run(f"latency --type src/robot_msgs/msg/Joints.msg {BRIEF} --sizes 360 --grow name,position,effort")
    assert sizes_of(run.result) == [HEADER + 4 + 10 * 16 + 4 + 80 + 8 + 80]


def test_a_stream_counts_only_the_type_and_has_octets_beside_each_rate(lab):
    run = lab.run(f"throughput {FRAME} --sizes 200,2K --msg-rate 1k,2k --msg-count 100 --latency-msg-rate all "
                  "--latency-file times.csv --html report.html")
    result = run.result
    assert [(row["size_bytes"], row["received"], row["octets"]["latency_ns"]["count"]) for row in result["rows"]] == [
        (200, 100, 100), (200, 100, 100), (2048, 100, 100), (2048, 100, 100)]
    assert result["subscribers"][0]["received"] == 400 == len((lab.folder / "times.csv").read_text().splitlines()) - 1
    assert "for plain octets" in run.out.splitlines()[-2]
    assert "The type beside plain octets" in (lab.folder / "report.html").read_text()


def test_repetitions_and_a_fan_out_keep_the_octets(lab):
    result = lab.run(f"latency {FRAME} {BRIEF} --sizes 200,300 --subscribers 2 --repeat 2").result
    assert [row["size_bytes"] for row in result["baseline"]] == [200, 300] == sizes_of(result)
    assert [row["octets"]["round_trip_ns"]["count"] for row in result["rows"]] == [40, 40]


def test_a_load_stays_octets_beside_the_type(lab):
    run = lab.run(f"latency {FRAME} {BRIEF} --sizes 200 --rate 200 --load 20@200 --csv rows.csv")
    assert [(row["loaded"], row["octets"]["round_trip_ns"]["count"]) for row in run.result["rows"]] == [
        (False, 20), (True, 20)]
    assert run.result["rows"][1]["loads"][0]["size_bytes"] == 20
    with open(lab.folder / "rows.csv") as file:
        line = next(csv.DictReader(file))
    assert (line["type_name"], line["message_bytes"]) == ("robot_msgs::msg::Frame", "184")
    assert float(line["octets_p50_ns"]) == run.result["rows"][0]["octets"]["round_trip_ns"]["p50"]


def test_explain_has_serialization_as_a_part_of_the_median(lab):
    run = lab.run(f"latency {FRAME} --sizes 200 --num-iter 10 --warmup 1 --reliable --explain --html report.html")
    row, = run.result["rows"]
    assert row["explain"]["serialization"]["ns"] == row["round_trip_ns"]["p50"] - row["octets"]["round_trip_ns"]["p50"]
    assert sum(part["ns"] for part in row["explain"].values()) == row["round_trip_ns"]["p50"]
    assert re.search("middleware +serialization", run.out)
    assert "Serialization" in (lab.folder / "report.html").read_text()


@unsanitized
def test_nothing_of_ours_allocates_for_a_message(lab):
    def allocations(count):
        ends = [lab.start(line, wrapper=COUNTING_ALLOCATIONS) for line in (
            f"subscriber {FRAME}", f"publisher {FRAME} --sizes 1K --reliable --num-iter {count}")]
        return sum(int(re.search(r"allocations: \d+ (\d+)", end.ends().err)[1]) for end in ends)
    assert 0 < allocations(3000) < allocations(100) + 500


def test_a_subscriber_on_another_host_follows_what_the_publisher_grows(lab):
    sender, receiver = lab.hosts(2)
    write_files(lab, {"elsewhere/copy.idl": "// Only the members count.\n" + READING.replace("; ", ";\n")})
    subscriber = receiver.start(f"subscriber --peer {sender.address} --type elsewhere/copy.idl")
    run = sender.run(f"publisher --peer {receiver.address} --type reading.idl --grow unit --sizes 1001 {BRIEF}")
    check_complete(run.result, [1001], 20)
    assert "20 messages received" in subscriber.ends().out


@pytest.mark.parametrize("publisher, subscriber, phrase", [
    ("--type reading.idl", "", "the publisher has Reading, and subscriber 1 on"),
    ("", "--type reading.idl", "the publisher has plain octets"),
    ("--type reading.idl", FRAME, "has robot_msgs::msg::Frame"),
    ("--type reading.idl", "--type changed.idl", "one of that name with other members"),
    ("--type reading.idl", "--type reading.idl --grow unit", "the publisher grows values")])
def test_both_ends_are_told_that_they_disagree(lab, publisher, subscriber, phrase):
    lab.write("changed.idl", READING.replace("double", "int64"))
    follower = lab.start(f"subscriber {subscriber} --timeout 60")
    lab.run(f"publisher {publisher} --timeout 60", 1, "the ends disagree", phrase)
    follower.ends(1, phrase)


def test_a_subscriber_of_protocol_2_is_turned_away_by_name(lab):
    subscriber = lab.spawn([f"{os.path.dirname(DDSWEEP)}/tests/protocol_2_subscriber"])
    lab.run("publisher --type reading.idl --timeout 60", 1, "subscriber 1 on plain speaks only protocol 2", "--type")
    subscriber.ends(1, "no message types")


@pytest.mark.parametrize("line, phrase", [
    ("latency --middleware fastdds", "on Fast DDS"), ("latency --middleware zenoh", "on Zenoh"),
    ("latency --subscriber-middleware fastdds", "on Fast DDS"), ("latency --transport ring", "no effect on ring"),
    ("latency --transport shmem --zero-copy", "--zero-copy"), ("latency --touch", "--touch"),
    ("latency --payload random", "--payload"), ("latency --compression-type zlib", "--compression-type"),
    ("throughput --pack 2", "--pack"), ("latency --include reading.idl", "is not a folder"),
    ("latency --grow valid", "choose among: unit, values")])
def test_what_does_not_go_with_a_type_is_refused(lab, line, phrase):
    lab.run(f"{line} --type reading.idl", 2, phrase)
