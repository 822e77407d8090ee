"""Stores, quorum and recovery, and what they do when processes die and disks fill."""
import json
import os
import pathlib
import random
import shutil
import signal
import socket
import struct
import time
import zlib

import pytest

from harness import ROOT, needs_namespaces, unsanitized, wait_until

KNOWN_BYTES = "--sizes 64 --touch --latency-msg-rate 0 --warmup 0"
PUBLISHER = "publisher --test throughput --write-stats-interval 0.1"
STREAMING = r"^ +\d+\.\d\d +\d+ +[1-9]"


def check_intact(stored):
    """Holds a range of a store against the bytes that a publisher with KNOWN_BYTES sends."""
    crc = 0
    for index in range(stored["first"], stored["first"] + stored["messages"]):
        sequence = (stored["step"] & 0xffff) << 48 | 2 << 46 | index
        words = ((sequence + word) * 0x9e3779b97f4a7c15 % 2**64 for word in range(6))
        crc = zlib.crc32(struct.pack("<8Q", sequence, 0, *words), crc)
    assert (stored["bytes"], stored["crc32"]) == (64 * stored["messages"], crc)


def ranges(lab, folder):
    described = json.loads(lab.run(f"inspect {folder}").out)
    assert (described["kind"], described["format"]) == ("store", 1)
    return described["ranges"]


def check_whole(row):
    assert row["sent"] == row["received"] == row["stable"] > 0
    for each in row["subscribers"]:
        assert (each["received"], each["lost"], each["duplicates"], each["reordered"]) == (row["sent"], 0, 0, 0)


def await_writes(lab, number=1):
    """Returns once the store's file has grown, which only messages explain."""
    data = lab.folder / f"kept/store-{number}/data.mdb"
    wait_until(data.exists, "the store has a file")
    size = data.stat().st_size
    wait_until(lambda: data.stat().st_size > size + 65536, "the store writes")


def kill(process):
    process.signal(signal.SIGKILL)
    process.ends(-signal.SIGKILL)


@pytest.mark.parametrize("options, origin", [("", "operating system"), ("--store-sync", "disk")])
def test_a_source_paced_store_writes_every_message(lab, options, origin):
    run = lab.run(f"throughput --persist source {options} --store-dir kept {KNOWN_BYTES} --msg-count 5000 --pack 8")
    row, = run.result["rows"]
    check_whole(row)
    stored, = ranges(lab, "kept/store-1")
    check_intact(stored)
    store, = row["stores"]
    assert stored["messages"] == store["messages"] == 5000
    assert store["disk_bytes"] > 5000 * 64 and store["disk_bytes_per_second"] > 64 * store["message_rate"] > 0
    assert 1 <= store["commits"] < 5000
    assert run.result["persistence"]["acknowledged_from"] == origin
    file_system = lab.sh(f"findmnt -nro FSTYPE -T {lab.folder}").split()[-1]
    assert run.result["persistence"]["stores"][0]["file_system"] == file_system
    assert ("synced to disk" in run.out) == bool(options)


@pytest.mark.parametrize("options, syncs", [("", False), ("--store-sync", True)])
@unsanitized
def test_only_store_sync_waits_for_the_disk(lab, options, syncs):
    run = lab.run(f"throughput --persist source {options} --store-dir kept --msg-count 200 --msg-rate 1k",
                  wrapper=["strace", "-f", "--seccomp-bpf", "-o", "calls", "-e", "trace=fdatasync"])
    calls = (lab.folder / "calls").read_text().count("fdatasync(")
    assert calls >= run.result["rows"][0]["stores"][0]["commits"] > 0 if syncs else calls == 0


@pytest.mark.parametrize("transport", ["udp", "ring"])
def test_a_receiver_paced_store_leaves_the_disk_alone(lab, transport):
    run = lab.run(f"throughput --persist receiver --store-dir kept --transport {transport} --msg-count 4000 "
                  "--msg-rate 10k,20k --latency-msg-rate max")
    assert ranges(lab, "kept/store-1") == []
    for row in run.result["rows"]:
        check_whole(row)
        assert (row["stores"][0]["messages"], row["stores"][0]["disk_bytes"]) == (4000, 0)
        times = row["stable_ns"]
        assert times["count"] == 4000 and 0 < times["min"] <= times["p50"] <= row["stable_from_due_ns"]["p50"]


def test_each_topic_has_its_own_group(lab):
    run = lab.run("throughput --persist receiver --topics 3 --stores 2 --pack 4 --msg-count 6002 --warmup 10 --touch")
    row, = run.result["rows"]
    check_whole(row)
    assert [(each["topic"], each["messages"]) for each in row["stores"]] == [
        (1, 2002), (1, 2002), (2, 2000), (2, 2000), (3, 2000), (3, 2000)]
    for store in run.result["persistence"]["stores"]:
        assert store["file_system"] != "tmpfs" and not pathlib.Path(store["folder"]).parent.exists()


def test_running_out_of_flight_fails_a_trial(lab):
    run = lab.run("throughput --persist source --flight-size 4 --tick-rate 10 --msg-rate 1k --msg-count 300")
    row, = run.result["rows"]
    check_whole(row)
    assert row["deepest_flight"] == 4 and row["out_of_flight"] > 0
    assert (row["sustained"], row["reason"]) == (False, "the flight ran out")


def test_retention_bounds_the_folder_and_not_the_stream(lab):
    lab.run(f"throughput --persist source --store-dir kept --store-retention 1M {KNOWN_BYTES} --pack 16 "
            "--msg-count 1M --msg-rate max --flight-size 4k")
    stored, = ranges(lab, "kept/store-1")
    check_intact(stored)
    assert stored["first"] > 0 and stored["first"] + stored["messages"] == 1000000
    assert (lab.folder / "kept/store-1/data.mdb").stat().st_size < 12 << 20


@unsanitized
def test_a_stores_memory_does_not_grow(lab):
    row, = lab.run("throughput --persist source --store-retention 128M --sizes 8K --msg-count 40k --msg-rate max "
                   "--write-stats-interval 100").result["rows"]
    assert row["stores"][0]["disk_bytes"] > 320e6 and 0 < row["stores"][0]["resident_bytes"] < 32e6


@pytest.mark.parametrize("options", ["--persist source --topics 2 --pack 3", "--persist receiver --stores 3",
                                     "--persist source --transport multicast"])
def test_a_late_subscriber_gets_all_in_order(lab, options):
    run = lab.run(f"throughput {options} --late-join 0.5 --msg-rate 5k --msg-count 10k --touch")
    row, = run.result["rows"]
    check_whole(row)
    recovery, = row["recoveries"]
    assert len(row["subscribers"]) == recovery["cookie"] == 2
    assert recovery["recovered"] > 0 and recovery["duration_ns"] > 0
    assert recovery["message_rate"] == pytest.approx(recovery["recovered"] / recovery["duration_ns"] * 1e9)
    assert "Subscriber 2 recovered" in run.out and run.result["subscribers"][1]["host"]


@pytest.mark.parametrize("retention", ["256M", "1M"])
def test_a_receiver_paced_store_goes_to_disk_for_one_that_is_behind(lab, retention):
    publisher = lab.start(f"{PUBLISHER} --persist receiver --late-join 0 --sizes 8K --msg-count 4000 --warmup 0 "
                          f"--msg-rate max --store-retention {retention} --touch")
    others = [lab.start("store --store-dir kept"), lab.start("subscriber")]
    data = lab.folder / "kept/store-1/data.mdb"
    wait_until(lambda: data.exists() and data.stat().st_size > (4 << 20 if retention == "256M" else 1 << 20),
               "the store has dropped messages from memory")
    others.append(lab.start("subscriber --cookie 2"))
    row, = publisher.ends().result["rows"]
    recovery, = row["recoveries"]
    assert row["stores"][0]["disk_bytes"] > 0 and recovery["recovered"] > 0
    assert [each["lost"] for each in row["subscribers"]] == [0, recovery["unavailable"]]
    assert (recovery["unavailable"] > 0) == (retention == "1M") == ("raise --store-retention" in publisher.err)
    for other in others:
        other.ends()


@pytest.mark.parametrize("pacing", ["source", "receiver"])
def test_a_restarted_subscriber_goes_on_where_it_was(lab, pacing):
    publisher = lab.start(f"{PUBLISHER} --persist {pacing} --msg-rate 5k --msg-count 25k --touch --sizes 700")
    store, subscriber = lab.start("store"), lab.start("subscriber")
    publisher.await_text(rf"({STREAMING}.*\n){{3}}")
    kill(subscriber)
    second = lab.start("subscriber")
    row, = publisher.ends(0, "subscriber 1 was restarted").result["rows"]
    check_whole(row)
    recovery, = row["recoveries"]
    assert 0 < recovery["resumed_after"] < 25000 and recovery["recovered"] > 0
    assert "25000 messages received" in second.ends().out
    store.ends()


@needs_namespaces
def test_the_roles_meet_across_hosts(lab):
    first, second, third = lab.hosts(3)
    publisher = first.start(f"{PUBLISHER} --persist source --nic eth0 --msg-rate 5k --msg-count 5k --late-join 0.3")
    others = [second.start(f"store --peer {first.address}"), third.start(f"subscriber --peer {first.address}"),
              third.start(f"subscriber --cookie 2 --peer {first.address}")]
    row, = publisher.ends().result["rows"]
    check_whole(row)
    assert row["recoveries"][0]["recovered"] > 0
    assert "took 5000 timed messages" in others[0].ends().out


def test_a_killed_store_has_all_that_it_acknowledged(lab):
    """The publisher never sends an acknowledged message again, so one that a kill had lost would leave a gap."""
    moments = random.Random(8)
    publisher = lab.start(f"{PUBLISHER} --persist source {KNOWN_BYTES} --msg-rate 10k --run-time 600")
    lab.start("subscriber")
    held = 0
    for _ in range(8):
        store = lab.start("store --store-dir kept")
        await_writes(lab)
        time.sleep(moments.uniform(0, 0.1))
        kill(store)
        stored, = ranges(lab, "kept/store-1")
        assert stored["first"] == 0 and stored["messages"] > held
        held = stored["messages"]
    publisher.signal(signal.SIGINT)
    row, = publisher.ends(130).result["rows"]
    check_intact(stored)
    assert 0 < row["stable"] <= held and row["stores"][0]["interruptions"] == 8


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP])
def test_the_stream_goes_on_without_one_store_of_three(lab, blow):
    whole = lab.start("throughput --persist source --stores 3 --store-dir kept --msg-rate 3k --msg-count 30k")
    victim = whole.child("--store-id=2")
    await_writes(lab, 2)
    os.kill(victim, blow)
    row, = whole.ends().result["rows"]
    check_whole(row)
    first, second, third = (each["messages"] for each in row["stores"])
    assert second < first == third == 30000
    assert blow == signal.SIGSTOP or "store 2 was away" in whole.err


def test_a_store_that_trails_is_cut_off_and_comes_back(lab):
    whole = lab.start("throughput --persist source --stores 3 --store-dir kept --sizes 64K --msg-rate 200 "
                      "--msg-count 3000 --warmup 0 --flight-size 8")
    victim = whole.child("--store-id=2")
    await_writes(lab, 2)
    os.kill(victim, signal.SIGSTOP)
    data = lab.folder / "kept/store-1/data.mdb"
    size = data.stat().st_size
    wait_until(lambda: data.stat().st_size > size + (32 << 20), "the others are far ahead")
    os.kill(victim, signal.SIGCONT)
    row, = whole.ends(0, "store 2 was away").result["rows"]
    check_whole(row)
    before, after = ranges(lab, "kept/store-2")
    assert before["messages"] < after["first"] == 3000 - after["messages"]
    assert row["stores"][1]["connected"] and row["stores"][1]["interruptions"] == 1


def test_the_publisher_stops_without_two_stores_of_three(lab):
    whole = lab.start("throughput --persist source --stores 3 --store-dir kept --msg-rate 10k --run-time 600 "
                      "--flight-size 5k --timeout 5")
    victims = [whole.child(f"--store-id={number}") for number in (1, 3)]
    await_writes(lab)
    for victim in victims:
        os.kill(victim, signal.SIGKILL)
    whole.ends(1, "the quorum is lost", "2 of 3 stores", "store 1 on", "store 3 on", "died")
    row, = whole.result["rows"]
    assert "store 2 on" not in whole.err and row["complete"] is False
    assert row["sent"] - row["stable"] <= row["deepest_flight"] == 5000


@needs_namespaces
def test_a_full_disk_is_an_error_and_acknowledges_nothing_false(lab):
    (lab.folder / "small").mkdir()
    lab.sh(f"mount -t tmpfs -o size=1m tmpfs {lab.folder}/small")
    try:
        run = lab.run(f"throughput --persist source --store-dir small {KNOWN_BYTES} --msg-rate 10k --run-time 600 "
                      "--flight-size 1k", 1, "store 1 on", "is full", "--store-retention")
        stored, = ranges(lab, "small/store-1")
    finally:
        lab.sh(f"umount {lab.folder}/small")
    check_intact(stored)
    row, = run.result["rows"]
    assert stored["first"] == 0 and 0 < row["stable"] <= stored["messages"] < row["sent"]


@pytest.mark.parametrize("name", ["notes.txt", "store-1/data.mdb", "store-1/format", "store-1"])
def test_a_folder_that_holds_anything_else_is_left_alone(lab, name):
    path = lab.folder / "mine" / name
    path.parent.mkdir(parents=True)
    path.write_text("precious")
    before = sorted(lab.folder.glob("mine/**/*"))
    for command in ("throughput --persist source", "store"):
        lab.run(f"{command} --store-dir mine", 2, "--store-dir", "left alone", "new or empty folder")
    assert path.read_text() == "precious" and sorted(lab.folder.glob("mine/**/*")) == before


def test_a_folder_of_format_1_opens_and_a_newer_one_is_refused(lab):
    shutil.copytree(ROOT / "tests/data/store-format-1", lab.folder / "kept/store-1")
    stored, = ranges(lab, "kept/store-1")
    check_intact(stored)
    assert (stored["first"], stored["messages"]) == (0, 20)
    lab.run("throughput --persist source --store-dir kept --msg-count 7 --warmup 0")
    assert [each["messages"] for each in ranges(lab, "kept/store-1")] == [7]
    lab.write("kept/store-1/format", "ddsweep store, format 2\n")
    lab.run("store --store-dir kept", 2, "format 2", "newer ddsweep")


def test_two_stores_cannot_share_a_folder(lab):
    lab.start("store --store-dir kept")
    wait_until((lab.folder / "kept/store-1/format").exists, "the store has its folder")
    lab.run("store --store-dir kept --domain-id 7", 2, "in use by a store")


def test_a_missing_store_is_named(lab):
    subscriber = lab.start("subscriber")
    lab.run(f"{PUBLISHER} --persist source --timeout 4", 1, "store 1 of 1 did not join", "ddsweep store --domain-id 88")
    subscriber.ends(1)


@needs_namespaces
def test_a_whole_test_says_why_its_store_did_not_start(lab):
    with socket.create_server(("127.0.0.1", 7400 + 250 * 88 + 249)):
        lab.run("throughput --persist source --timeout 5", 1, "store 1 ended before the stream began",
                "cannot listen on TCP port")


@pytest.mark.parametrize("options, phrase", [
    ("--stores 3", "--stores has no effect without --persist"),
    ("--persist receiver --store-sync", "use --persist source"),
    ("--persist source --reliability best-effort", "use --reliable"),
    ("--persist source --flight-size 4 --pack 8", "no room for a pack of 8"),
    ("--persist source --flight-size 100M --sizes 8K", "--flight-size"),
    ("--persist source --stores 5 --topics 4", "--stores times --topics is 20"),
    ("--persist source --late-join 1 --transport ring", "--transport udp"),
    ("--persist source --late-join 1 --find-max", "one stream"),
    ("--persist source --secure encrypt", "plain TCP"),
    ("--persist source --store-dir no/such/folder", "cannot write to"),
])
def test_what_cannot_work_is_refused(lab, options, phrase):
    lab.run(f"throughput {options}", 2, phrase)


def test_repetitions_pool(lab):
    row, = lab.run("throughput --persist source --repeat 2 --msg-count 500 --latency-msg-rate max").result["rows"]
    assert row["stable"] == row["stable_ns"]["count"] == 1000
    assert [(each["store"], each["topic"], each["messages"]) for each in row["stores"]] == [(1, 1, 1000)]


def test_the_example_plan_has_the_ten_tests(lab):
    listing = lab.run(f"run {ROOT}/examples/plans/persistence.xml --dry-run").out
    assert "10 cells" in listing and listing.count("--find-max") == 10 and listing.count("--persist") == 8
