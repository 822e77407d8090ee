"""What the tests of plans, lists and pages share."""
import copy
import json
import pathlib
import re

from harness import DDSWEEP, ROOT

STORED_SERIES = ROOT / "tests/data/series-format-1.json"
STEADY = [1, 1.01, 0.99, 1.005, 0.995]


def has_module(name):
    return (pathlib.Path(DDSWEEP).parent / f"ddsweep-{name}.so").exists()


def order(run):
    """The labels of the runs, as they were announced."""
    return re.findall(r"^ddsweep: \d+ of \d+.*?: (.*)$", run.err, re.M)


def variant(label, median_ns, factors=STEADY):
    """A result with these figures in every row, and a repetition for each factor."""
    result = json.loads(STORED_SERIES.read_text())["results"][0] | {"label": label, "repetitions": len(factors)}
    for row in result["rows"]:
        del row["repetitions"]
        parts = [copy.deepcopy(row) for _ in factors]
        for part, factor in zip([row, *parts], [1, *factors]):
            part["round_trip_ns"] |= {"p50": median_ns * factor, "p99": 2 * median_ns * factor}
        row["repetitions"] = parts
    return result


def write_series(lab, name, *results):
    lab.write(name, json.dumps({"format": 1, "test": "series", "results": results}))
