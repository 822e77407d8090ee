"""`doctor`, `jitter`, real-time scheduling, and noticing a disturbed host."""
import json
import os
import pathlib
import signal
import subprocess
import time

import pytest

from harness import ENDLESS, await_traffic, needs_namespaces, unsanitized

CPU = min(os.sched_getaffinity(0))
POWERLESS = ["prlimit", "--rtprio=0", "--memlock=65536"] + [
    "setpriv", "--bounding-set=-sys_nice,-ipc_lock", "--inh-caps=-all"] * (os.geteuid() == 0)


def findings(host, options=""):
    return {row["check"]: row for row in json.loads(host.run(f"doctor --json - {options}").out)["rows"]}


def test_doctor_gives_each_finding_its_effect_and_fix(lab):
    found = findings(lab)
    found.pop("core speeds", None)  # only where the cores differ
    assert list(found) == ["clock source", "governor", "idle states", "isolated cores", "SMT siblings",
                           "virtualization", "CPU quota", "socket buffers", "/dev/shm", "RouDi", "multicast"]
    text = lab.run("doctor").out
    for finding in found.values():
        assert finding["found"] and finding["effect"] and finding["fix"]
        assert (finding["fix"] in text) == (finding["status"] == "warn")


@needs_namespaces
def test_doctor_tries_multicast_on_the_chosen_interface(lab):
    here, there = lab.hosts(2)
    there.rules("prerouting", "meta l4proto udp counter")
    assert findings(here, "--nic eth0")["multicast"]["status"] == "ok" and there.counters() == [0]
    here.rules("input", "ip daddr 224.0.0.0/4 drop")
    assert "firewall" in findings(here, "--nic eth0")["multicast"]["fix"]
    here.sh("ip link set eth0 multicast off")
    finding = findings(here, "--nic eth0")["multicast"]
    assert finding["status"] == "warn" and "ip link set eth0 multicast on" in finding["fix"]


def test_jitter_sees_a_stall(lab):
    run = lab.start(f"jitter --cpus {CPU} --run-time 1h --json jitter.json")
    await_traffic(run.pid)
    run.signal(signal.SIGSTOP)
    time.sleep(0.3)
    run.signal(signal.SIGCONT)
    await_traffic(run.pid)
    run.signal(signal.SIGINT)
    out = run.ends(130).out
    assert "resolution" in out and out.splitlines()[-1].startswith("The longest stall was ")
    result = json.loads((lab.folder / "jitter.json").read_text())
    row, = result["rows"]
    assert row["cpu"] == CPU and 250e6 < row["stall_ns"]["max"] <= row["stalled_ns"] < row["duration_ns"]
    assert 1 < result["host"]["clock_cost_ns"] < row["threshold_ns"]


def test_a_busy_neighbour_is_recorded_and_warned_of(lab):
    lab.spawn(["taskset", "-c", str(CPU), "timeout", "200", "sh", "-c", "while :; do :; done"])
    run = lab.start(f"latency --transport null --cpus {CPU} --sizes 16 --num-iter 1000G")
    for _ in range(4):
        await_traffic(run.pid)
    run.signal(signal.SIGINT)
    row, = run.ends(130, "the host disturbed the run").result["rows"]
    assert row["preempted"] and row["involuntary_switches"] > 30 and row["steal_ns"] >= 0


def test_priority_that_is_not_permitted_is_named(lab):
    lab.run("latency --priority 50", 2, "--priority 50 is not permitted", "rtprio", wrapper=POWERLESS)


@unsanitized
def test_locking_that_is_not_permitted_is_named(lab):
    lab.run("latency --lock-memory", 2, "--lock-memory is not permitted", "memlock", wrapper=POWERLESS)


@unsanitized
def test_real_time_spinners_on_one_core_still_hear_ctrl_c(lab):
    if subprocess.run(["chrt", "--fifo", "5", "true"]).returncode:
        pytest.skip("real-time scheduling is not permitted here")
    run = lab.start(f"latency --transport ring --wait spin --cpus {CPU} --priority 5 --lock-memory {ENDLESS}")
    subscriber = run.child("subscriber")
    await_traffic(subscriber)
    assert os.sched_getscheduler(subscriber) == os.SCHED_FIFO
    assert "VmLck:\t       0 kB" not in pathlib.Path(f"/proc/{subscriber}/status").read_text()
    run.signal(signal.SIGINT)
    assert run.ends(130).result["rows"][0]["received"] > 0
