"""Real ddsweep processes, and hosts made of network namespaces on a bridge."""
import itertools
import json
import os
import pathlib
import re
import shlex
import signal
import subprocess
import time

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
DDSWEEP = os.environ.get("DDSWEEP", str(ROOT / "build/ddsweep"))
ISOLATED = os.environ.get("DDSWEEP_ISOLATED") == "1"
SANITIZED = bool(os.environ.get("DDSWEEP_SANITIZE"))
SOAK = bool(os.environ.get("DDSWEEP_SOAK"))  # the published scenarios then run at their full length
PATIENCE = int(os.environ.get("DDSWEEP_PATIENCE", 240))
PRELOADS = f"{os.path.dirname(DDSWEEP)}/tests"
COUNTING_ALLOCATIONS = ["env", f"LD_PRELOAD={PRELOADS}/libcount_allocations.so"]
ENDLESS = "--num-iter 1G"
HAVE_RESULTS = ("latency", "publisher", "throughput", "market", "provider", "consumer", "hub")
LEAD_A_TEST = ("latency", "publisher", "throughput", "market", "consumer")

needs_namespaces = pytest.mark.skipif(not ISOLATED, reason="needs namespaces, which this system forbids")
unsanitized = pytest.mark.skipif(SANITIZED, reason="the sanitizers change what this test observes")


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.01)
    return value


def processes():
    """(pid, parent, argv) of every live process."""
    for entry in pathlib.Path("/proc").glob("[0-9]*"):
        try:
            state, parent = (entry / "stat").read_text().rsplit(")", 1)[1].split()[:2]
            if state != "Z":
                yield int(entry.name), int(parent), (entry / "cmdline").read_text().split("\0")
        except OSError:
            continue


def transports():
    """Every transport's name, as a refusal lists them."""
    refusal = subprocess.run([DDSWEEP, "latency", "--transport", "x"], stderr=subprocess.PIPE, text=True).stderr
    return re.search(r"one of: (.*) \(", refusal)[1].split(", ")


def outcome_of_option(command, name):
    """What becomes of an option, by its name alone."""
    run = subprocess.run([DDSWEEP, *command.split(), name, "--help"], capture_output=True, text=True)
    if run.returncode == 0 or "needs a value" in run.stderr:
        return "taken"
    if run.returncode == 2 and re.search(rf"{name} has no meaning.*\n  use ", run.stderr):
        return "refused with the cure"
    return "another command's" if run.returncode == 2 and "\n  give it to `" in run.stderr else run.stderr


def shifted_clock():
    """A wrapper that gives a process another CLOCK_MONOTONIC."""
    wrapper = ["unshare", "--time", "--fork", "--monotonic", "1000"]
    if subprocess.run([*wrapper, "true"]).returncode:
        pytest.skip("this kernel has no time namespaces")
    return wrapper


def slow_locks_once(file):
    """A wrapper that delays every lock by up to 4 ms, once the file exists."""
    return ["env", f"LD_PRELOAD={PRELOADS}/libslow_locks.so", "SLOW_LOCKS_MAX_US=4000", f"SLOW_LOCKS_ONCE={file}"]


def leftovers():
    """Our processes and shared memory. It means something only in namespaces of our own."""
    names = [argv for _, _, argv in processes() if os.path.basename(argv[0]) in ("ddsweep", "iox-roudi")]
    segments = pathlib.Path("/proc/sysvipc/shm").read_text().splitlines()[1:]
    return names + os.listdir("/dev/shm") + segments if ISOLATED else []


class Process:
    def __init__(self, argv, folder, name, **options):
        self.paths = {kind: folder / f"{name}.{kind}" for kind in ("out", "err", "json")}
        with open(self.paths["out"], "w") as out, open(self.paths["err"], "w") as err:
            self.popen = subprocess.Popen(argv, cwd=folder, stdin=subprocess.DEVNULL, stdout=out, stderr=err,
                                          start_new_session=True, **options)
        self.pid = self.popen.pid

    @property
    def out(self):
        return self.paths["out"].read_text()

    @property
    def err(self):
        return self.paths["err"].read_text(errors="replace")  # a message may quote a file that is not UTF-8

    @property
    def result(self):
        return json.loads(self.paths["json"].read_text())

    def ends(self, code=0, *phrases, patience=PATIENCE):
        """Waits for the end, and checks the exit code and what standard error says."""
        self.popen.wait(patience)
        if re.search(r"Cyclone DDS 11\.\S+ .* cannot carry", self.err) and "cannot carry" not in " ".join(phrases):
            pytest.skip("ddsweep has no TCP on Cyclone 11")
        assert self.popen.returncode == code, self.out + self.err
        for phrase in phrases:
            assert phrase in self.err, self.err
        return self

    def await_text(self, pattern):
        wait_until(lambda: re.search(pattern, self.out + self.err, re.M) or self.popen.poll() is not None, pattern)
        assert re.search(pattern, self.out + self.err, re.M), self.out + self.err

    def await_more(self, pattern, count):
        """Waits for `count` more matches than standard output has now. The process must outlast them."""
        def printed():
            return len(re.findall(pattern, self.out, re.M))
        wanted = printed() + count
        wait_until(lambda: printed() >= wanted or self.popen.poll() is not None, f"{count} more of {pattern}")
        assert self.popen.poll() is None, self.out + self.err

    def await_row(self, size):
        self.await_text(rf"^ +{size} ")

    def child(self, word):
        return wait_until(lambda: [pid for pid, parent, argv in processes() if parent == self.pid and word in argv],
                          f"a child with {word} runs")[0]

    def signal(self, number):
        os.kill(self.pid, number)


def await_traffic(pid):
    """Returns once the process has used half a second of CPU time more, which only a running step explains."""
    def ticks():
        return sum(map(int, pathlib.Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]))
    start = ticks()
    wait_until(lambda: ticks() > start + os.sysconf("SC_CLK_TCK") // 2, "samples flow")


class Host:
    """Where processes run: this namespace, or with a prefix, another."""

    def __init__(self, lab, prefix=(), address="127.0.0.1", address6="::1"):
        self.lab, self.prefix, self.address, self.address6 = lab, list(prefix), address, address6

    def sh(self, script, **options):
        return subprocess.run(self.prefix + ["sh", "-ec", script], check=True, stdout=subprocess.PIPE, text=True,
                              **options).stdout

    def spawn(self, argv, name=None, **options):
        process = Process(self.prefix + argv, self.lab.folder, name or self.lab.new_name(), **options)
        self.lab.started.append(process)
        return process

    def start(self, line, wrapper=(), saves=True, **options):
        """Starts ddsweep. A command that has a result saves it, for Process.result."""
        words, name = shlex.split(line), self.lab.new_name()
        if self.lab.middleware and words[0] in LEAD_A_TEST and "--middleware" not in words:
            words += ["--middleware", self.lab.middleware]
        if saves and words[0] in HAVE_RESULTS and "--json" not in words:
            words += ["--json", f"{name}.json"]
        return self.spawn([*wrapper, DDSWEEP, *words], name, **options)

    def run(self, line, code=0, *phrases, **options):
        return self.start(line, **options).ends(code, *phrases)

    def rules(self, hook, *rules):
        """Adds nftables rules, which see whole datagrams."""
        chain = f"table inet test {{\nchain {hook} {{\ntype filter hook {hook} priority 0\n"
        self.sh("nft -f -", input=chain + "\n".join(rules) + "\n}\n}\n")

    def counters(self):
        """The packet count of each rule that has a counter, in order."""
        return [int(count) for count in re.findall(r"counter packets (\d+)", self.sh("nft list ruleset"))]


class Lab(Host):
    def __init__(self, folder):
        super().__init__(self)
        self.folder, self.started = folder, []
        self.names = itertools.count()
        self.middleware = None  # for every test that is started and names none

    def new_name(self):
        return f"p{next(self.names)}"

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def terminal(self):
        """A wrapper that sends standard error to a terminal, and a process that prints what the terminal shows."""
        near, far = os.openpty()
        screen = self.spawn(["bash", "-c", f"exec cat <&{near}"], pass_fds=[near, far])
        wrapper = ["env", "TERM=xterm", "sh", "-c", f'exec "$@" 2>{os.ttyname(far)}', "sh"]
        os.close(near)
        os.close(far)
        return wrapper, screen

    def alone(self):
        """A host that has only a loopback of its own."""
        holder = self.spawn(["unshare", "--net", "sh", "-c", "ip link set lo up && echo up && exec sleep infinity"])
        holder.await_text("up")
        host = Host(self, ["nsenter", f"--net=/proc/{holder.pid}/ns/net"])
        host.pid = holder.pid
        return host

    def hosts(self, count):
        """Hosts 10.88.0.1 and fd88::1 upwards, on a bridge."""
        switch, hosts = self.alone(), []
        switch.sh("ip link add switch type bridge mcast_snooping 0; ip link set switch up")
        for number in range(1, count + 1):
            host = self.alone()
            host.address, host.address6 = f"10.88.0.{number}", f"fd88::{number}"
            switch.sh(f"ip link add port{number} type veth peer name eth0 netns {host.pid}\n"
                      f"ip link set port{number} master switch up")
            host.sh(f"ip address add {host.address}/24 dev eth0; ip address add {host.address6}/64 dev eth0 nodad\n"
                    "ip link set eth0 up")
            hosts.append(host)
        for host in hosts:
            wait_until(lambda: "state UP" in host.sh("ip link show eth0"), "the link is up")
        return hosts

    def close(self):
        for process in self.started:
            if process.popen.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.popen.wait()


def check_complete(result, sizes, count, subscribers=1, lossless=True):
    """What must hold for every finished latency result."""
    assert (result["format"], result["test"], result["status"]) == (1, "latency", "ok")
    assert result["path"]["verified"] is True, result["path"]
    assert [row["size_bytes"] for row in result["rows"]] == sizes
    for row in result["rows"]:
        times = row["round_trip_ns"]
        assert row["sent"] == count == row["received"] + row["lost"]
        assert times["count"] == row["received"] == row["one_way_ns"]["count"]
        assert 0 < times["min"] <= times["p50"] <= times["p90"] <= times["p99"] <= times["p99_99"] <= times["max"]
        assert not lossless or row["lost"] == 0
    assert [(each["cookie"], each["echo"]) for each in result["subscribers"]] == [
        (cookie, cookie == subscribers) for cookie in range(1, subscribers + 1)]
    for each in result["subscribers"]:
        assert each["received"] + each["lost"] == count * len(sizes)
        # A best-effort subscriber that does not echo may fall behind a busy host's queues.
        if lossless and (each["echo"] or result["config"]["reliability"] == "reliable"):
            assert each["lost"] == 0
        assert each["received"] > 0
