"""What a release offered keeps working: options, JSON keys, CSV columns, stored files and control protocol 2."""
import csv
import hashlib
import io
import itertools
import json
import os
import re
import shutil
import subprocess

import pytest

from harness import DDSWEEP, ROOT, check_complete, needs_namespaces, unsanitized
from released import OUTPUTS, check_released_output

RELEASED = ROOT / "tests/data/released"
OPTIONS = [[cell.split() for cell in line.split("|")] for line in (RELEASED / "options.txt").read_text().splitlines()
           if not line.startswith("#")]
STORED = {name: digest for digest, name in map(str.split, (RELEASED / "stored.sha256").read_text().splitlines())}
PROTOCOL_2 = {"control": "e7e8163a907784e8b6e29ec346ec1c853a068b3aae8920fe3e0eb3688eecd05f",
              "sample": "d7c87181b218ab95fc033e5dc6bf940f1a6cc22a6f749615b4518610e4c2aecd"}


def help_after(command, *words):
    """A line is parsed, with the range of each value, before --help ends it."""
    run = subprocess.run([DDSWEEP, command, *words, "--help"], capture_output=True, text=True)
    assert run.returncode == 0, f"{command} {words}: {run.stderr}"
    return run.stdout


@unsanitized  # it starts a thousand processes
@pytest.mark.parametrize("command", sorted({command for *_, commands in OPTIONS for command in commands}))
def test_each_command_takes_its_options_with_their_values_and_defaults(command):
    entries = dict(re.findall(r"^  --([a-z0-9-]+)(.*?)(?=^  --|\Z)", help_after(command), re.M | re.S))
    for names, values, default, commands in OPTIONS:
        if command in commands:
            endings = [f"={value}" for value in values] or [""]
            test = ["--test=throughput"] * (command == "publisher" and "throughput" in commands)
            help_after(command, *test, *(f"--{name}{ending}" for name, ending in itertools.product(names, endings)))
            for value in default * (command == commands[0]):  # some roles take theirs from the other end
                assert f"default: {value})" in " ".join(entries[names[0]].split()), names


@pytest.mark.parametrize("line", [line for line in OUTPUTS if "--find-max" not in line])  # test_search runs that
def test_json_keys_and_csv_columns_stay_where_they_were(lab, line):
    check_released_output(lab, line)


def test_the_stored_samples_are_as_the_release_wrote_them():
    assert {name: hashlib.sha256((ROOT / name).read_bytes()).hexdigest() for name in STORED} == STORED


@pytest.mark.parametrize("name", [name for name in STORED if re.search(r"(?<!doctor)(?<!jitter)\.json$", name)])
def test_a_stored_result_opens_whole_in_every_form(lab, name):
    path = ROOT / name
    rows = json.loads(path.read_text())["rows"]
    assert "Test successful!" in lab.run(f"report '{path}'").out
    assert lab.run(f"report '{path}' --csv r.csv --html r.html --markdown r.md --hlog r.hlog").err == ""
    lines = list(csv.DictReader(io.StringIO((lab.folder / "r.csv").read_text())))
    for row, line in zip(rows, lines, strict=True):
        times = row.get("round_trip_ns") or row["latency_ns"]
        assert (int(line["lost"]), int(line["count"])) == (row["lost"], times["count"])
        assert float(line["p99_ns"] or 0) == pytest.approx(times["p99"] or 0)
    assert all((lab.folder / f"r.{ending}").stat().st_size > 100 for ending in ("html", "md", "hlog"))
    assert "1.000" in lab.run(f"compare '{path}' '{path}'").out


@pytest.mark.parametrize("test, phrase", [("doctor", "clock source"), ("jitter", "resolution")])
def test_a_stored_check_of_the_host_opens(lab, test, phrase):
    assert phrase in lab.run(f"report '{ROOT}/tests/fuzz/seeds/result/{test}.json'").out


def test_a_stored_plan_opens_whole(lab):
    assert "6 cells" in lab.run(f"run '{ROOT}/tests/data/plan-format-1.xml' --dry-run").out


def test_a_stored_store_folder_opens_whole(lab):
    shutil.copytree(ROOT / "tests/data/store-format-1", lab.folder / "store-1")
    stored, = json.loads(lab.run("inspect store-1").out)["ranges"]
    assert (stored["first"], stored["messages"]) == (0, 20)


@pytest.mark.parametrize("name", PROTOCOL_2)
def test_the_types_of_protocol_2_are_final(name):
    """Comments and layout may change."""
    declarations = "".join(re.sub(r"//.*", "", (ROOT / f"idl/{name}.idl").read_text()).split())
    assert hashlib.sha256(declarations.encode()).hexdigest() == PROTOCOL_2[name]


def served_by_protocol_2(lab, options):
    subscriber = lab.spawn([f"{os.path.dirname(DDSWEEP)}/tests/protocol_2_subscriber"])
    result = lab.run(f"publisher {options} --timeout 60").result
    assert subscriber.ends().out == f"received {result['subscribers'][0]['received']}\n"
    assert result["path"]["evidence"] == "at the echoer, a plain subscriber does not look"
    return result


@needs_namespaces
def test_a_subscriber_of_protocol_2_serves_a_sweep(lab):
    result = served_by_protocol_2(lab, "--reliability both --num-iter 50")
    result["path"]["verified"] = True  # the one thing that such a subscriber does not supply
    check_complete(result, [16 << step for step in range(10)] * 2, 50)


@needs_namespaces
def test_a_subscriber_of_protocol_2_serves_a_stream(lab):
    result = served_by_protocol_2(lab, "--test throughput --msg-rate 2k,4k --msg-count 1000")
    assert [(row["sent"], row["received"], row["latency_ns"]["count"]) for row in result["rows"]] == [
        (1000, 1000, 500), (1000, 1000, 250)]


@needs_namespaces
def test_a_subscriber_of_protocol_2_serves_a_publisher_that_has_a_cyclone_config(lab):
    result = served_by_protocol_2(lab, f"--cyclone-config '{ROOT}/examples/cyclone.xml' --sizes 8K --num-iter 50")
    assert result["rows"][0]["received"] == 50
    assert any("subscriber 1 on plain speaks only protocol 2" in warning for warning in result["warnings"])


@needs_namespaces
def test_a_run_that_protocol_2_cannot_express_names_the_cookie_and_the_feature(lab):
    subscriber = lab.spawn([f"{os.path.dirname(DDSWEEP)}/tests/protocol_2_subscriber"])
    lab.run("publisher --preset stock --timeout 60", 1, "subscriber 1 on plain speaks only protocol 2", "no presets")
    subscriber.ends(1, "no presets")
