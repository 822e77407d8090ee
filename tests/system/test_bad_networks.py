"""The tuned preset delivers wherever stock Cyclone does, over a grid of sizes, losses and MTUs."""
import pytest

from harness import SOAK, needs_namespaces, unsanitized

# It tests Cyclone's settings, and no code of ours that other groups lack.
pytestmark = [needs_namespaces, unsanitized]

# Each stream lasts a second.
STREAMS = {"76 B": ("76", 5000), "8 KiB": ("8K", 200), "1 MiB": ("1M", 5)}
LOSSES = (1, 5) if SOAK else (1,)
MTUS = (576, 1280, 1500, 9000) if SOAK else (1280, 9000)


def bad_network(lab, mtu, rule):
    """The rule sees each frame as it arrives at either host, before IP reassembles it."""
    hosts = lab.hosts(2)
    for host in hosts:
        host.sh(f"ip link set eth0 mtu {mtu}")
        host.sh("nft -f -", input="table ip wire {\nchain frames {\ntype filter hook prerouting priority -500\n"
                                  f"{rule}\n}}\n}}\n")
    return hosts


def stream(here, there, preset, size, count, options=""):
    subscriber = there.start(f"subscriber --peer {here.address} --timeout 60")
    result = here.run(f"publisher --peer {there.address} --test throughput --preset {preset} --sizes {size} "
                      f"--msg-rate {count} --msg-count {count} --warmup 0 --timeout 60 {options}").result
    subscriber.ends()
    return result["rows"][0]["received"]


@pytest.mark.parametrize("mtu", MTUS)
@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("name", STREAMS)
def test_both_presets_deliver_a_reliable_stream_under_frame_loss(lab, name, loss, mtu):
    here, there = bad_network(lab, mtu, f"numgen random mod 100 < {loss} counter drop")
    size, count = STREAMS[name]
    assert [stream(here, there, preset, size, count) for preset in ("stock", "tuned")] == [count, count]
    assert there.counters()[0] > 0


def test_both_deliver_large_samples_when_no_ip_fragment_gets_through(lab):
    """As when the receiver's memory for reassembly is full. Only resends that fit a frame arrive."""
    here, there = bad_network(lab, 1500, "udp dport != 29410-29411 ip frag-off & 0x3fff != 0 counter drop")
    assert [stream(here, there, preset, "64K", 5) for preset in ("stock", "tuned")] == [5, 5]
    assert there.counters()[0] > 0


@pytest.mark.parametrize("reliability", ["best-effort", "reliable"])
def test_a_batch_of_small_samples_fits_the_smallest_usual_frame(lab, reliability):
    here, there = bad_network(lab, 1500, "udp dport 29531 ip length > 1280 @th,224,8 0x09 counter\n"
                                         "udp dport 29531 ip length > 1000 counter")
    assert stream(here, there, "tuned", "76", 2000, f"--tick-rate 20 --reliability {reliability}") == 2000
    too_large, full = there.counters()
    assert too_large == 0 and full > 100
