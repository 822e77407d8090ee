"""What `ddsweep spin` gains for a program that knows nothing of it."""
import programs


def ddsperf_latency(size: int) -> float:
    """As programs.ddsperf_latency, with both ends under `ddsweep spin`."""
    ddsperf = f"{programs.BUILD}/ddsweep spin -- ddsperf -u"
    with programs.running(programs.RECEIVER, f"{ddsperf} -D 30 pong"):
        return programs.ddsperf_round_trip(programs.output_of(programs.SENDER, f"{ddsperf} -D 3.2 ping size {size}"))
