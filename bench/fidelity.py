"""Whether ddsweep measures what an application would see: ddsperf and ddsweep, on the same settings and QoS."""
import contextlib
import os
import pathlib
import re
import subprocess
import unittest.mock
from collections.abc import Callable, Iterator

import programs

SETTINGS = pathlib.Path(__file__).with_name("settings.xml")
LOSSY_SIZE = 200


def ddsweep_options(with_file: bool) -> str:
    """ddsperf's pings are reliable, and keep the last one."""
    return "--reliable --history 1 " + (f"--cyclone-config {SETTINGS}" if with_file else "--preset stock")


def ddsperf_output(size: int, with_file: bool, seconds: float) -> str:
    uri = f"{programs.LOOPBACK},{SETTINGS}" if with_file else programs.LOOPBACK
    with programs.running(programs.RECEIVER, "ddsperf -D 60 pong", uri):
        return programs.output_of(programs.SENDER, f"ddsperf -D {seconds} ping size {size}", uri)


def ddsperf_median(size: int, with_file: bool) -> float:
    return programs.ddsperf_round_trip(ddsperf_output(size, with_file, 3.2))


def ddsweep_median(size: int, with_file: bool) -> float:
    return programs.ddsweep_latency(size, ddsweep_options(with_file), 60000 if size < 1 << 16 else 1000)


def with_heap_kept(measure: Callable[[], float]) -> float:
    """glibc gives freed megabytes back to the kernel, and takes page faults to get them again, more or less often with
    the layout of each program's heap. These thresholds stop that in both programs."""
    with unittest.mock.patch.dict(os.environ, MALLOC_MMAP_THRESHOLD_="16000000", MALLOC_TRIM_THRESHOLD_="64000000"):
        return measure()


@contextlib.contextmanager
def one_packet_in_a_hundred_lost() -> Iterator[None]:
    """Only ever in the network namespace that bench/run has made for itself."""
    if not programs.ISOLATED:
        raise SystemExit("the cases with loss need namespaces, which this system forbids")
    rules = "table inet loss { chain input { type filter hook input priority 0; numgen random mod 100 < 1 drop; }; }"
    subprocess.run(["nft", rules], check=True)
    try:
        yield
    finally:
        subprocess.run(["nft", "delete table inet loss"], check=True)


def ddsperf_lossy_mean(with_file: bool) -> float:
    with one_packet_in_a_hundred_lost():
        text = ddsperf_output(LOSSY_SIZE, with_file, 8.2)
    seconds = re.findall(r" mean ([\d.]+)us .* cnt (\d+)", text)[1:]  # it prints half the round trip
    return 2 * sum(float(mean) * int(count) for mean, count in seconds) / sum(int(count) for _, count in seconds)


def ddsweep_lossy_mean(with_file: bool) -> float:
    with one_packet_in_a_hundred_lost():
        row, = programs.ddsweep(f"latency --sizes {LOSSY_SIZE} --num-iter 4000 {ddsweep_options(with_file)}")["rows"]
    return float(row["round_trip_ns"]["mean"]) / 1e3
