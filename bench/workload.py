"""Whether the CPU that ddsweep reports is what an application pays, as the kernel charges it to ddsperf."""
import resource

import programs

FRAME = 2 << 20


def ddsweep_frame_cpu() -> float:
    """The publisher's microseconds for each frame, at 30 a second."""
    row, = programs.ddsweep(f"throughput --sizes {FRAME} --msg-rate 30Hz --run-time 4s --preset stock")["rows"]
    return float(row["processes"][0]["cpu_ns_per_message"]) / 1e3


def ddsperf_cpu_seconds(seconds: int) -> float:
    def of_children() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    with programs.running(programs.RECEIVER, "ddsperf -D 60 sub"):
        before = of_children()
        programs.output_of(programs.SENDER, f"ddsperf -D {seconds} pub 30Hz size {FRAME}")
        return of_children() - before


def ddsperf_frame_cpu() -> float:
    """The difference between two runs leaves out what it costs to start."""
    return (ddsperf_cpu_seconds(5) - ddsperf_cpu_seconds(1)) / (4 * 30) * 1e6
