"""A row with loss or resends says where the kernel dropped the packets, or that it did not."""
import json

import pytest

from harness import needs_namespaces

pytestmark = needs_namespaces

SLOW_READER = "--sizes 1K --msg-rate 20k --msg-count 4000 --warmup 0 --receiver-work 200us --recv-buf-size 64K"
SAMPLES = "udp dport 29531 udp length > 700"


def across(lab, line, there_does="", here_does=""):
    here, there = lab.hosts(2)
    for host, script in ((there, there_does), (here, here_does)):
        host.sh(script or "true")
    subscriber = there.start(f"subscriber --peer {here.address} --timeout 60")
    run = here.run(f"publisher --peer {there.address} --timeout 60 {line}")
    subscriber.ends()
    return run


def drop(hook, priority, rule):
    return f"nft 'table ip t {{ chain c {{ type filter hook {hook} priority {priority}; {rule} drop; }}; }}'"


def test_a_row_without_loss_has_the_counters_and_says_nothing(lab):
    run = across(lab, "--sizes 700 --num-iter 50")
    row, = run.result["rows"]
    assert set(row["drops"]) == set(row["subscribers"][0]["drops"]) == {
        "socket_overflows", "failed_reassemblies", "interface_drops", "send_queue_drops", "bad_checksums",
        "tcp_resends", "resent_bytes", "packets_sent"}
    assert row["drops"]["packets_sent"] >= 50 and row["subscribers"][0]["drops"]["packets_sent"] >= 50
    assert "loss" not in row and "Where messages were lost" not in run.out


def test_an_overflowing_socket_is_named_with_its_exact_count_and_pooled(lab):
    run = lab.run(f"throughput --transport raw-udp {SLOW_READER} --repeat 2 --markdown r.md")
    row, = run.result["rows"]
    overflows = row["subscribers"][0]["drops"]["socket_overflows"]
    assert 0 < row["lost"] <= overflows < row["lost"] + 100  # the end marks and fences may overflow too
    for text in (run.out, (lab.folder / "r.md").read_text()):
        assert f"{row['lost']} lost: {overflows} datagrams overflowed the socket buffer of subscriber 1" in text
        assert "--recv-buf-size" in text.replace("\\", "")


@pytest.mark.parametrize("test", ["--num-iter 60", "--test throughput --reliability best-effort --msg-rate 500 "
                                                   "--msg-count 60"])
def test_lost_fragments_are_counted_in_their_own_row_and_not_when_the_kernel_gives_up(lab, test):
    run = across(lab, f"--transport raw-udp --sizes 4000,700 --warmup 0 {test}",
                 drop("prerouting", -500, "ip frag-off & 0x1fff == 185 numgen inc mod 10 == 0"))
    fragmented, whole = run.result["rows"]
    assert fragmented["lost"] == fragmented["subscribers"][0]["drops"]["failed_reassemblies"] == 6
    assert "6 datagrams failed IP reassembly on subscriber 1's host" in run.out and "1456B" in run.out
    assert "loss" not in whole


def test_an_interface_that_drops_is_named(lab):
    """The far end takes smaller frames than the samples need."""
    here, there = lab.hosts(2)
    there.sh("ip link set eth0 mtu 1400")
    subscriber = there.start(f"subscriber --peer {here.address} --timeout 60")
    run = here.run(f"publisher --peer {there.address} --transport raw-udp --sizes 1450 --num-iter 3 --warmup 0", 1)
    assert run.result["rows"][0]["subscribers"][0]["drops"]["interface_drops"] == 3
    assert "3 packets dropped by the interface of subscriber 1" in run.out
    subscriber.ends(1)


def test_a_full_send_queue_is_named(lab):
    run = across(lab, "--test throughput --reliability best-effort --direct-write --sizes 1K --msg-rate 2k "
                      "--msg-count 1000", here_does="tc qdisc add dev eth0 root tbf rate 4mbit burst 8k limit 16k")
    assert run.result["rows"][0]["drops"]["send_queue_drops"] >= run.result["rows"][0]["lost"] > 0
    assert "overflowed the send queue on the publisher's host" in run.out


@pytest.mark.parametrize("options, what", [("", "5 lost"), ("--reliable", "resent")])
def test_loss_between_the_hosts_is_blamed_on_neither(lab, options, what):
    run = across(lab, f"--sizes 700 --num-iter 50 --warmup 0 {options}",
                 drop("input", 0, f"{SAMPLES} numgen inc mod 10 == 0"))
    assert f"{what}: neither host dropped them" in run.result["rows"][0]["loss"]["text"]
    assert "the network between the hosts" in run.out


def test_tcp_resends_are_seen(lab):
    run = across(lab, "--transport raw-tcp --sizes 700 --num-iter 20 --warmup 0",
                 drop("input", 0, "ip protocol tcp ip length > 700 numgen inc mod 10 == 5"))
    assert run.result["rows"][0]["drops"]["tcp_resends"] >= 2 and "TCP segments resent" in run.out


def test_a_market_names_the_process_whose_socket_overflowed(lab):
    run = lab.run("market --item-count 100 --update-rate 20k --tick-rate 5 --steady-state-time 1 --direct-write "
                  "--recv-buf-size 4K --timeout 60")
    steady = run.result["rows"][1]
    provider, consumer = (each["drops"] for each in steady["processes"])
    assert provider["resent_bytes"] > 0 and consumer["socket_overflows"] > 0
    assert "overflowed the socket buffer of consumer 1" in steady["loss"]["text"] and steady["loss"]["text"] in run.out


@pytest.mark.parametrize("options, cause", [
    ("--loss 10% --direct-write", "--loss dropped them on purpose"),
    ("--transport iceoryx --receiver-work 300us", "no socket is on this path")])
def test_loss_that_is_not_the_kernels_is_not_blamed_on_the_network(lab, options, cause):
    run = lab.run(f"throughput --reliability best-effort --msg-rate 10k --msg-count 2000 {options} --json -")
    assert cause in json.loads(run.out)["rows"][0]["loss"]["text"]
