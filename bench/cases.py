"""What is compared with what, and the ratio that is aimed at."""
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import programs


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


CASES = [
    against_ddsperf("block", 16, 1.1),
    against_ddsperf("block", 8192, 1.1),
    against_ddsperf("spin", 16, 0.5),
    against_ddsperf("spin", 8192, 0.65),
    against_ddsperf("block", 16, None, reliable=True),
    against_ddsperf("block", 8192, None, reliable=True),
]
