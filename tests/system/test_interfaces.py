"""The proof of the path covers the interface, on hosts that have two in one subnet."""
import signal

import pytest

from harness import needs_namespaces, wait_until
from networks import cable, reporter, start_ends, two_hosts

pytestmark = needs_namespaces
NIC = "--nic wlan0 --timeout 60"
UNICAST = ["udp", "tcp", "tls", "websocket", "websocket-tls", "raw-udp", "raw-tcp"]


def two_cables(lab):
    """The addresses are wlan0's, and the routes lead through eth0."""
    near, far = two_hosts(lab)
    near.address, far.address = "10.1.0.11", "10.1.0.12"
    cable("wlan0", (near, "10.1.0.11/24"), (far, "10.1.0.12/24"))
    return near, far


def route(host, peer):
    host.sh(f"ip route add {peer.address} dev wlan0")


def options_for(lab, transport):
    if "tls" not in transport:
        return f"--transport {transport} {NIC}"
    if not (lab.folder / "keys").exists():
        lab.run("credentials keys")
    return f"--transport {transport} --credentials keys {NIC}"


def finish(test, ends, code, *phrases):
    leader = reporter(test, ends).ends(code, *phrases)
    if test == "market":
        ends[0].signal(signal.SIGINT)
    for end in ends:
        end.popen.wait()
    return leader.result


@pytest.mark.parametrize("transport", UNICAST)
def test_each_transport_is_held_to_its_interface(lab, transport):
    near, far = two_cables(lab)
    options = options_for(lab, transport)
    result = finish("latency", start_ends(near, far, "latency", options), 1,
                    "through eth0, and not through --nic wlan0", "ip route add 10.1.0.12 dev wlan0")
    assert result["path"]["verdict"] == "contradicted" and result["rows"] == []
    route(near, far)
    route(far, near)
    near.rules("output", "oifname eth0 meta l4proto { udp, tcp } counter")
    path = finish("latency", start_ends(near, far, "latency", options), 0)["path"]
    assert path["verified"] and path["evidence"].endswith("out and in through wlan0")
    assert near.counters() == [0]


@pytest.mark.parametrize("test, transport", [("latency", "raw-tcp"), ("throughput", "udp"), ("market", "udp"),
                                             ("market", "websocket")])
def test_the_way_back_counts_in_each_test(lab, test, transport):
    near, far = two_cables(lab)
    route(near, far)
    result = finish(test, start_ends(near, far, test, options_for(lab, transport)), 1, "through eth0, and not through")
    assert result["path"]["verdict"] == "contradicted" and result["rows"] == []


@pytest.mark.parametrize("transport", ["udp", "raw-udp"])
def test_multicast_takes_the_interface_whatever_the_routes(lab, transport):
    near, far = two_cables(lab)
    near.rules("output", "oifname wlan0 ip daddr 239.1.1.1 counter")
    ends = start_ends(near, far, "latency", f"{options_for(lab, transport)} --mcast-rcv-addr 239.1.1.1")
    path = finish("latency", ends, 0)["path"]
    assert path["verified"] and "through wlan0" in path["evidence"] and near.counters()[0] >= 50


def test_a_rule_by_source_address_is_judged_by_the_socket_that_sends(lab):
    """Cyclone binds its UDP sockets to the interface's address, and not its TCP ones."""
    near, far = two_cables(lab)
    for host in (near, far):
        host.sh(f"ip rule add from {host.address} table 7; ip route add 10.1.0.0/24 dev wlan0 table 7")
    assert finish("latency", start_ends(near, far, "latency", NIC), 0)["path"]["verified"]
    finish("latency", start_ends(near, far, "latency", f"{NIC} --transport tcp"), 1, "through eth0")


def test_ipv6_is_held_to_its_interface(lab):
    near, far = two_hosts(lab)
    near.address, far.address = "fd01::11", "fd01::12"
    cable("wlan0", (near, "fd01::11/64"), (far, "fd01::12/64"))
    options = f"--transport udp6 {NIC}"
    assert finish("latency", start_ends(near, far, "latency", options), 0)["path"]["evidence"].endswith(
        "out and in through wlan0")
    far.sh("ip address add fd02::2/64 dev eth0 nodad")
    near.sh("ip address add fd02::1/64 dev eth0 nodad; ip route add fd01::12 via fd02::2")
    finish("latency", start_ends(near, far, "latency", options), 1, "samples for fd01::12 through eth0")


def with_misdirected_host(lab, count):
    """Every route is right, but the first host has the hardware address of the second's other interface, as ARP can
    give it when both are on one switch."""
    hosts = lab.hosts(count)
    near, far, switch = hosts[0], hosts[1], lab.started[0]
    lab.sh(f"nsenter --net=/proc/{switch.pid}/ns/net sh -ec "
           f"'ip link add spare type veth peer name wlan0 netns {far.pid}; ip link set spare master switch up'")
    far.sh("ip link set wlan0 address 02:00:00:00:00:01 up; ip address add 10.88.0.99/32 dev wlan0")
    wait_until(lambda: "state UP" in far.sh("ip link show wlan0"), "the link is up")
    near.sh(f"ip neighbour add {far.address} lladdr 02:00:00:00:00:01 dev eth0")
    return hosts


@pytest.mark.parametrize("transport", ["udp", "raw-tcp"])
def test_samples_that_come_in_by_another_interface_fail_the_run(lab, transport):
    near, far = with_misdirected_host(lab, 2)
    ends = start_ends(near, far, "latency", f"--nic eth0 --transport {transport}")
    finish("latency", ends, 1, f"packets from {near.address} came in through wlan0", "arp_ignore")


def test_a_subscriber_that_does_not_echo_sees_its_interface_too(lab):
    near, silent, echoer = with_misdirected_host(lab, 3)
    subscribers = [silent.start(f"subscriber --nic eth0 --peer {near.address} --noecho"),
                   echoer.start(f"subscriber --peer {near.address} --cookie 2")]
    near.run("publisher --nic eth0 --subscribers 2 --sizes 16 --num-iter 20", 1,
             f"at subscriber 1, packets from {near.address} came in through wlan0")
    for subscriber in subscribers:
        subscriber.ends(1)


def test_a_filter_that_turns_routed_packets_aside_leaves_the_path_unverified(lab):
    near, far = two_cables(lab)
    route(near, far)
    route(far, near)
    near.sh("ip rule add fwmark 1 table 7; ip route add 10.1.0.0/24 dev eth0 table 7")
    near.sh("nft -f -", input="table ip aside {\nchain out {\ntype route hook output priority 0\n"
                              "meta length > 900 udp dport 29531 meta mark set 1\n}\n}\n")
    ends = start_ends(near, far, "latency", f"--transport raw-udp {NIC}", "--sizes 1000 --num-iter 500")
    path = finish("latency", ends, 0)["path"]
    assert path["verdict"] == "unverified" and "eth0 counted" in path["evidence"]


def test_another_interface_than_the_one_guessed_is_a_doubt_and_no_failure(lab):
    near, far = two_cables(lab)
    near.address = "10.1.0.1"
    route(far, near)
    ends = start_ends(near, far, "latency", "--timeout 60")
    path = finish("latency", ends, 0)["path"]
    assert path["verdict"] == "unverified" and "came in through wlan0, and not through eth0" in path["evidence"]


def test_two_ends_on_one_host_do_not_claim_its_interface(lab):
    near, _ = two_hosts(lab)
    run = near.run("latency --nic eth0 --sizes 16 --num-iter 20", 0, "without crossing eth0")
    assert run.result["path"]["evidence"].endswith("within this host, not over eth0")
