"""Whether --type adds anything of its own: a type that is only octets must cost what plain octets do."""
import pathlib

import programs

OCTETS = pathlib.Path(__file__).with_name("octets.idl")


def octet_type_median(size: int) -> float:
    return programs.ddsweep_latency(size, f"--type {OCTETS}")
