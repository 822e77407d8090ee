"""Running short of a resource gives its cause and its cure, and never a crash."""
import pathlib
import re
import resource
import subprocess

import pytest

from harness import DDSWEEP, needs_namespaces, unsanitized

LATENCY = "latency --sizes 16 --num-iter 5"
TESTS = [LATENCY, "throughput --msg-rate 1k --run-time 0.1",
         "market --transport udp -itemCount 50 -steadyStateTime 0.1"]
MIB = 1 << 20


def limited(limit):
    return ["prlimit", f"--{limit}"]


def with_memory_limit(mebibytes):
    """A control group as a container sees it."""
    script = f'mount -t tmpfs x /sys/fs/cgroup && echo {mebibytes * MIB} >/sys/fs/cgroup/memory.max && exec "$@"'
    return ["unshare", "--mount", "sh", "-c", script, "sh"]


@unsanitized
@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("limit, phrases", [("nofile=10", ["the control channel needs", "ulimit -n"]),
                                            ("nofile=18", ["link needs", "file descriptors", "ulimit -n"]),
                                            (f"as={90 * MIB}", ["limited to 90 MiB", "ulimit -v"]),
                                            (f"data={30 * MIB}", ["ulimit -d"]),
                                            ("stack=131072", ["ulimit -s"])])
def test_a_limit_that_is_too_low_is_named(lab, test, limit, phrases):
    assert "SIG" not in lab.run(test, 1, *phrases, wrapper=limited(limit)).err


def test_a_low_soft_limit_on_descriptors_is_raised(lab):
    lab.run(LATENCY, wrapper=limited("nofile=14:1024"))


@unsanitized
def test_a_limited_address_space_is_not_wasted_on_arenas(lab):
    lab.run(LATENCY, wrapper=limited(f"as={480 * MIB}"))


def test_descriptors_beyond_what_cyclone_can_select_are_refused(lab):
    if resource.getrlimit(resource.RLIMIT_NOFILE)[1] < 2048:
        pytest.skip("no descriptor can be that high")
    script = 'ulimit -n 2048; for n in {3..1020}; do eval "exec $n</dev/null"; done; exec "$@"'
    lab.run("subscriber", 1, "only descriptors below 1024", wrapper=["bash", "-c", script, "bash"])


@unsanitized
@needs_namespaces
@pytest.mark.parametrize("threads", [1, 5, 14, 22])
def test_too_few_threads_are_named(lab, threads):
    """Root has no such limit. The two roles race for what there is, so either the check or Cyclone may run short."""
    stranger = ["setpriv", "--reuid", "54321", "--regid", "54321", "--clear-groups"]
    if subprocess.run([*stranger, "true"]).returncode:
        pytest.skip("there is no second user here")
    with open(DDSWEEP) as program:
        argv = [*limited(f"nproc={threads}"), *stranger, f"/proc/self/fd/{program.fileno()}", *LATENCY.split()]
        run = lab.spawn(argv, pass_fds=[program.fileno()])
    assert "SIG" not in run.ends(1, f"may have {threads} processes and threads", "ulimit -u").err


@unsanitized
def test_memory_that_runs_out_inside_cyclone_still_saves_the_result(lab):
    """The publisher's limit falls while it measures the first size, and Cyclone needs more for the second."""
    subscriber = lab.start("subscriber")
    publisher = lab.start("publisher --test throughput --sizes 16,16M --msg-rate 20 --run-time 5 "
                          "--write-stats-interval 250ms")
    publisher.await_text("^Intervals")
    used = int(re.search(r"VmData:\s*(\d+)", pathlib.Path(f"/proc/{publisher.pid}/status").read_text())[1]) * 1024
    resource.prlimit(publisher.pid, resource.RLIMIT_DATA, (used + 8 * MIB, used + 8 * MIB))
    result = publisher.ends(1, "a library could not go on", "ulimit -d").result
    assert result["status"] == "failed" and result["rows"][0]["received"] > 0
    subscriber.ends(1, "the publisher ended the test: a library could not go on")


@needs_namespaces
@pytest.mark.parametrize("options, purpose", [("--transport shmem", "RouDi"),
                                              ("--transport ring --sizes 16M", "the shared segment"),
                                              ("--sizes 16M", "the udp link")])
def test_a_containers_memory_limit_is_checked_before_the_kernel_kills(lab, options, purpose):
    lab.run(f"latency --num-iter 5 {options}", 1, f"{purpose} needs at least", "has 30 MiB left", "--memory",
            wrapper=with_memory_limit(30))


def test_a_limit_on_files_is_named(lab):
    lab.run(f"{LATENCY} --transport shmem", 1, "ulimit -f", wrapper=limited(f"fsize={MIB}"))
    lab.run(f"{LATENCY} --html page.html", 1, "File too large", wrapper=limited("fsize=8000"), saves=False)


@needs_namespaces
def test_a_user_without_a_name_does_not_crash_iceoryx(lab):
    nameless = ["unshare", "--user", "--map-user=54321", "--map-group=54321"]
    lab.run(f"{LATENCY} --transport iceoryx", 1, "iceoryx needs names", "/etc/passwd", wrapper=nameless)
