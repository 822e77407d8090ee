"""ddsweep and the smallest ping-pong that a middleware's manual leads to, both on that middleware's defaults."""
import json
import pathlib
import tempfile

import programs

ROUND_TRIPS = 30000
FASTDDS_PROFILES = pathlib.Path(__file__).with_name("fastdds.xml")


def cyclone(size: int) -> float:
    program = programs.BUILD / "ping_pong_cyclone"
    with programs.running(programs.RECEIVER, f"{program} pong {size}"):
        return int(programs.output_of(programs.SENDER, f"{program} ping {size} {ROUND_TRIPS}")) / 1e3


def fastdds(size: int) -> float:
    program = (f"env FASTRTPS_DEFAULT_PROFILES_FILE={FASTDDS_PROFILES} "
               f"FASTDDS_DEFAULT_PROFILES_FILE={FASTDDS_PROFILES} {programs.BUILD}/ping_pong_fastdds")
    with programs.running(programs.RECEIVER, f"{program} pong"):
        return int(programs.output_of(programs.SENDER, f"{program} ping {size} {ROUND_TRIPS}")) / 1e3


def zenoh_config(listen: list[str], connect: list[str]) -> str:
    """Only what keeps Zenoh on loopback, and on TCP."""
    return json.dumps({"listen": {"endpoints": listen}, "connect": {"endpoints": connect},
                       "scouting": {"multicast": {"enabled": False}},
                       "transport": {"shared_memory": {"enabled": False}}})


def zenoh(size: int) -> float:
    program, endpoint = programs.BUILD / "ping_pong_zenoh", ["tcp/127.0.0.1:7447"]
    with tempfile.NamedTemporaryFile("w", suffix=".json5") as ping, \
            tempfile.NamedTemporaryFile("w", suffix=".json5") as pong:
        print(zenoh_config(endpoint, []), file=ping, flush=True)
        print(zenoh_config([], endpoint), file=pong, flush=True)
        with programs.running(programs.RECEIVER, f"env ZENOH_CONFIG={pong.name} {program} pong {size}"):
            line = f"env ZENOH_CONFIG={ping.name} {program} ping {size} {ROUND_TRIPS}"
            return int(programs.output_of(programs.SENDER, line)) / 1e3


def ddsweep_on_cyclone(size: int) -> float:
    return programs.ddsweep_latency(size, "--preset stock --reliable --history 1", ROUND_TRIPS)


def ddsweep_on_fastdds(size: int) -> float:
    return programs.ddsweep_latency(size, f"--middleware fastdds --fastdds-config {FASTDDS_PROFILES}", ROUND_TRIPS)


def ddsweep_on_zenoh(size: int, preset: str = "stock") -> float:
    return programs.ddsweep_latency(size, f"--middleware zenoh --transport tcp --preset {preset} --reliable",
                                    ROUND_TRIPS)
