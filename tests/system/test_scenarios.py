"""The seven classic command lines, word for word in a soak, and their reliable and IPv6 kin."""
import pytest

from harness import SOAK, check_complete, needs_namespaces, unsanitized

# test_sweep.py and test_fan_out.py take the same paths under the sanitizers.
pytestmark = [needs_namespaces, unsanitized]

SHMEM = "-transport 2 -peer shmem://"
FOUR = "-peer sub1_IP -peer sub2_IP -peer sub3_IP -peer sub4_IP -subscribers 4"
PUBLISHER_GROUP = "-mcast_rcv_addr 225.1.2.3 -multicast_ttl 1"
SUBSCRIBER_GROUP = "-mcast_rcv_addr 225.3.2.1 -multicast_ttl 1"

# The publisher's and the subscribers' options, after -domainId, -cookie, -nic and -noecho.
CLASSIC = {
    "1-1 BE shmem": (f"{SHMEM} -subscribers 1 -numIter 100000", SHMEM),
    "1-4 BE shmem": (f"{SHMEM} -subscribers 4 -numIter 100000", SHMEM),
    "1-1 SR shmem": (f"{SHMEM} -subscribers 1 -numIter 100000 -reliable", f"{SHMEM} -reliable"),
    "1-4 SR shmem": (f"{SHMEM} -subscribers 4 -numIter 100000 -reliable", f"{SHMEM} -reliable"),
    "1-1 BE unicast": ("-transport 1 -peer sub1_IP -subscribers 1 -numIter 100000", "-transport 1 -peer pub_IP"),
    "1-4 BE unicast": (f"-transport 1 {FOUR} -numIter 100000", "-transport 1 -peer pub_IP"),
    "1-4 BE multicast": (f"-transport 1 {FOUR} -numIter 100000 {PUBLISHER_GROUP}",
                         f"-transport 1 -peer pub_IP {SUBSCRIBER_GROUP}"),
}
KIN = {
    "1-4 SR unicast": (f"-transport 1 {FOUR} -reliable", "-transport 1 -peer pub_IP -reliable"),
    "1-4 SR multicast": (f"-transport 1 {FOUR} -reliable {PUBLISHER_GROUP}",
                         f"-transport 1 -peer pub_IP -reliable {SUBSCRIBER_GROUP}"),
    "1-4 BE IPv6": (f"-transport 8 {FOUR}", "-transport 8 -peer pub_IP"),
    "1-4 SR IPv6 multicast": (f"-transport 8 {FOUR} -reliable -mcast_rcv_addr ff15::1", "-peer pub_IP"),
}


def play(lab, name, publisher_options, subscriber_options, count):
    subscribers = int(name[2])
    hosts = lab.hosts(subscribers + 1)

    def start(host, line):
        for number, each in enumerate(hosts):
            line = line.replace(f"sub{number}_IP" if number else "pub_IP",
                                each.address6 if "IPv6" in name else each.address)
        return host.start(line)

    publisher = start(hosts[0], f"publisher -domainId 88 -nic pub_IP {publisher_options}")
    others = [start(hosts[cookie], f"subscriber -domainId 88 -cookie {cookie} -nic sub{cookie}_IP "
                                   f"{'-noecho' if cookie < subscribers else ''} {subscriber_options}")
              for cookie in range(1, subscribers + 1)]
    result = publisher.ends(patience=1000).result
    check_complete(result, [16 << step for step in range(10)], count, subscribers)
    assert result["rows"][0]["reliability"] == ("reliable" if "SR" in name else "best-effort")
    assert result["path"]["transport"] == {"shmem": "shmem", "unicast": "udp", "multicast": "multicast",
                                           "IPv6": "udp6"}[name.split()[2]]
    for tally, subscriber in zip(result["subscribers"], others):
        replies = 10 * count if tally["echo"] else 0
        assert f"Test successful: {tally['received']} messages received, {replies} replies" in subscriber.ends().out


@pytest.mark.parametrize("name", CLASSIC)
def test_classic_scenario(lab, name):
    publisher, subscriber = CLASSIC[name]
    count = 100000 if SOAK else 1000
    play(lab, name, publisher.replace("100000", str(count)), subscriber, count)


@pytest.mark.parametrize("name", KIN)
def test_kindred_scenario(lab, name):
    publisher, subscriber = KIN[name]
    play(lab, name, f"{publisher} -numIter 500", subscriber, 500)
