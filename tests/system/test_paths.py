"""Where the packets really go, counted by the kernel and not by ddsweep."""
import re
import signal
import subprocess

import pytest

from cyclones import needs_tcp
from harness import ENDLESS, ROOT, await_traffic, check_complete, needs_namespaces, unsanitized, wait_until

pytestmark = needs_namespaces
NO_MULTICAST = "<General><AllowMulticast>false</AllowMulticast></General>"
RUN = "--sizes 1000 --num-iter 2000 --warmup 0"
SAMPLE = "meta l4proto udp meta length > 1000"
PUBLISHER_DATA_PORT = 29530


@pytest.fixture(scope="module")
def behind_our_back(tmp_path_factory):
    """A wrapper under which Cyclone gets further settings for the samples, of which ddsweep knows nothing."""
    library = tmp_path_factory.mktemp("preload") / "add_settings.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", library, ROOT / "tests/add_settings.c"],
                   check=True)
    return lambda xml: ["sh", "-c", 'ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 exec "$@"', "sh",
                        "env", f"LD_PRELOAD={library}", f"ADDED_SETTINGS={xml}"]


@pytest.mark.parametrize("reliability", ["best-effort", "reliable"])
def test_multicast_goes_to_the_group_even_with_one_subscriber(lab, reliability):
    here, there = lab.hosts(2)
    here.rules("output", f"ip daddr 225.3.2.1 {SAMPLE} counter", f"ip daddr {there.address} {SAMPLE} counter",
               "ip daddr 239.255.0.1 ip ttl != 0 counter", "ip daddr 225.3.2.1 ip ttl != 3 counter")
    there.rules("output", f"ip daddr 225.1.2.3 {SAMPLE} counter")
    subscriber = there.start(f"subscriber -peer {here.address} -mcast_rcv_addr 225.3.2.1")
    here.run(f"publisher -peer {there.address} -mcast_rcv_addr 225.1.2.3 -multicast_ttl 3 {RUN} "
             f"--reliability {reliability}")
    subscriber.ends()
    to_group, by_unicast, to_discovery_group, with_other_ttl = here.counters()
    assert to_group >= 2000 and there.counters()[0] >= 2000
    assert by_unicast < 200 and to_discovery_group == with_other_ttl == 0


@pytest.mark.parametrize("options", ["", "--reliable --subscribers 2"])
def test_shared_memory_does_not_go_over_udp(lab, options):
    host = lab.alone()
    host.rules("output", "meta l4proto udp counter")
    host.run(f"latency --transport shmem --sizes 1000 --num-iter 50000 {options}")
    assert 0 < host.counters()[0] < 5000


def test_without_a_peer_or_a_nic_nothing_leaves_loopback(lab):
    here, _ = lab.hosts(2)
    here.sh("ip route add default dev eth0")
    here.rules("output", "oifname eth0 meta l4proto { udp, tcp } counter", f"oifname lo {SAMPLE} counter")
    for transport in ("udp", "multicast", "shmem"):
        here.run(f"latency --transport {transport} {RUN}")
    assert here.counters()[0] == 0 and here.counters()[1] >= 8000


def test_control_is_quiet_while_a_step_is_measured(lab):
    host = lab.alone()
    run = host.start(f"latency --sizes 16 {ENDLESS} --timeout 1h")
    await_traffic(run.child("publisher"))
    host.rules("output", "udp dport 29410-29529 counter", "udp dport 29530-29649 counter")
    await_traffic(run.child("publisher"))
    control, samples = host.counters()
    assert control < 20 and samples > 1000  # Cyclone repeats its answer to a newcomer three times


def test_a_fallback_to_unicast_fails_the_run(lab, behind_our_back):
    run = lab.run(f"latency --transport multicast {RUN}", 1, "did not travel by multicast",
                  wrapper=behind_our_back(NO_MULTICAST))
    assert run.result["path"]["verified"] is False and run.result["rows"] == []


def test_a_fallback_at_the_provider_fails_each_consumer(lab, behind_our_back):
    lab.start("provider --transport multicast -updateRate 1k --timeout 60", wrapper=behind_our_back(NO_MULTICAST))
    for _ in range(2):
        result = lab.run("consumer -itemCount 50 -steadyStateTime 0.2 --timeout 60", 1, "did not travel by").result
        assert result["path"]["verdict"] == "contradicted" and result["rows"] == []


@needs_tcp
def test_a_consumer_hears_of_a_doubt_about_its_own_link(lab):
    """A TCP connection that is made anew has no count of the images that went before."""
    host = lab.alone()
    provider = host.start("provider --transport tcp --timeout 60")
    consumer = host.start("consumer -itemCount 50k -steadyStateTime 0.5 --timeout 60 -updateRate "
                          + ",".join(["10k"] * 128))
    consumer.await_text("^steady")
    host.rules("input", "meta l4proto tcp meta length > 1000 counter reject with tcp reset")
    wait_until(lambda: host.counters()[0], "the provider's connection is reset")
    host.sh("nft flush ruleset")
    consumer.await_more("^steady", 2)  # the second began after the reset
    provider.signal(signal.SIGKILL)  # its doubt outlives it
    consumer.signal(signal.SIGINT)
    assert consumer.ends(130).result["path"]["verdict"] == "unverified"


def test_a_fallback_from_shared_memory_fails_the_run(lab, behind_our_back):
    subscriber = lab.start("subscriber", wrapper=behind_our_back("<SharedMemory><Enable>false</Enable></SharedMemory>"))
    run = lab.run(f"publisher --transport shmem {RUN}", 1, "did not travel by shmem")
    assert run.result["path"]["verified"] is False and run.result["status"] == "failed"
    subscriber.ends(1)


@unsanitized
def test_the_highest_cookie_is_served_last_whoever_started_first(lab):
    subscribers = []
    for options in ("--cookie 3", "--cookie 1 --noecho", "--cookie 2 --noecho"):
        subscribers.append(lab.start(f"subscriber {options}"))
        subscribers[-1].await_text("waiting")
    run = lab.run("publisher --subscribers 3 --sizes 5000 --num-iter 20 --warmup 0",
                  wrapper=["strace", "-f", "-e", "trace=sendmsg", "-o", "trace"])
    calls = re.findall(r"sin_port=htons\((\d+)\).*iov_len=500\d", (lab.folder / "trace").read_text())
    assert [int(port) - PUBLISHER_DATA_PORT for port in calls[-60:]] == [1, 2, 3] * 20
    assert "served last" not in run.err


def test_addresses_that_put_the_echoer_first_are_warned_of(lab):
    here, low, high = lab.hosts(3)
    subscribers = [high.start(f"subscriber --peer {here.address} --noecho"),
                   low.start(f"subscriber --peer {here.address} --cookie 2")]
    run = here.run("publisher --nic eth0 --subscribers 2 --sizes 16 --num-iter 10", 0, "2 is not served last")
    check_complete(run.result, [16], 10, subscribers=2)
    for subscriber in subscribers:
        subscriber.ends()
