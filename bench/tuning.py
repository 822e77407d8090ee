"""What the file that `tune` writes is worth, in ddsweep and in ddsperf. Each file is searched for once."""
import contextlib
import functools
import pathlib
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass

import programs

BUDGET = "30s"
IDLE_RUNS = 20


@dataclass(frozen=True)
class Path:
    name: str
    size: int
    goal: str
    loses_frames: bool
    seconds: float  # of one measurement

    @contextlib.contextmanager
    def laid(self) -> Iterator[None]:
        """Loopback with Ethernet's MTU, and a rule that sees each frame before IP reassembles it. Only ever in the
        network namespace that bench/run has made for itself."""
        if not self.loses_frames:
            yield
            return
        if not programs.ISOLATED:
            raise SystemExit("the cases with loss need namespaces, which this system forbids")
        chain = "chain frames { type filter hook prerouting priority -500; numgen random mod 100 < 1 drop; }"
        subprocess.run(["ip", "link", "set", "lo", "mtu", "1500"], check=True)
        subprocess.run(["nft", f"table ip wire {{ {chain}; }}"], check=True)
        try:
            yield
        finally:
            subprocess.run(["nft", "delete table ip wire"], check=True)
            subprocess.run(["ip", "link", "set", "lo", "mtu", "65536"], check=True)


LOOPBACK = Path("1 MiB on loopback, p50", 1 << 20, "p50", False, 0.5)
LOSSY = Path("64 KiB under 1 % frame loss, mean", 64 << 10, "mean", True, 1.5)


@functools.cache
def folder() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory()


@functools.cache
def tuned_file(path: Path) -> str:
    file = f"{folder().name}/{path.size}.xml"
    with path.laid():
        result = programs.ddsweep(f"tune --sizes {path.size} --reliable --goal {path.goal} --budget {BUDGET} "
                                  f"--out {file}")
    print(f"tune, {path.name}, in {len(result['trials'])} trials:", pathlib.Path(file).read_text(), sep="\n",
          file=sys.stderr)
    return file


def ddsweep_figure(path: Path, preset: str | None = None) -> float:
    """With the tuned file, unless a preset is named."""
    settings = f"--preset {preset}" if preset else f"--cyclone-config {tuned_file(path)}"
    with path.laid():
        row, = programs.ddsweep(f"latency --sizes {path.size} --reliable --run-time {path.seconds} --warmup 3 "
                                f"{settings}")["rows"]
    times = row["round_trip_ns"]
    return programs.RoundTrip(times[path.goal] / 1e3, times["p99"] / 1e3)


def ddsperf_figure(path: Path, with_file: bool) -> float:
    uri = f"{programs.LOOPBACK},{tuned_file(path)}" if with_file else programs.LOOPBACK
    with path.laid(), programs.running(programs.RECEIVER, "ddsperf -D 90 pong", uri):
        text = programs.output_of(programs.SENDER,
                                  f"ddsperf -Qminmatch:1 -Qinitwait:60 -D 3.2 ping size {path.size}", uri)
    if path.goal == "p50":
        return programs.ddsperf_round_trip(text)
    lines = re.findall(r" mean ([\d.]+)us .* cnt (\d+)", text)  # it prints half the round trip
    return 2 * sum(float(mean) * int(count) for mean, count in lines) / sum(int(count) for _, count in lines)


def preset_median(size: int) -> float:
    return programs.ddsweep_latency(size, "--reliable", (512 << 20) // size)


@functools.cache
def false_claims() -> float:
    """A small best-effort ping is one datagram each way, whatever the settings."""
    line = f"tune --sizes 16 --goal p50 --budget 4s --out {folder().name}/idle.xml"
    return float(sum(programs.ddsweep(line)["improved"] for _ in range(IDLE_RUNS)))
