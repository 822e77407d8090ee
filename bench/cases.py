"""What is compared with what, and the ratio that is aimed at."""
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import fidelity
import message_types
import programs
import workload
import smallest
import spin
import tuning


@dataclass(frozen=True)
class Case:
    name: str
    ours: Callable[[], float]
    peer_name: str
    peer: Callable[[], float]
    at_most: float | None = None
    at_least: float | None = None
    unit: str = "µs"


def against_ddsperf(wait: str, size: int, at_most: float | None, reliable: bool = False) -> Case:
    reliability = "reliable" if reliable else "best-effort"
    return Case(f"udp {reliability} {wait} {size} B",
                partial(programs.ddsweep_latency, size, f"--wait {wait} --reliability {reliability}"),
                "ddsperf", partial(programs.ddsperf_latency, size, reliable), at_most)


def spinning(transport: str, count: int, size: int = 16) -> Callable[[], float]:
    return partial(programs.ddsweep_latency, size, f"--transport {transport} --wait spin", count)


def stream(name: str, size: int, options: str, at_least: float) -> Case:
    return Case(f"stream {name} {size} B", partial(programs.ddsweep_rate, size, options),
                "ddsperf", partial(programs.ddsperf_rate, size), at_least=at_least, unit="k/s")


def persisted(pacing: str, peer_name: str, peer: Callable[[], float], at_least: float) -> Case:
    return Case(f"store, {pacing}-paced, 700 B in packs of 8", partial(programs.persisted_rate, pacing), peer_name,
                peer, at_least=at_least, unit="k/s")


def fidelity_cases(with_file: bool) -> list[Case]:
    name = "fidelity, one file," if with_file else "fidelity, stock,"
    medians = [Case(f"{name} {size} B", partial(fidelity.ddsweep_median, size, with_file), "ddsperf",
                    partial(fidelity.ddsperf_median, size, with_file), 1.1, 0.9) for size in (16, 8192, 1 << 20)]
    large = medians[-1]
    medians.append(Case(f"{large.name}, heap kept", partial(fidelity.with_heap_kept, large.ours), "ddsperf",
                        partial(fidelity.with_heap_kept, large.peer), 1.1, 0.9))
    return [*medians, Case(f"{name} mean under 1 % loss", partial(fidelity.ddsweep_lossy_mean, with_file), "ddsperf",
                           partial(fidelity.ddsperf_lossy_mean, with_file), 1.5, 0.67)]


def smallest_cases(size: int) -> list[Case]:
    peer = "the smallest ping-pong"
    return [Case(f"cyclone, stock, {size} B", partial(smallest.ddsweep_on_cyclone, size), peer,
                 partial(smallest.cyclone, size), 1.05),
            Case(f"fastdds, stock, {size} B", partial(smallest.ddsweep_on_fastdds, size), peer,
                 partial(smallest.fastdds, size), 1.05),
            Case(f"zenoh, stock, {size} B", partial(smallest.ddsweep_on_zenoh, size), peer,
                 partial(smallest.zenoh, size), 1.05),
            Case(f"zenoh, tuned, {size} B", partial(smallest.ddsweep_on_zenoh, size, "tuned"), "itself, stock",
                 partial(smallest.ddsweep_on_zenoh, size), 1.0)]


def tuning_cases() -> list[Case]:
    cases = []
    for path, alone, in_ddsperf in ((tuning.LOOPBACK, 0.7, 0.8), (tuning.LOSSY, 0.2, 0.3)):
        ours = partial(tuning.ddsweep_figure, path)
        cases += [Case(f"tune against stock, {path.name}", ours, "stock", partial(ours, "stock"), alone),
                  Case(f"tune in ddsperf, {path.name}", partial(tuning.ddsperf_figure, path, True), "stock ddsperf",
                       partial(tuning.ddsperf_figure, path, False), in_ddsperf),
                  Case(f"tune against the preset, {path.name}", ours, "tuned", partial(ours, "tuned"), 1.1)]
    presets = [Case(f"tuned preset, reliable {size >> 10} KiB", partial(tuning.preset_median, size), "stock ddsperf",
                    partial(programs.ddsperf_latency, size, True), 0.8) for size in (256 << 10, 1 << 20)]
    return [*presets, Case("tune with nothing to gain, claims", tuning.false_claims, "all its runs",
                           lambda: tuning.IDLE_RUNS, 0.05, unit="runs"), *cases]


CASES = [
    against_ddsperf("block", 16, 1.1),
    against_ddsperf("block", 8192, 1.1),
    against_ddsperf("spin", 16, 0.5),
    against_ddsperf("spin", 8192, 0.65),
    against_ddsperf("block", 16, None, reliable=True),
    against_ddsperf("block", 8192, None, reliable=True),
    Case("udp waitset 16 B", partial(programs.ddsweep_latency, 16, "--receive waitset"), "ddsperf with a waitset",
         partial(programs.ddsperf_latency, 16, receive="waitset"), 1.1, 0.9),
    *(Case(f"ddsperf under spin {size} B", partial(spin.ddsperf_latency, size), "itself",
           partial(programs.ddsperf_latency, size), at_most) for size, at_most in ((16, 0.45), (8192, 0.55))),
    *fidelity_cases(with_file=False),
    *fidelity_cases(with_file=True),
    *smallest_cases(16),
    *smallest_cases(8192),
    *tuning_cases(),
    *(Case(f"a type that is only octets, {size} B", partial(message_types.octet_type_median, size), "plain octets",
           partial(programs.ddsweep_latency, size, ""), 1.05, 0.95) for size in (64, 8192)),
    Case("raw-udp spin 16 B", spinning("raw-udp", 100000), "sockperf", partial(programs.sockperf_latency, 16), 1.0),
    Case("iceoryx spin 16 B", spinning("iceoryx", 200000), "ddsperf", partial(programs.ddsperf_latency, 16), 0.2),
    Case("iceoryx spin 1 MiB", spinning("iceoryx", 200000, 1 << 20), "itself at 16 B", spinning("iceoryx", 200000),
         1.2, 0.8),
    Case("ring spin 16 B", spinning("ring", 1000000), "a cache line", programs.cache_line_latency, 1.5),
    Case("ring spin 16 B with a deadline", spinning("ring --deadline 10us", 1000000), "itself without",
         spinning("ring", 1000000), 1.1),
    Case("CPU for a 2 MiB frame at 30 Hz", workload.ddsweep_frame_cpu, "ddsperf", workload.ddsperf_frame_cpu,
         1.5, 0.67),
    Case("null 16 B", spinning("null", 1000000), "four clock reads", partial(programs.clock_reads, 4), 1.0),
    stream("udp", 76, "", 1.1),
    stream("udp", 700, "", 1.1),
    stream("udp, packs of 64,", 76, "--pack 64", 10),
    stream("ring spin", 76, "--transport ring --wait spin", 20),
    Case("stream shmem --zero-copy 76 B", partial(programs.ddsweep_rate, 76, "--transport shmem --zero-copy"),
         "itself with copies", partial(programs.ddsweep_rate, 76, "--transport shmem"), at_least=1, unit="k/s"),
    Case("stream udp at half its maximum", programs.ddsweep_paced_rate, "the offered rate", programs.half_the_maximum,
         1.005, 0.995, "k/s"),
    persisted("receiver", "itself, streaming", partial(programs.persisted_rate, "none"), 0.5),
    persisted("source", "the lower of 0.4 × streaming and 0.7 × the disk", programs.source_paced_target, 1),
    Case("store memory over 12 s", partial(programs.store_memory, 12), "itself over 3 s",
         partial(programs.store_memory, 3), 1.25, None, "MB"),
    Case("market updates, packs of 64", programs.market_rate, "ddsperf", programs.ddsperf_update_rate, None, 4, "k/s"),
    Case("market through a caching hub", partial(programs.market_rate, "--hub"), "itself, direct", programs.market_rate,
         None, 0.5, "k/s"),
    Case("market 100,000 images, beside updates", programs.market_image_time, "ddsperf", programs.ddsperf_image_time,
         2, None, "ms"),
    Case("market 1,000,000 images, each 100,000", partial(programs.market_image_time, items=1000000),
         "itself with 100,000", programs.market_image_time, 1.25, None, "ms"),
]
