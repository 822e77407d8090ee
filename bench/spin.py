"""What `ddsweep spin` gains for a program that knows nothing of it: ddsperf under it, against ddsperf alone."""
import programs


def ddsperf_latency(size: int) -> float:
    return programs.ddsperf_latency(size, wrapper=f"{programs.BUILD}/ddsweep spin --")
