"""A run ends with its tables, then its warnings, and then what it found."""
import os
import re
import subprocess

import pytest

from harness import DDSWEEP, PATIENCE

TIME = r"[\d.,]+ [nµm]?s\*?"


def screen(lab, line):
    """Standard output and error in the order in which a terminal shows them. CYCLONEDDS_URI provokes a warning."""
    run = subprocess.run([DDSWEEP, *line.split(), "--timeout", "60", "--quiet"], cwd=lab.folder, text=True,
                         stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=PATIENCE,
                         env={**os.environ, "CYCLONEDDS_URI": "<CycloneDDS/>"})
    assert run.returncode == 0, run.stdout
    return run.stdout


@pytest.mark.parametrize("line, last_table, finding", [
    ("latency --sizes 16,64 --num-iter 20", "One-way in µs",
     rf"The median round trip \(.*\) is {TIME} at 16 B and {TIME} at 64 B"),
    ("latency --sizes 16 --num-iter 20 --repeat 3", "One-way in µs",
     rf"The median round trip \(.*\) is {TIME} at 16 B"),
    ("latency --sizes 16 --num-iter 20 --reliability both", "side by side",
     r"With reliable delivery, the median is [\d.]+ times that with best-effort\."),
    ("latency --sizes 16 --num-iter 20 --subscribers 1,2", "Latency against fan-out",
     r"With 2 subscribers, the median is [\d.]+ times that with 1 subscriber\."),
    ("throughput --msg-rate max --msg-count 100", "The sender", r"is [\d,]+ messages a second"),
    ("market --item-count 10 --update-rate 1k --steady-state-time 1", "Images:", r"1,000 updates a second"),
])
def test_warnings_come_once_between_the_tables_and_the_finding(lab, line, last_table, finding):
    text = screen(lab, line)
    warnings = re.findall(r"^ddsweep: warning: .*\n", text, re.M)
    assert len(set(warnings)) == len(warnings) and text.count("CYCLONEDDS_URI is set") == 1
    assert "warning: to measure your own settings, add --cyclone-config" in text
    before, after = text.split("".join(warnings))
    assert last_table in before
    assert re.search(finding, after) and after.endswith("Test successful!\n") and len(after.splitlines()) <= 9, after


@pytest.mark.parametrize("other_end, line, last_table", [
    ("subscriber", "publisher --sizes 16 --num-iter 20", "One-way in µs"),
    ("subscriber", "publisher --test throughput --msg-rate max --msg-count 100", "The sender"),
    ("provider --update-rate 1k", "consumer --item-count 10 --steady-state-time 0.3", "Images:")])
def test_a_role_that_is_started_by_hand_warns_after_its_tables(lab, other_end, line, last_table):
    lab.start(f"{other_end} --timeout 60")
    text = screen(lab, line)
    assert text.count("CYCLONEDDS_URI is set") == 1
    assert text.index(last_table) < text.index("ddsweep: warning:") < text.index("Test successful!")
