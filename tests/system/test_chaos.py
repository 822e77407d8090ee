"""A slice of scripts/chaos, and proof that each of its judgements can fail."""
import functools
import json
import os
import pathlib
import re
import subprocess
import sys
import tempfile

import pytest

from harness import DDSWEEP, ROOT, Lab, needs_namespaces, transports, unsanitized

sys.path.append(str(ROOT / "tests/chaos"))
from judge import complaints  # noqa: E402
from scenario import CUTS, MOMENTS, SIGNALS, TRANSPORTS, WORKLOADS, scenario_of  # noqa: E402
from series import observe  # noqa: E402

pytestmark = needs_namespaces


def chaos(*words, program=DDSWEEP):
    return subprocess.run([ROOT / "scripts/chaos", *map(str, words)], env={**os.environ, "DDSWEEP": str(program)},
                          capture_output=True, text=True)


def seed_with(**wanted):
    return next(seed for seed in range(100000)
                if all(getattr(scenario_of(seed), key) == value for key, value in wanted.items()))


@functools.cache
def sound_run(workload):
    """A real test that was left in peace."""
    scenario = scenario_of(seed_with(workload=workload, transport="udp", reliable=True, fault="pause"))
    with tempfile.TemporaryDirectory() as folder:
        run = Lab(pathlib.Path(folder)).run(re.sub(r"--timeout \S+", "--timeout 60", scenario.line))
        seen = {"landed": False, "code": 0, "left": [], "orphans": [], "sanitizers": [], "out": run.out,
                "err": run.err, "result": json.dumps(run.result)}
    assert complaints(scenario, seen) == []
    return scenario, seen


@pytest.fixture
def impostor():
    """Makes a shell script that stands in for ddsweep. A run's own /tmp would hide one in ours."""
    with tempfile.TemporaryDirectory(dir="/var/tmp") as folder:
        def make(script):
            program = pathlib.Path(folder, "impostor")
            program.write_text(f"#!/bin/bash\n{script}\n")
            program.chmod(0o755)
            return program
        yield make


def test_a_fault_on_each_transport_ends_rightly():
    run = chaos("--seed", 39, "--runs", len(TRANSPORTS), "--jobs", 5)
    assert run.returncode == 0, run.stdout + run.stderr
    assert len(re.findall(r" right$", run.stdout, re.M)) == len(TRANSPORTS)
    assert int(re.search(r"(\d+) faults landed", run.stdout)[1]) > len(TRANSPORTS) // 2, run.stdout


def test_the_default_series_covers_every_choice():
    series = [scenario_of(seed) for seed in range(200)]
    assert {each.transport for each in series} == set(transports())
    for aspect, choices in (("workload", WORKLOADS), ("fault", SIGNALS + CUTS), ("moment", MOMENTS)):
        assert {getattr(each, aspect) for each in series} == set(choices)
    assert {each.victim.split()[0] for each in series} == {
        "publisher", "subscriber", "store", "provider", "hub", "consumer", "launcher", "roudi", "network"}


@unsanitized
@pytest.mark.parametrize("script, bound_s, phrases", [
    ("exec sleep 100", 1, ["hang: "]),
    ("sleep 100 & touch /dev/shm/pool /tmp/lock $TMPDIR/folder draft.part; ipcmk -M 12345", 3,
     ["left: ", "['sleep', '100'", "pool", "/tmp/lock", "/folder", "draft.part", "12345"]),
    ("(while kill -0 $$; do sleep 0.05; done; kill -SEGV $BASHPID) & echo overflow >sanitizer.1; kill -ABRT $$", 60,
     ["exit: code -6", "exit: code -11 of an orphan", "crash: overflow"]),
], ids=["hang", "leftovers", "crash"])
def test_a_hang_a_crash_and_leftovers_are_seen(impostor, monkeypatch, script, bound_s, phrases):
    monkeypatch.setenv("DDSWEEP", str(impostor(script)))
    seed = seed_with(victim="publisher")
    found = "\n".join(complaints(scenario_of(seed), observe(seed, bound_s)))
    assert [phrase for phrase in phrases if phrase not in found] == [], found


@unsanitized
def test_a_wrong_ending_fails_the_series_and_says_how_to_replay_it(impostor):
    seed = seed_with(victim="hub")
    run = chaos("--seed", seed, "--runs", 1, program=impostor("exit 1"))
    assert run.returncode == 1
    for phrase in ("WRONG", "silent: ", "unsaved: ", "0 faults landed", f"scripts/chaos --seed {seed} --runs 1"):
        assert phrase in run.stdout


def change(path, value):
    def edit(seen, result):
        for key in path[:-1]:
            result = result[key]
        result[path[-1]] = value(result[path[-1]]) if callable(value) else value
    return edit


@unsanitized
@pytest.mark.parametrize("workload, edit, phrase", [
    ("latency", change(["rows"], lambda rows: rows[:-1]), "incomplete: marked ok without every row"),
    ("latency", change(["rows"], lambda rows: rows[:-1]), "unsaved: a row was printed"),
    ("latency", change(["rows", 1, "complete"], False), "incomplete: "),
    ("latency", change(["rows", 1, "sent"], lambda sent: sent - 1), "is not what was planned"),
    ("latency", change(["rows", 1, "received"], lambda received: received - 1), "counts: sent"),
    ("latency", change(["rows", 1, "subscribers"], lambda tallies: tallies[1:]), "counts: the subscribers'"),
    ("latency", change(["status"], "failed"), "silent: the result has no reason"),
    ("latency", change(["status"], "failed"), "exit: code 0 without"),
    ("latency", lambda seen, result: seen.update(code=2), "exit: code 2"),
    ("latency", lambda seen, result: seen.update(code=130), "exit: code 130"),
    ("latency", lambda seen, result: seen.update(err="ddsweep: subscriber 1 was ended by SIGKILL"), "crash: "),
    ("latency", lambda seen, result: seen.update(err="ddsweep: warning: store 1 crashed with SIGBUS"), "crash: "),
    ("throughput", change(["rows", 2, "lost"], 1), "counts: sent"),
    ("throughput", change(["rows", 2], lambda row: {**row, "sent": 9, "received": 9, "reached": True}), "planned"),
    ("market", change(["rows", 2, "updates"], lambda updates: updates - 1), "counts: sent"),
    ("market", change(["images", "received"], 1), "without every image"),
])
def test_a_doctored_ending_is_refused(workload, edit, phrase):
    scenario, seen = sound_run(workload)
    seen, result = dict(seen), json.loads(seen["result"])
    edit(seen, result)
    assert phrase in "\n".join(complaints(scenario, {**seen, "result": json.dumps(result)}))
