"""Networks of namespaces that go wrong as real ones do, and the two ends of each test to run on them."""
from harness import wait_until

TESTS = {
    "latency": ("publisher --sizes 16 --num-iter 50", "subscriber"),
    "throughput": ("publisher --test throughput --sizes 100 --msg-rate 1k --msg-count 100", "subscriber"),
    "market": ("provider -updateRate 1k", "consumer -itemCount 50 -steadyStateTime 0.1"),
}


def cable(name, *ends):
    """Joins two (host, address) pairs, with an interface of this name at each."""
    (near, _), (far, _) = ends
    near.sh(f"ip link add {name} type veth peer name {name} netns {far.pid}")
    for host, address in ends:
        host.sh(f"ip address add {address} dev {name} {'nodad' if ':' in address else ''}; ip link set {name} up")
    for host, _ in ends:
        wait_until(lambda: "state UP" in host.sh(f"ip link show {name}"), "the link is up")


def two_hosts(lab):
    near, far = lab.alone(), lab.alone()
    near.address, far.address = "10.1.0.1", "10.1.0.2"
    cable("eth0", (near, "10.1.0.1/24"), (far, "10.1.0.2/24"))
    return near, far


def start_ends(near, far, test, options="", near_options="", far_options=""):
    """Starts the sender on `near` and the receiver on `far`, each with the other's address as its peer."""
    sender, receiver = TESTS[test]
    return (near.start(f"{sender} --peer {far.address} {options} {near_options}"),
            far.start(f"{receiver} --peer {near.address} {options} {far_options}"))


def start_amid_hang_ups(lab, line, **options):
    """Starts a TCP test. A firewall holds its publisher at the first peer that it calls, while others hang up on it."""
    host = lab.alone()
    host.rules("input", "tcp dport 29531 counter drop")
    host.spawn(["bash", "-c", "while sleep 0.01; do true >/dev/tcp/127.0.0.1/29530; done"])
    run = host.start(line, **options)
    wait_until(lambda: host.counters()[0] >= 6 or run.popen.poll() is not None, "it has called several times")
    host.sh("nft flush ruleset")
    return run


def reporter(test, ends):
    """The end that has the test's result."""
    return ends[test == "market"]
