"""One run, in namespaces of its own: trial.py SEED BOUND_S SCRATCH_FOLDER MIDDLEWARE prints what it observed."""
import ctypes
import json
import os
import pathlib
import re
import signal
import sys
import time

from harness import ISOLATED, Lab, leftovers, processes
from judge import count_printed_rows
from scenario import RATES, TIMEOUT_S, scenario_of

PR_SET_CHILD_SUBREAPER = 36
CONTROL_PORTS = "29410-29529"  # of domain 88
FOLDER = pathlib.Path("/tmp/run")


def role_of(argv):
    if os.path.basename(argv[0]) == "iox-roudi":
        return "roudi"
    if argv[0] != "ddsweep":  # the launcher has a path, and so has a child that is not yet itself
        return None
    if argv[1] in ("subscriber", "store", "consumer"):
        return f"{argv[1]} {re.split('[=,]', argv[2])[-1]}"
    return argv[1]


def is_alive(pid):
    return any(each == pid for each, _, _ in processes())


class Trial:
    def __init__(self, scenario, bound_s, scratch):
        self.scenario, self.bound_s, self.scratch = scenario, bound_s, scratch
        FOLDER.mkdir()
        self.lab = Lab(FOLDER)
        sanitizers = {f"{tool}_OPTIONS": f"log_path={FOLDER}/sanitizer:exitcode=99" for tool in ("ASAN", "UBSAN")}
        self.run = self.lab.start(scenario.line, env={**os.environ, **sanitizers, "TMPDIR": str(scratch)})
        self.deadline = time.monotonic() + bound_s

    def wait_for(self, condition, pause_s=0.005):
        """None if the launcher ends first, or time is up."""
        while self.run.popen.poll() is None and time.monotonic() < self.deadline:
            if value := condition():
                return value
            time.sleep(pause_s)

    def sleep(self, seconds):
        end = time.monotonic() + seconds
        self.wait_for(lambda: time.monotonic() >= end, min(seconds, 0.05))

    def find_victim(self):
        if self.scenario.victim in ("launcher", "network"):
            return self.run.pid
        return next((pid for pid, _, argv in processes() if role_of(argv) == self.scenario.victim), None)

    def await_moment(self):
        """The victim's process id, or None if the test is over."""
        pid = self.wait_for(self.find_victim)
        rows = {"start-up": 0, "mid-step": 1, "closing": len(RATES)}[self.scenario.moment]
        self.wait_for(lambda: count_printed_rows(self.run.out) >= rows, 0.003)
        time.sleep(self.scenario.delay_s)
        return pid if pid and self.run.popen.poll() is None and is_alive(pid) else None

    def control_ports(self):
        """A market role that calls another takes its control port first, from the range of its data ports."""
        callers = {pid for pid, _, argv in processes() if (role_of(argv) or "").startswith(("consumer", "hub"))}
        sockets = re.findall(r":(\d{4}) .*pid=(\d+),fd=(\d+)", self.lab.sh("ss -Huanp")) if callers else []
        first = {pid: port for port, pid, _ in sorted(sockets, key=lambda each: -int(each[2])) if int(pid) in callers}
        return ", ".join([CONTROL_PORTS, *first.values()])

    def cut(self):
        """Whether any packet was dropped."""
        spared = [f"udp dport {{ {self.control_ports()} }} accept"] if self.scenario.fault.endswith("data") else []
        self.lab.rules("input", *spared, "counter drop")
        self.sleep(self.scenario.length_s if self.scenario.fault.startswith("blip") else self.bound_s)
        dropped, = self.lab.counters()
        self.lab.sh("nft flush ruleset")
        return dropped > 0

    def stop(self, pid):
        os.kill(pid, signal.SIGSTOP)
        if self.scenario.fault == "pause":
            self.sleep(self.scenario.length_s)
        elif self.scenario.victim != "launcher":
            return
        else:  # nothing could end it, so it is held until its roles have ended without it
            self.sleep(2 * TIMEOUT_S)
            self.wait_for(lambda: not any(role_of(argv) for _, _, argv in processes()), 0.1)
        os.kill(pid, signal.SIGCONT)

    def strike(self):
        """Whether the fault landed while the test ran."""
        pid, fault = self.await_moment(), self.scenario.fault
        if not pid:
            return False
        if self.scenario.victim == "network":
            return self.cut()
        try:
            if fault in ("stop", "pause"):
                self.stop(pid)
            else:
                os.kill(pid, signal.Signals[f"SIG{fault.upper()}"])
        except ProcessLookupError:
            return fault == "pause"
        return True

    def left_behind(self):
        files = [*self.scratch.iterdir(), *pathlib.Path("/tmp").iterdir(), *FOLDER.iterdir()]
        others = [argv for pid, _, argv in processes() if pid not in (1, os.getpid())]
        found = {str(each) for each in leftovers() + others + files if each not in (FOLDER, *self.run.paths.values())}
        return sorted(found)

    def observe(self):
        start = time.monotonic()
        landed = self.strike()
        self.wait_for(lambda: False, 0.05)
        code = self.run.popen.poll()
        # A killed launcher's roles still have to close, and a stopped RouDi to be cleared away.
        orphans = [] if code is None else reap_orphans(self.deadline)
        saved = self.run.paths["json"]
        return {"landed": landed, "code": code, "seconds": time.monotonic() - start, "left": self.left_behind(),
                "orphans": orphans, "out": self.run.out, "err": self.run.err,
                "sanitizers": [each.read_text() for each in FOLDER.glob("sanitizer.*")],
                "result": saved.read_text() if saved.exists() else None}


def reap_orphans(deadline):
    """Waits for all whose parent has gone, and returns their exit codes, negative for a signal."""
    codes = []
    try:
        while True:
            pid, status = os.waitpid(-1, os.WNOHANG)
            if pid:
                codes.append(os.waitstatus_to_exitcode(status))
            elif time.monotonic() >= deadline:
                return codes
            else:
                time.sleep(0.02)
    except ChildProcessError:
        return codes


if __name__ == "__main__":
    if not ISOLATED:
        sys.exit("chaos needs namespaces, which this system forbids")
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))
    scenario = scenario_of(int(sys.argv[1]), sys.argv[4])
    print(json.dumps(Trial(scenario, float(sys.argv[2]), pathlib.Path(sys.argv[3])).observe()))
