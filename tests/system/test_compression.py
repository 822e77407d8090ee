"""Compressed samples, and what they are filled with."""
import pytest

from harness import check_complete, needs_namespaces

SWEEP = "latency --sizes 16,4K --num-iter 200"


@pytest.mark.parametrize("kind", ["zlib", "lz4"])
@pytest.mark.parametrize("transport", ["udp", "tls", "websocket", "raw-tcp", "ring"])
def test_the_ratio_follows_the_payload(lab, kind, transport):
    lab.write("prose", "Round trips are halved to give one way, where both ends are alike. " * 3)
    ratios = {}
    for payload in ("zeros", "prose", "random"):
        run = lab.run(f"{SWEEP} --transport {transport} -compressionType {kind} --payload {payload}")
        check_complete(run.result, [16, 4096], 200)
        ratios[payload] = run.result["rows"][1]["compression_ratio"]
        assert kind in run.out
    assert ratios["zeros"] > ratios["prose"] > 5 and 0.97 < ratios["random"] <= 1.01


@needs_namespaces
def test_the_wire_carries_what_the_ratio_says(lab):
    host = lab.alone()
    run = host.run("latency --sizes 8K --num-iter 2000 --warmup 0 --transport raw-udp -compressionType zlib")
    carried = int(host.sh("grep lo: /proc/net/dev").split()[1])
    payload = 2 * 2000 * 8192 / run.result["rows"][0]["compression_ratio"]
    assert payload < carried < payload + 2 * 2000 * 50 + 200_000


def test_the_bytes_are_those_of_the_timed_samples(lab):
    row, = lab.run("latency --sizes 1000 --num-iter 200 --warmup 300 -compressionType lz4").result["rows"]
    assert row["uncompressed_bytes"] == 200 * 1000


@pytest.mark.parametrize("line", ["throughput -msgSize 700 -msgRate 5000 -runTime 1 --pack 4",
                                  "market -itemCount 500 -updateRate 5000 -steadyStateTime 1 -maxPackCount 8 "
                                  "--hub --verify"])
def test_streams_and_markets_are_compressed(lab, line):
    result = lab.run(f"{line} -compressionType zlib -compressionLevel 9").result
    assert result["rows"][0]["compression_ratio"] > 1
    assert [(each["received"] > 0, each["lost"]) for each in result["subscribers"]] == [(True, 0)]


def test_an_uncompressed_run_states_no_ratio(lab):
    assert "compression_ratio" not in lab.run(f"{SWEEP} --payload random").result["rows"][0]


@pytest.mark.parametrize("options, phrase", [("-compressionLevel 3", "compression-type"),
                                             ("--payload missing.bin", "missing.bin"),
                                             ("--payload empty.bin", "empty.bin")])
def test_bad_settings_are_refused(lab, options, phrase):
    lab.write("empty.bin", "")
    lab.run(f"latency {options}", 2, phrase)
