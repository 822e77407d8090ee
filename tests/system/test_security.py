"""TCP, TLS and DDS Security: they carry every test, keep strangers out, and hide what they say they hide."""
import os
import signal
import stat
import struct

import pytest

from harness import ENDLESS, ROOT, SANITIZED, await_traffic, check_complete, needs_namespaces, wait_until
from market import SMALL, check_market
from networks import start_amid_hang_ups

MODES = {"--transport tcp": "TCP connection", "--transport tls": "TLSv1.3 records",
         "--secure sign": "signed by DDS Security", "--secure encrypt": "encrypted by DDS Security"}
GUARDED = ["--transport tls", "--secure encrypt"]
BRIEF = "--sizes 64 --num-iter 20 --warmup 0 --timeout 60"
DOOMED = f"--timeout {8 if SANITIZED else 4}"
CURE = "ddsweep credentials"


def check_path(result, mode):
    assert result["status"] == "ok" and result["path"]["verified"] is True, result["path"]
    assert MODES[mode] in result["path"]["evidence"]


@pytest.mark.parametrize("mode", MODES)
def test_latency_to_several_subscribers(lab, mode):
    result = lab.run(f"latency {mode} --subscribers 2 --reliable --sizes 16,300000 --num-iter 20 --warmup 2 "
                     "--timeout 60").result
    check_complete(result, [16, 300000], 20, subscribers=2)
    check_path(result, mode)


@pytest.mark.parametrize("mode", MODES)
def test_throughput_on_several_connections(lab, mode):
    result = lab.run(f"throughput {mode} --publishers 2 --msg-rate max --run-time 0.3 --touch --timeout 60").result
    assert all(row["lost"] == 0 and row["received"] > 0 for row in result["rows"])
    check_path(result, mode)


@pytest.mark.parametrize("mode", MODES)
def test_market_through_a_hub(lab, mode):
    result = lab.run(f"market {mode} {SMALL} --hub --consumers 2").result
    check_market(result, 500, consumers=2)
    check_path(result, mode)


@pytest.mark.parametrize("options", [
    "--transport udp6 --secure sign", "--transport multicast --secure encrypt --subscribers 2",
    "--transport tls --nic ::1", "--transport tcp --tcp-delay"])
def test_other_paths(lab, options):
    assert lab.run(f"latency {options} --reliable {BRIEF}").result["path"]["verified"] is True


def test_a_fragmented_sample_does_not_wait_for_a_delayed_acknowledgement(lab):
    row, = lab.run("latency --transport tcp --sizes 100K --num-iter 100").result["rows"]
    assert row["round_trip_ns"]["p50"] < 35e6


def test_spinning_takes_effect_on_tcp(lab):
    assert "did not take effect" not in lab.run("latency --transport tcp --wait spin --sizes 16 --num-iter 1100").err


def test_both_ends_can_flood_each_other(lab):
    lab.run("credentials ours")
    common = "-connType encrypted --credentials ours -msgRate max -msgSize 8000 -runTime 0.5"
    client = lab.start(f"throughput -appType client {common}", saves=False)
    rows = lab.run(f"throughput -appType server {common}").result["rows"]
    assert len(rows) == 2 and all(row["received"] == row["sent"] > 0 for row in rows)
    client.ends()


@pytest.mark.parametrize("transport, how", [("tcp", signal.SIGSTOP), ("tls", signal.SIGSTOP), ("tls", signal.SIGKILL)])
def test_a_stopped_or_dead_peer_ends_the_run(lab, transport, how):
    lab.run("credentials ours")
    subscriber = lab.start("subscriber --credentials ours")
    keys = "--credentials ours" * (transport == "tls")
    publisher = lab.start(f"publisher --test throughput --transport {transport} {keys} --msg-rate max --sizes 8000 "
                          "--run-time 1h --timeout 4")
    await_traffic(subscriber.pid)
    subscriber.signal(how)
    assert "gave up" not in publisher.ends(1, "subscriber 1").err


@needs_namespaces
def test_a_connection_that_closes_during_an_announcement_wedges_nothing(lab):
    run = start_amid_hang_ups(lab, f"latency --transport tcp --subscribers 2 --reliable {BRIEF}")
    check_complete(run.ends().result, [64], 20, subscribers=2)


@pytest.mark.parametrize("mode", GUARDED)
@pytest.mark.parametrize("theirs, phrase", [("", "needs credentials"), ("--credentials theirs", "do not accept")])
def test_a_stranger_is_kept_out_and_both_ends_say_why(lab, mode, theirs, phrase):
    lab.run("credentials ours")
    lab.run("credentials theirs")
    subscriber = lab.start(f"subscriber {theirs}")
    publisher = lab.run(f"publisher {mode} --credentials ours {DOOMED}", 1, phrase, CURE)
    subscriber.ends(1, phrase, CURE)
    assert not any(row["received"] for row in publisher.result["rows"])


@pytest.mark.parametrize("mode", GUARDED)
def test_a_provider_outlives_a_stranger(lab, mode):
    lab.run("credentials ours")
    lab.run("credentials theirs")
    provider = lab.start(f"provider {mode} --credentials ours -updateRate 1k --timeout 60")
    consumer = "consumer -itemCount 50 -steadyStateTime 0.2"
    lab.run(f"{consumer} --credentials theirs {DOOMED}", 1, "do not accept")
    for _ in range(2):
        check_market(lab.run(f"{consumer} --credentials ours --timeout 60").result, 50)
    provider.signal(signal.SIGINT)
    provider.ends(130)


@pytest.mark.parametrize("server, client, code", [
    ("--credentials ours --no-verify", "--credentials theirs --no-verify", 0),
    ("--credentials ours --no-verify", "--credentials theirs", 1),
    ("-cert ours/certificate.pem -keyfile ours/key.pem", "-castore ours/authority.pem", 0),
    ("-cert ours/certificate.pem -keyfile ours/key.pem", "-castore theirs/authority.pem", 1),
    ("--credentials ours", "-castore ours/authority.pem", 1),
])
def test_tls_verifies_unless_told_not_to(lab, server, client, code):
    lab.run("credentials ours")
    lab.run("credentials theirs")
    subscriber = lab.start(f"subscriber {client}")
    phrases = ["do not accept"] * code
    lab.run(f"publisher --transport tls {server} {DOOMED if code else BRIEF}", code, *phrases)
    subscriber.ends(code, *phrases)


def test_files_that_do_not_belong_together_are_named(lab):
    lab.run("credentials ours")
    lab.run("credentials theirs")
    lab.run("latency --transport tls --credentials ours --key theirs/key.pem", 2, "theirs/key.pem is not the key")
    lab.run("latency --secure sign --credentials ours --castore theirs/authority.pem", 1, "theirs/authority.pem")
    lab.write("ours/permissions.p7s", "<dds/>")
    lab.run("latency --secure sign --credentials ours", 2, "ours/permissions.p7s is not a signed")


@pytest.mark.parametrize("mode", GUARDED)
def test_a_path_is_only_text(lab, mode):
    folder = '"a <b> & ${HOME}, \'c\'"'
    lab.run(f"credentials {folder}")
    lab.run(f"latency {mode} --credentials {folder} {BRIEF}")


def count_pattern(capture):
    """How often one 64-bit word follows another as they do in a payload under --touch."""
    words = (word for start in range(8) for word, in struct.iter_unpack(
        "<Q", capture[start:start + (len(capture) - start) // 8 * 8]))
    count = last = 0
    for word in words:
        count += (word - last) % 2 ** 64 == 0x9e3779b97f4a7c15
        last = word
    return count


@needs_namespaces
@pytest.mark.parametrize("mode", MODES)
def test_a_capture_holds_the_payload_unless_it_is_encrypted(lab, mode):
    host, file = lab.alone(), lab.folder / "capture"
    host.spawn("dumpcap -q -i lo -B 32 -P -w capture".split()).await_text("File: ")
    host.run(f"latency {mode} --touch --reliable --sizes 1000 --num-iter 50 --warmup 0 --timeout 60")
    host.sh("bash -c 'echo end-of-the-run >/dev/udp/127.0.0.1/9'")
    wait_until(lambda: b"end-of-the-run" in file.read_bytes(), "the capture is complete")
    capture = file.read_bytes()
    assert len(capture) > 100 * 1000
    assert count_pattern(capture) == 0 if mode in GUARDED else count_pattern(capture) > 100 * 100


def test_throwaway_credentials_are_private_and_then_gone(lab):
    temporary = lab.folder / "temporary"
    temporary.mkdir()
    run = lab.start(f"latency --transport tls --sizes 16 {ENDLESS}", env={**os.environ, "TMPDIR": str(temporary)})
    await_traffic(run.child("publisher"))
    folder, = temporary.iterdir()
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    assert [stat.S_IMODE(file.stat().st_mode) for file in folder.iterdir()] == [0o600] * 6
    run.signal(signal.SIGINT)
    run.ends(130)
    assert not list(temporary.iterdir())


def test_the_example_plan_is_sound(lab):
    shown = lab.run(f"run '{ROOT}/examples/plans/security.xml' --dry-run").out
    assert all(word in shown for word in ("sign", "encrypt", "tcp", "tls"))
