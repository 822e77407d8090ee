"""One run of each program that the benchmarks compare. Times are full round trips in microseconds."""
import contextlib
import functools
import json
import os
import pathlib
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from typing import Any

BUILD = pathlib.Path(__file__).resolve().parents[1] / "build"
SENDER, RECEIVER = (sorted(os.sched_getaffinity(0)) * 2)[:2]

# Only what keeps ddsperf on loopback; all else is its own default.
LOOPBACK = ("<General><Interfaces><NetworkInterface name='lo'/></Interfaces><AllowMulticast>false</AllowMulticast>"
            "</General><Discovery><ParticipantIndex>auto</ParticipantIndex><Peers><Peer address='127.0.0.1'/></Peers>"
            "</Discovery>")
ISOLATED = os.environ.get("DDSWEEP_ISOLATED") == "1"


class RoundTrip(float):
    """The median, which is what a case compares, with the 99th percentile to show beside it."""
    p99: float

    def __new__(cls, median: float, p99: float) -> "RoundTrip":
        made = super().__new__(cls, median)
        made.p99 = p99
        return made


def output_of(cpu: int, line: str, uri: str = LOOPBACK) -> str:
    return subprocess.run(["taskset", "-c", str(cpu), *line.split()], env={**os.environ, "CYCLONEDDS_URI": uri},
                          check=True, text=True, stdout=subprocess.PIPE, timeout=120).stdout


@contextlib.contextmanager
def running(cpu: int, line: str, uri: str = LOOPBACK) -> Iterator[None]:
    with subprocess.Popen(["taskset", "-c", str(cpu), *line.split()], env={**os.environ, "CYCLONEDDS_URI": uri},
                          stdout=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def ddsweep(line: str) -> Any:
    command = [str(BUILD / "ddsweep"), *line.split(), "--cpus", f"{SENDER},{RECEIVER}", "--json", "-"]
    done = subprocess.run(command, text=True, capture_output=True, timeout=900)
    if done.returncode:
        raise SystemExit(done.stderr)
    return json.loads(done.stdout)


def ddsweep_latency(size: int, options: str, count: int = 60000) -> float:
    row, = ddsweep(f"latency --sizes {size} --num-iter {count} {options}")["rows"]
    return RoundTrip(row["round_trip_ns"]["p50"] / 1e3, row["round_trip_ns"]["p99"] / 1e3)


def ddsperf_round_trip(text: str) -> RoundTrip:
    """It prints half the round trip once a second. The first second is its warm-up."""
    def percentile(name: str) -> float:
        return 2 * statistics.median(float(half) for half in re.findall(rf" {name} ([\d.]+)us", text)[1:])
    return RoundTrip(percentile("50%"), percentile("99%"))


def ddsperf_latency(size: int, reliable: bool = False, receive: str = "listener") -> float:
    flags = "" if reliable else "-u"
    with running(RECEIVER, f"ddsperf {flags} -D 30 pong {receive}"):
        return ddsperf_round_trip(output_of(SENDER, f"ddsperf {flags} -D 3.2 ping size {size} {receive}"))


def sockperf_latency(size: int) -> float:
    where = "-i 127.0.0.1 -p 11111 --nonblocked"
    with running(RECEIVER, f"sockperf server {where}"):
        while ":2B67 " not in pathlib.Path("/proc/net/udp").read_text():
            time.sleep(0.01)
        text = output_of(SENDER, f"sockperf ping-pong {where} -m {size} -t 1 --full-rtt")
    return RoundTrip(*(float(re.findall(rf"percentile {rank}.000 = +([\d.]+)", text)[0]) for rank in (50, 99)))


def cache_line_latency() -> float:
    return int(output_of(SENDER, f"{BUILD}/ping_pong {SENDER} {RECEIVER}")) / 1e3


def clock_reads(count: int) -> float:
    return count * float(ddsweep("jitter --run-time 1ms")["host"]["clock_cost_ns"]) / 1e3


def ddsweep_rate(size: int, options: str = "") -> float:
    """Thousands of messages delivered a second, reliable and flat out."""
    row, = ddsweep(f"throughput --msg-rate max --sizes {size} --run-time 2 {options}")["rows"]
    return float(row["achieved_rate"]) / 1e3


def ddsperf_rate(size: int) -> float:
    with running(SENDER, f"ddsperf -D 30 pub size {size}"):
        text = output_of(RECEIVER, "ddsperf -D 3.2 sub")
    return statistics.median(float(rate) for rate in re.findall(r" rate ([\d.]+) kS/s", text)[1:])


@functools.cache
def half_the_maximum() -> float:
    return round(ddsweep_rate(76) / 2)


def ddsweep_paced_rate() -> float:
    row, = ddsweep(f"throughput --msg-rate {half_the_maximum()}k --run-time 2")["rows"]
    return float(row["achieved_rate"]) / 1e3


def persisted_rate(pacing: str) -> float:
    return ddsweep_rate(700, f"--pack 8 --persist {pacing}")


def disk_rate() -> float:
    """Thousands of 700-byte messages a second that plain sequential writes carry, where a store keeps its own and
    like it without syncing. It stops after 2 s or 1 GiB."""
    store, = ddsweep("throughput --persist source --msg-count 1 --warmup 0")["persistence"]["stores"]
    block, written = bytes(256 << 10), 0
    with tempfile.TemporaryFile(dir=pathlib.Path(store["folder"]).parents[1], buffering=0) as file:
        start = time.monotonic()
        while written < 1 << 30 and time.monotonic() < start + 2:
            written += file.write(block)
        return written / 700 / (time.monotonic() - start) / 1e3


def source_paced_target() -> float:
    streaming, disk = persisted_rate("none"), disk_rate()
    print(f"streaming {streaming:.4g} k/s, the disk {disk:.4g} k/s", file=sys.stderr)
    return min(0.4 * streaming, 0.7 * disk)


def store_memory(seconds: int) -> float:
    """The most megabytes that a source-paced store had resident, flat out."""
    row, = ddsweep(f"throughput --msg-rate max --sizes 700 --pack 8 --persist source --run-time {seconds}")["rows"]
    return float(row["stores"][0]["resident_bytes"]) / 1e6


def market_rate(options: str = "") -> float:
    """Thousands of updates decoded a second, flat out, over 100,000 items."""
    rows = ddsweep(f"market --update-rate max --max-pack-count 64 --steady-state-time 2 {options}")["rows"]
    return float(rows[1]["update_rate"]) / 1e3


@functools.cache
def market_size(kind: str) -> int:
    """The mean encoded size of the built-in images or updates."""
    overall = ddsweep("market --steady-state-time 0.2")["rows"][-1]
    return round(float(overall[f"{kind}_bytes"]) / float(overall[f"{kind}s"]))


def ddsperf_update_rate() -> float:
    return ddsperf_rate(market_size("update"))


def market_image_time(options: str = "", items: int = 100000) -> float:
    """Milliseconds for each 100,000 images."""
    result = ddsweep(f"market --steady-state-time 0 --item-count {items} {options}")
    return float(result["images"]["seconds"]) * 1e8 / items


def ddsperf_image_time() -> float:
    return 1e5 / ddsperf_rate(market_size("image"))
