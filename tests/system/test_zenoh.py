"""Zenoh's module, as users run it. Every test here fails if the module is missing."""
import json
import os
import re
import signal
import subprocess

import pytest

from harness import (COUNTING_ALLOCATIONS, ENDLESS, ROOT, await_traffic, check_complete, needs_namespaces, processes,
                     unsanitized, wait_until)
from settings import chosen_by, not_applied

MIDDLEWARE = "zenoh"
SWEEP = "--sizes 16,8192 --num-iter 50 --timeout 60"
CONTROL_PORTS = "29410-29529"


def count_bytes(host):
    """Returns a function that gives the bytes that have left by TCP, by UDP outside control, and to any group."""
    host.rules("output", "ip daddr 224.0.0.0/4 counter", "ip6 daddr ff00::/8 meta l4proto udp counter",
               "meta l4proto tcp counter", f"udp dport != {CONTROL_PORTS} counter")

    def read():
        group, group6, tcp, udp = map(int, re.findall(r"counter packets \d+ bytes (\d+)", host.sh("nft list ruleset")))
        return {"tcp": tcp, "udp": udp, "multicast": group + group6}
    return read


@needs_namespaces
@pytest.mark.parametrize("transport, preset, options", [
    ("tcp", "tuned", ""), ("tcp", "stock", ""), ("udp", "stock", ""), ("udp", "tuned", ""), ("shmem", "stock", ""),
    ("shmem", "tuned", "--zero-copy")])
def test_the_packet_counters_agree_with_the_proof(lab, transport, preset, options):
    """Left to itself, Zenoh would move samples of this size into shared memory."""
    host = lab.alone()
    counted = count_bytes(host)
    result = host.run(f"latency --transport {transport} --preset {preset} --sizes 8192 --num-iter 200 {options} "
                      "--timeout 60").result
    check_complete(result, [8192], 200, lossless=transport != "udp")
    assert (result["middleware"]["name"], result["middleware"]["preset"]) == ("zenoh", preset)
    sent = counted()
    assert [kind for kind, size in sent.items() if size >= 200 * 8192] == [transport] * (transport != "shmem")
    assert sent["multicast"] == sent["tcp" if transport == "udp" else "udp"] == 0


@needs_namespaces
def test_ends_that_share_no_memory_are_found_out(lab):
    apart = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs tmpfs /dev/shm && exec "$@"', "sh"]
    lab.start("subscriber --cookie 1 --timeout 60", wrapper=apart)
    run = lab.run(f"publisher --transport shmem {SWEEP}", 1, "did not travel by shmem", "through the TCP socket")
    assert run.result["path"]["verdict"] == "contradicted"


@needs_namespaces
@pytest.mark.parametrize("transport, address", [("tcp", "address"), ("udp", "address"), ("tcp", "address6")])
def test_across_hosts_it_scouts_nowhere_and_binds_only_the_chosen_address(lab, transport, address):
    hosts = lab.hosts(2)
    first, second = (getattr(host, address) for host in hosts)
    for host in hosts:
        host.sh("ip route add default dev eth0")
    counters = [count_bytes(host) for host in hosts]
    subscriber = hosts[1].start(f"subscriber --cookie 1 --peer {first} --timeout 60")
    publisher = hosts[0].start(f"publisher --transport {transport} --peer {second} --sizes 1000 {ENDLESS} --timeout 60")
    wait_until(lambda: counters[0]()[transport] > 100000, "samples flow")
    for host, own in zip(hosts, (first, second)):
        sockets = [line.split()[4].rsplit(":", 1) for line in host.sh("ss -Htuan").splitlines()]
        assert {name.strip("[]") for name, port in sockets if not 29410 <= int(port) <= 29529} == {own}
    publisher.signal(signal.SIGINT)
    assert "out and in through eth0" in publisher.ends(130).result["path"]["evidence"]
    subscriber.popen.wait()
    assert [counted()["multicast"] for counted in counters] == [0, 0]


@pytest.mark.parametrize("transport", ["tcp", "shmem"])
def test_three_subscribers_get_every_size_up_to_many_batches(lab, transport):
    run = lab.run(f"latency --transport {transport} --reliable --subscribers 3 --sizes 16,70000,400k --num-iter 10 "
                  "--timeout 60")
    check_complete(run.result, [16, 70000, 400 << 10], 10, subscribers=3)
    assert "the echoer may not be the last" in run.err


def test_a_best_effort_ping_waits_for_the_queue_and_is_not_dropped(lab):
    result = lab.run("latency --transport tcp --preset stock --sizes 8M --num-iter 3 --recv-buf-size 64k "
                     "--timeout 60").result
    check_complete(result, [8 << 20], 3)


@needs_namespaces
def test_a_size_that_udp_always_loses_gets_a_cure_that_zenoh_has(lab):
    host = lab.alone()
    host.rules("input", f"udp dport != {CONTROL_PORTS} udp length > 1000 drop")
    run = host.run("latency --transport udp --sizes 16,1M --num-iter 3 --warmup 0 --timeout 60", 1,
                   "every sample of 1 MiB was lost", "buffer: raise net.core.rmem_default")
    assert "--reliable" not in run.err


def test_paced_pings_are_all_echoed(lab):
    result = lab.run(f"latency --transport tcp --reliable --rate 1000 {SWEEP}").result
    check_complete(result, [16, 8192], 50)


@pytest.mark.parametrize("options", ["tcp --topics 3", "tcp --publishers 2 --direct-write", "shmem --subscribers 2",
                                     "tcp --preset stock --sizes 200k"])
def test_a_reliable_stream_loses_nothing_to_a_slow_receiver(lab, options):
    result = lab.run(f"throughput --transport {options} --msg-rate max --msg-count 600 --warmup 0 "
                     "--receiver-work 200us --timeout 60").result
    row, = result["rows"]
    count = 1200 if "--publishers 2" in options else 600
    assert (row["sent"], row["received"], row["lost"]) == (count, count, 0)
    assert result["path"]["verified"] is True


def test_keep_last_drops_what_the_queue_cannot_hold_and_counts_it(lab):
    result = lab.run("throughput --transport tcp --reliability best-effort --sizes 40k --msg-rate max --msg-count 3000 "
                     "--warmup 0 --receiver-work 5ms --send-buf-size 64k --recv-buf-size 64k --timeout 60").result
    row, = result["rows"]
    assert row["lost"] > 0 and row["sent"] == row["received"] + row["lost"]
    assert "publisher/congestion_control" not in result["middleware"]["settings"]


def test_shared_memory_keeps_samples_for_a_receiver_that_is_far_behind(lab):
    """Zenoh takes back a buffer that nobody has held for 100 ms."""
    result = lab.run("throughput --transport shmem --msg-rate max --msg-count 8 --warmup 0 "
                     "--receiver-work 100ms --timeout 60").result
    assert (result["rows"][0]["received"], result["rows"][0]["lost"]) == (8, 0)


@pytest.mark.parametrize("options", ["--transport tcp --hub", "--transport shmem --consumers 2"])
def test_market_data_arrives_whole(lab, options):
    result = lab.run(f"market {options} --item-count 200 --update-rate 2000 --steady-state-time 200ms "
                     "--timeout 60").result
    assert (result["status"], result["images"]["received"], result["middleware"]["name"]) == ("ok", 200, "zenoh")
    assert result["path"]["verified"] is True and result["rows"][-1]["lost"] == 0


@needs_namespaces
@pytest.mark.parametrize("transport", ["tcp", "shmem"])
def test_loads_share_the_session_and_have_their_own_accounts(lab, transport):
    host = lab.alone()
    host.rules("output", "tcp flags == syn | ack counter")
    result = host.run(f"latency --transport {transport} --reliable --sizes 16 --num-iter 100 "
                      "--load 100k@20,64@1k --timeout 60").result
    plain, loaded = result["rows"]
    assert (plain["received"], loaded["received"], result["path"]["verified"]) == (100, 100, True)
    assert [load["size_bytes"] for load in loaded["loads"]] == [100 << 10, 64]
    assert all(load["sent"] == load["received"] for load in loaded["loads"])
    assert host.counters() == [2]  # a session without the loads, and one with both
    assert "ZENOH_RUNTIME" not in result["middleware"]["settings"] and "middleware" not in result["subscribers"][0]


def test_explain_counts_the_wake_ups_with_the_middleware(lab):
    run = lab.run("latency --transport tcp --explain --sizes 16 --num-iter 100 --timeout 60")
    parts = run.result["rows"][0]["explain"]
    assert (parts["path"]["transport"], parts["middleware"]["transport"], parts["wake_up"]) == ("raw-tcp", "tcp", None)
    assert "cannot spin" in run.err and "--wait spin" not in run.out


@pytest.mark.parametrize("line, phrase", [
    ("latency --transport tcp --wait spin", "Zenoh cannot spin"),
    ("latency --transport udp --reliable", "--transport tcp or shmem"),
    ("latency --transport udp --load 1K@10:reliable", "Zenoh over UDP cannot be reliable"),
    ("latency --transport udp --load 1K@10:ros2::default", "Zenoh over UDP cannot be reliable"),
    ("latency --transport tcp --receive waitset", "--receive is for a DDS"),
    ("latency --transport multicast", "one of: tcp, udp, shmem"),
    ("latency --transport udp --recv-buf-size 1M", "rmem_default"),
    ("latency --transport tcp --max-samples 5", "no counterpart for the QoS policy resource_limits"),
    ("throughput --transport tcp --instances 4", "no keyed types")])
def test_what_has_no_counterpart_is_refused(lab, line, phrase):
    lab.run(line, 2, phrase)


def test_stock_sets_only_addresses_and_tuned_names_its_settings(lab):
    stock, tuned = (lab.run(f"latency --transport tcp {SWEEP} --preset {preset}").result["middleware"]
                    for preset in ("stock", "tuned"))
    assert chosen_by(stock, "ddsweep") == {"publisher/congestion_control": "block"}
    manual = (ROOT / "docs/zenoh.md").read_text()
    assert "ZENOH_RUNTIME" in chosen_by(tuned, "ddsweep")
    assert [name for name in chosen_by(tuned, "ddsweep") if f"`{name}`" not in manual] == []


@pytest.mark.parametrize("options, has_own", [("", False), ("--preset stock", True), ("--rate 20000", True)])
def test_only_a_tuned_closed_loop_does_without_the_transmit_thread(lab, options, has_own):
    run = lab.start(f"latency --transport tcp --sizes 16 {ENDLESS} --timeout 60 {options}")
    tasks = f"/proc/{run.child('publisher')}/task"

    def names():
        return subprocess.run(f"cat {tasks}/*/comm", shell=True, capture_output=True, text=True).stdout.split()
    wait_until(lambda: "rx-0" in names(), "Zenoh receives")
    await_traffic(run.child("publisher"))
    assert ("tx-0" in names()) == has_own
    run.signal(signal.SIGINT)
    run.ends(130)


OWN_FILE = """// Comments, bare keys and trailing commas are JSON5.
{ mode: "client", id: "a1b2", connect: { endpoints: ["tcp/127.0.0.1:7447"] },
  scouting: { multicast: { enabled: true } },
  transport: { link: { tx: { batch_size: 1000, lease: 10000, }, tls: { listen_private_key: "hunter2" } } } }
"""


@needs_namespaces
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_takes_effect_but_for_its_addresses(lab, encoding):
    host = lab.alone()
    host.rules("output", f"udp dport != {CONTROL_PORTS} udp length > 1008 counter", "meta l4proto tcp counter")
    (lab.folder / "own.json5").write_bytes(OWN_FILE.replace("\n", "\r\n").encode(encoding))
    result = host.run(f"latency --transport udp {SWEEP} --zenoh-config own.json5").result
    check_complete(result, [16, 8192], 50, lossless=False)
    assert host.counters() == [0, 0]
    middleware = result["middleware"]
    assert (middleware["preset"], chosen_by(middleware, "user")["transport/link/tx/batch_size"]) == ("stock", "1000")
    assert sorted(not_applied(middleware)) == ["connect/endpoints", "id", "mode", "scouting/multicast/enabled"]
    assert "hunter2" not in json.dumps(result)


def test_a_file_that_keeps_the_ends_apart_is_suspected(lab):
    lab.write("own.json5", "{transport: {auth: {usrpwd: {user: 'me', password: 'unknown'}}}}")
    run = lab.run("latency --transport udp --timeout 5s --zenoh-config own.json5", 1, "may keep the ends apart")
    assert "nothing from it came" not in run.err


@pytest.mark.parametrize("lease", ["lease", '"lease" /* as it comes */'])
def test_tuned_leaves_alone_a_default_that_the_file_states_but_not_a_word_in_passing(lab, lease):
    lab.write("own.json5", "// queue: {size: {data: 4}}\n{metadata: {note: 'wait_before_close: no', my_queue: 1},\n"
                           f"transport: {{link: {{tx: {{{lease}: 10000}}}}}}}}")
    result = lab.run(f"latency --transport tcp {SWEEP} --preset tuned --zenoh-config own.json5").result
    assert [name for name in chosen_by(result["middleware"], "ddsweep") if "tx/" in name] == [
        "transport/link/tx/queue/congestion_control/block/wait_before_close", "transport/link/tx/queue/size/data"]


@pytest.mark.parametrize("text, phrase", [
    ("{\n  mode: }", "own.json5:2:9: "),
    ("{moed: 'peer'}", "unknown field `moed`"),
    ("{metadata: " + "[" * 100000, "levels are nested"),
    ("{}" + " " * (2 << 20), "1 MiB"),
    ("{transport: {link: {tx: {queue: {size: {data: 17}}}}}}", "transport/link/tx/queue/size/data is 17"),
    ("{transport: {link: {tx: {keep_alive: 0}}}}", "transport/link/tx/keep_alive is 0"),
    ("{transport: {unicast: {lowlatency: true}}}", "transport/unicast/qos/enabled"),
    ("{transport: {unicast: {lowlatency: true, qos: {enabled: false}}}}", "cannot split a sample")],
    ids=range(8))
def test_a_bad_file_is_refused_by_name(lab, text, phrase):
    lab.write("own.json5", text)
    lab.run("latency --transport tcp --sizes 64k --zenoh-config own.json5", 2, "own.json5", phrase)


@needs_namespaces
def test_no_segment_outlives_a_run_whose_every_role_is_killed(lab):
    run = lab.start(f"latency --transport shmem --sizes 16 {ENDLESS} --timeout 60")
    roles = [run.pid, run.child("publisher"), run.child("subscriber")]
    wait_until(lambda: sum(name.endswith(".zenoh") for name in os.listdir("/dev/shm")) >= 6, "both ends have segments")
    for number in (signal.SIGSTOP, signal.SIGKILL):
        for pid in roles:
            os.kill(pid, number)
    wait_until(lambda: not any(argv[0] == "ddsweep-shm-reaper" for _, _, argv in processes()), "the reapers end")
    assert os.listdir("/dev/shm") == []


@unsanitized
def test_too_little_locked_memory_is_named_with_the_cure(lab):
    limited = ["prlimit", "--memlock=1000000", "setpriv", "--bounding-set=-ipc_lock"]
    lab.run(f"latency --transport shmem {SWEEP}", 1, "ulimit -l", wrapper=limited)


@unsanitized
@pytest.mark.parametrize("transport", ["tcp", "shmem"])
def test_our_code_allocates_nothing_for_a_message_and_memory_does_not_grow(lab, transport):
    def measure(count):
        subscriber = lab.start("subscriber --cookie 1 --timeout 60", wrapper=COUNTING_ALLOCATIONS)
        publisher = lab.run(f"publisher --transport {transport} --sizes 1000 --num-iter {count} --timeout 60",
                            wrapper=["time", "-f", "peak: %M", *COUNTING_ALLOCATIONS])
        own = [int(re.search(r"allocations: \d+ (\d+)", end.err)[1]) for end in (publisher, subscriber.ends())]
        return own, int(re.search(r"peak: (\d+)", publisher.err)[1])
    (few, small_kb), (many, large_kb) = measure(200), measure(10000)
    assert all(more - less < 1000 for less, more in zip(few, many)), (few, many)
    assert large_kb - small_kb < 4096  # a copy of each sample would be 10,000 KB


@needs_namespaces
def test_a_fault_on_each_transport_ends_rightly():
    run = subprocess.run([ROOT / "scripts/chaos", "--middleware", "zenoh", "--runs", "5", "--jobs", "3"],
                         capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert len(re.findall(r" right$", run.stdout, re.M)) == 5


@pytest.mark.parametrize("transport", ["tcp", "shmem"])
def test_a_load_runs_beside_the_pings(lab, transport):
    _, row = lab.run(f"latency --middleware zenoh --transport {transport} --sizes 200 --num-iter 50 --reliable "
                     "--load 100K@100 --deadline 1ns --timeout 60").result["rows"]
    assert row["loads"][0]["received"] == row["loads"][0]["sent"] > 0
    assert row["deadline"]["missed"] == row["deadline"]["missed_one_way"] == 50
