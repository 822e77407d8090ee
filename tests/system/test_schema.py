"""The shipped JSON Schema accepts every result, and declares every key that a result has."""
import json
import pathlib

import jsonschema
import pytest

from harness import DDSWEEP, ROOT, needs_namespaces, unsanitized
from released import OUTPUTS

pytestmark = unsanitized  # a sanitized build has no packaging/

STORED = sorted(path for folder in ("tests/data", "tests/data/page", "tests/data/tune", "tests/fuzz/seeds/result")
                for path in (ROOT / folder).glob("*.json") if path.name != "sum-past-63-bits.json")
FRESH = [line for line in OUTPUTS if not line.startswith("compare") and "--find-max" not in line] + [
    f"{line} --json result.json" for line in (
        "latency --sizes 16 --num-iter 50 --transport shmem --zero-copy",
        "latency --sizes 16 --num-iter 50 --transport raw-udp,ring --reliable --label mine",
        f"latency --sizes 16 --num-iter 50 --reliability both --cyclone-config '{ROOT}/examples/cyclone.xml'",
        "throughput --msg-rate 2k --msg-count 400 --subscribers 2 --loss 10% --repeat 2",
        "latency --sizes 16 --run-time 50ms --deadline 50us --load 1K@29.97:reliable",
        "throughput --msg-rate 299.7 --msg-count 30 --deadline 50us --load 1K@100 --repeat 2",
        "throughput --msg-rate max --msg-count 2000 --compression-type lz4 --transport tcp",
        f"latency --type '{ROOT}/examples/types/scan.idl' --sizes 1K --num-iter 10 --warmup 1 --explain",
        f"throughput --type '{ROOT}/examples/types/scan.idl' --msg-rate 2k --msg-count 100 --repeat 2",
        "throughput --msg-rate 2k --msg-count 200 --persist source --repeat 2",
        "tune --sizes 16 --reliable --budget 3s --require lost=0",
        "market --consumers 2 --item-count 100 --update-rate 2k --steady-state-time 200ms --repeat 2")]


def closed(schema):
    """The shipped schema lets later releases add keys. This copy allows only those that are declared."""
    definitions = {name: {**each, "additionalProperties": False} for name, each in schema["$defs"].items()}
    return {**schema, "$defs": definitions}


@pytest.fixture(scope="module")
def schema():
    return json.loads((pathlib.Path(DDSWEEP).parent / "packaging/result.schema.json").read_text())


def faults(schema, result):
    errors = jsonschema.Draft202012Validator(schema).iter_errors(result)
    causes = (jsonschema.exceptions.best_match([error]) for error in errors)
    return sorted(f"{'.'.join(map(str, cause.absolute_path))}: {cause.message[:200]}" for cause in causes)


def test_it_is_a_schema_with_units_and_meanings(schema):
    jsonschema.Draft202012Validator.check_schema(schema)
    rate = schema["$defs"]["throughput_row"]["properties"]["achieved_rate"]
    assert (rate["type"], rate["unit"]) == ("number", "1/s") and "receiver" in rate["description"]


@pytest.mark.parametrize("path", STORED, ids=lambda path: str(path.relative_to(ROOT / "tests")))
def test_a_stored_result_is_valid_and_has_only_declared_keys(schema, path):
    assert faults(closed(schema), json.loads(path.read_text())) == []


@needs_namespaces
@pytest.mark.parametrize("line", FRESH)
def test_a_fresh_result_is_valid_and_has_only_declared_keys(lab, schema, line):
    (lab.folder / "tests").symlink_to(ROOT / "tests")
    lab.run(line)
    assert faults(closed(schema), json.loads((lab.folder / "result.json").read_text())) == []


@needs_namespaces
def test_a_search_and_a_failed_run_are_valid(lab, schema):
    search = lab.run("throughput --transport null --receiver-work 100us --find-max --run-time 500ms").result
    failed = lab.run("publisher --timeout 100ms", 1).result
    assert search["searches"] and failed["status"] == "failed"
    assert faults(closed(schema), search) + faults(closed(schema), failed) == []


@pytest.mark.parametrize("key, value, fault", [
    ("lost", -1, "minimum"), ("lost", "0", "not of type"), ("complete", 1, "not of type"),
    ("round_trip_ns", {}, "required")])
def test_a_damaged_result_is_invalid(schema, key, value, fault):
    result = json.loads((ROOT / "tests/data/latency-format-1.json").read_text())
    result["rows"][0][key] = value
    found = faults(schema, result)
    assert found and all(each.startswith(f"rows.0.{key}: ") and fault in each for each in found)


def test_an_undeclared_key_is_found_here_and_allowed_by_the_shipped_schema(schema):
    result = json.loads((ROOT / "tests/data/latency-format-1.json").read_text())
    result["rows"][0]["lsot"] = 0
    assert faults(schema, result) == []
    fault, = faults(closed(schema), result)
    assert "'lsot' was unexpected" in fault
