"""A run that fails on a faulty network names what it saw. Each waits out a timeout, so several run side by side."""
import os
import signal

import pytest

from harness import DDSWEEP, needs_namespaces, wait_until
from networks import cable, start_ends, two_hosts

pytestmark = needs_namespaces
BRIEF = "--timeout 4"
NARROW = 1490  # too small for a full frame, and large enough for whatever the control channel resends
STATEFUL_FIREWALL = ["iifname lo accept", "ct state established,related accept", "meta l4proto udp drop"]


def behind_nat(lab):
    """A host, and a container on another host that publishes all its ports."""
    near, gateway = two_hosts(lab)
    box = lab.alone()
    box.address = gateway.address
    cable("dock0", (gateway, "172.17.0.1/24"), (box, "172.17.0.2/24"))
    box.sh("ip route add default via 172.17.0.1")
    gateway.sh("sysctl -qw net.ipv4.ip_forward=1")
    gateway.sh("nft -f -", input="""table ip nat {
        chain in { type nat hook prerouting priority -100; iif eth0 udp dport 6100-29649 dnat to 172.17.0.2; }
        chain out { type nat hook postrouting priority 100; oif eth0 masquerade; }
        }\n""")
    return near, box


def firewalled(lab, end, hook, *rules):
    hosts = two_hosts(lab)
    hosts[end].rules(hook, *rules)
    return hosts


def with_mtu(lab, mtu):
    near, far = two_hosts(lab)
    far.sh(f"ip link set eth0 mtu {mtu}")
    return near, far


def with_narrow_link(lab):
    """Resent samples would fit as well, and are dropped by a rule."""
    near, far = with_mtu(lab, NARROW)
    far.rules("input", "udp dport { 6102, 29531 } meta length > 1280 drop")
    return near, far


def interrupted(provider):
    provider.signal(signal.SIGINT)
    return provider.ends(130)


def test_ends_that_never_meet_say_what_they_heard(lab):
    translated = "come from 10.1.0.2, but its own address is 172.17.0.2"
    nat = start_ends(*behind_nat(lab), "latency", BRIEF)
    market_nat = start_ends(*behind_nat(lab), "market", BRIEF)
    closed = start_ends(*firewalled(lab, 1, "input", *STATEFUL_FIREWALL), "latency", BRIEF)
    market_closed = start_ends(*firewalled(lab, 1, "input", *STATEFUL_FIREWALL), "market", BRIEF)
    refused = start_ends(*firewalled(lab, 0, "output", "meta l4proto udp drop"), "throughput", BRIEF)
    narrow = start_ends(*with_mtu(lab, 576), "latency", BRIEF)

    assert "start it" not in nat[0].ends(1, translated, "NAT lies between", "--network host").err
    nat[1].ends(1, "this host may be behind NAT")
    market_nat[1].ends(1, "NAT may lie between")
    assert translated in interrupted(market_nat[0]).err

    assert "29410" not in closed[0].ends(1, "firewall at 10.1.0.2", "UDP port 29411").err
    closed[1].ends(1, "nothing from it came to UDP port 29411")
    market_closed[1].ends(1, "nothing from it came to UDP port 6100")
    assert "closing its UDP port 6100" in interrupted(market_closed[0]).err

    refused[0].ends(1, "sendmsg to 10.1.0.2, port 29411, failed: Operation not permitted")
    refused[1].ends(1)
    for end in narrow:
        assert "firewall" not in end.ends(1, "small packets pass both ways", "MTU").err


def test_a_blocked_link_names_its_failed_call_or_the_port_that_was_not_seen_to_work(lab):
    cases = [  # the transport, the end whose port is closed, and what is said
        ("udp", 1, "closing its UDP port 29531"), ("raw-udp", 1, "UDP port 29531 at 10.1.0.2"),
        ("raw-udp", 0, "UDP port 29530 here"), ("tcp", 1, "connect to 10.1.0.2, port 29531, failed"),
        ("tcp", 0, "TCP port 29530 here"), ("raw-tcp", 0, "TCP port 29530 here")]
    runs = [start_ends(*firewalled(lab, end, "input", f"th dport {29530 + end} drop"), "latency",
                       f"--transport {transport} {BRIEF}") for transport, end, _ in cases]
    refusals = {call: start_ends(*firewalled(lab, 1, "output", "udp dport 29530 drop"), "latency",
                                 f"--transport {transport} {BRIEF}")
                for transport, call in (("udp", "sendmsg"), ("raw-udp", "send"))}
    for call, (publisher, subscriber) in refusals.items():
        publisher.ends(1, f"at subscriber 1, {call} to 10.1.0.1, port 29530, failed: Operation not permitted")
        subscriber.ends(1)
    for (_, end, phrase), (publisher, subscriber) in zip(cases, runs):
        said = publisher.ends(1, "has joined, but", phrase).err
        assert str(29531 - end) not in said and "2941" not in said and "gave up" not in said
        subscriber.ends(1)


def test_a_call_that_fails_now_and_then_is_a_warning(lab):
    near, far = firewalled(lab, 0, "output", "udp dport 29531 meta length > 700 numgen inc mod 20 == 0 drop")
    publisher, subscriber = start_ends(near, far, "throughput", "--transport raw-udp --timeout 60", "--sizes 800")
    result = publisher.ends(0, "send to 10.1.0.2, port 29531, failed: Operation not permitted").result
    assert result["rows"][0]["lost"] > 0
    subscriber.ends()


def test_a_smaller_mtu_is_named_and_no_port_is_blamed(lab):
    cases = [("latency", "--reliability reliable"), ("latency", "--transport raw-udp"),
             ("throughput", "--reliability reliable"), ("throughput", "--reliability best-effort")]
    runs = [start_ends(*with_narrow_link(lab), test, f"{options} {BRIEF}", "--sizes 16,4K") for test, options in cases]
    for publisher, subscriber in runs:
        said = publisher.ends(1, "eth0 has an MTU of 1500 B", "ping -M do -s 1472 10.1.0.2",
                              f"at subscriber 1, eth0 has an MTU of only {NARROW} B").err
        assert " port" not in said and "rmem_max" not in said
        subscriber.ends(1)


def test_a_subscriber_whose_large_reports_are_lost_is_not_just_taken_for_dead(lab):
    near, far = two_hosts(lab)
    publisher, subscriber = start_ends(near, far, "throughput", BRIEF, "--msg-count 1G", "--timeout 60")
    publisher.await_text("^  path ")
    near.rules("input", "udp dport 29410 meta length > 200 drop")
    publisher.ends(1, "subscriber 1 of 1", "small packets from 10.1.0.2 still arrive", "MTU")
    subscriber.ends(1)


def test_a_market_test_names_its_mtu_or_its_closed_port(lab):
    narrow = start_ends(*with_narrow_link(lab), "market", f"--transport udp {BRIEF}")
    closed = start_ends(*firewalled(lab, 0, "input", "udp dport 6100 drop"), "market", "--transport udp",
                        "--timeout 60", BRIEF)
    assert " port" not in narrow[1].ends(1, "larger packets may be what is lost", "MTU").err
    assert "6100 to" not in closed[1].ends(1, "firewall at 10.1.0.1", "closing its UDP port 6100").err
    for provider, _ in (narrow, closed):
        interrupted(provider)


def test_a_provider_says_at_once_that_it_cannot_answer_a_caller(lab):
    provider, _ = start_ends(*firewalled(lab, 1, "input", *STATEFUL_FIREWALL), "market", "--timeout 60")
    provider.await_text("a caller cannot be answered")
    interrupted(provider)


def test_a_size_that_fits_any_frame_is_not_blamed_on_the_mtu(lab):
    near, far = firewalled(lab, 1, "input", "udp dport 29531 meta length 228 drop")
    publisher, subscriber = start_ends(near, far, "throughput", "--transport raw-udp --timeout 60", "--sizes 200")
    said = publisher.ends(1, "no message of 200 B arrived", "samples of 16 B got through").err
    assert "MTU" not in said and " port" not in said
    subscriber.ends(1)


@pytest.fixture
def as_nobody(lab):
    """A wrapper, for a user who can read the program."""
    program = f"/tmp/ddsweep-for-nobody-{os.getpid()}"
    if lab.spawn(["setpriv", "--reuid", "65534", "true"]).popen.wait():
        pytest.skip("there is no second user here")
    lab.sh(f"install {DDSWEEP} {program}")
    yield lambda line: lab.spawn(["setpriv", "--reuid", "65534", "--regid", "65534", "--clear-groups", program,
                                  *line.split()])
    os.unlink(program)


def test_another_users_roudi_is_told_from_what_a_dead_one_left(lab, as_nobody):
    test = "latency --transport shmem --sizes 16 --num-iter 5"
    lab.write("pools.toml", "[general]\nversion = 1\n[[segment]]\n[[segment.mempool]]\nsize = 1024\ncount = 10\n")
    roudi = lab.spawn(["iox-roudi", "--config-file", "pools.toml"])
    wait_until(lambda: os.path.exists("/tmp/roudi"), "RouDi listens")
    assert "rm " not in as_nobody(test).ends(1, "belongs to another user").err
    roudi.signal(signal.SIGKILL)
    roudi.ends(-signal.SIGKILL)
    assert "sudo rm /tmp/roudi " in as_nobody("doctor").ends().out
    cure = as_nobody(test).ends(1, "no RouDi is running", "root's left files behind").err.split("sudo ")[1]
    os.unlink("/tmp/roudi")
    as_nobody(test).ends(1, "left files behind", "/dev/shm/iceoryx_mgmt")
    lab.sh(cure.splitlines()[0].replace("rm", "rm -f", 1))
    as_nobody(test).ends(0)
