"""What ddsweep knows of Cyclone's internals takes effect, or the result says what follows."""
import os
import subprocess

import pytest

from cyclones import FROM_11, UNKNOWN_VERSION, altered, bound_to_itself, calling_without_first_letter, needs_tcp
from harness import check_complete, needs_namespaces, unsanitized
from networks import start_amid_hang_ups

BRIEF = "latency --sizes 64 --num-iter 120 --warmup 0"
LOSSY = "throughput --loss 1% --msg-count 100 --warmup 0"
ONE_THREAD = "--cyclone-config '<Internal><MultipleReceiveThreads>false</></>'"


def compiled(lab, source):
    lab.write("preload.c", source)
    subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", "preload.so", "preload.c"], cwd=lab.folder,
                   check=True)
    return str(lab.folder / "preload.so")


def warnings_of(run):
    return "\n".join(run.result["warnings"])


@pytest.mark.parametrize("options", [
    "", ONE_THREAD, "--transport multicast", f"--transport multicast {ONE_THREAD}", "--transport shmem --zero-copy",
    pytest.param("--transport tcp", marks=needs_tcp), pytest.param("--transport tls", marks=needs_tcp)])
def test_each_replaced_function_takes_effect(lab, options):
    run = lab.run(f"{BRIEF} --wait spin --reliable {options}")
    check_complete(run.result, [64], 120)  # under --wait spin, only a thread that polled makes the path verified
    assert "could not be observed" not in warnings_of(run) and "internals" not in warnings_of(run)


def test_an_unknown_release_is_measured_but_not_vouched_for(lab):
    run = lab.run(f"{BRIEF} --reliable", env=altered(lab.folder, version=UNKNOWN_VERSION))
    assert run.result["rows"][0]["received"] == 120 and run.result["path"]["verdict"] == "unverified"
    assert f"leaves those of {UNKNOWN_VERSION} alone" in warnings_of(run)


@pytest.mark.parametrize("line, name", [
    (f"{BRIEF} --wait spin", "--wait spin"), (f"{BRIEF} --transport shmem --zero-copy", "--zero-copy"),
    (f"{BRIEF} {ONE_THREAD}", "--cyclone-config"), (LOSSY, "--loss"),
    pytest.param(f"{BRIEF} --transport tcp", "TCP", marks=needs_tcp)])
def test_what_needs_internals_is_refused_on_an_unknown_release(lab, line, name):
    lab.run(line, 2, f"{name} relies on Cyclone DDS's internals", UNKNOWN_VERSION,
            "DDSWEEP_TRUST_CYCLONE=1", env=altered(lab.folder, version=UNKNOWN_VERSION))


def test_a_user_may_vouch_for_an_unknown_release(lab):
    environment = {**altered(lab.folder, version=UNKNOWN_VERSION), "DDSWEEP_TRUST_CYCLONE": "1"}
    run = lab.run(f"{BRIEF} --reliable --wait spin", env=environment)
    check_complete(run.result, [64], 120)
    assert f"internals of Cyclone DDS {UNKNOWN_VERSION} untried" in warnings_of(run)


def test_threads_with_other_names_are_not_said_to_poll(lab):
    environment = altered(lab.folder, lambda image: image.replace(b"recvUC\0", b"readUC\0"))
    path = lab.run(f"{BRIEF} --reliable --wait spin", env=environment).result["path"]
    assert path["verdict"] == "unverified" and "not seen to poll" in path["evidence"]


@unsanitized
@pytest.mark.parametrize("function, line, consequence", [
    ("sendmsg", LOSSY, "so none was dropped"),
    ("recvmsg", BRIEF, "less of a diagnosis"),
    pytest.param("connect", f"{BRIEF} --transport tcp", "Nagle's algorithm", marks=needs_tcp),
    pytest.param("select", f"{BRIEF} --transport tcp", "calls to select could not be observed", marks=needs_tcp)])
def test_a_function_that_cyclone_no_longer_calls_is_reported(lab, function, line, consequence):
    """The copy calls the C library's function by another name, which ddsweep does not replace."""
    other = function[1:]
    library = compiled(lab, f"""#include <dlfcn.h>
        long {other}(long a, long b, long c, long d, long e) {{
            long (*real)(long, long, long, long, long) = dlsym(dlopen("libc.so.6", RTLD_LAZY), "{function}");
            return real(a, b, c, d, e);
        }}""")
    environment = altered(lab.folder, calling_without_first_letter(function))
    run = lab.run(f"{line} --reliable", env={**environment, "LD_PRELOAD": library})
    assert consequence in warnings_of(run)


@unsanitized
def test_a_copied_loan_is_counted(lab):
    """Behind ddsweep's back every endpoint becomes transient-local, and Cyclone serializes what such a writer keeps."""
    library = compiled(lab, """#include <dlfcn.h>
        void dds_qset_durability(void *qos, int kind) {
            ((void (*)(void *, int))dlsym(RTLD_NEXT, "dds_qset_durability"))(qos, 1);
        }""")
    lab.run(f"{BRIEF} --transport shmem --zero-copy --reliable", 1, "against --zero-copy",
            env={**os.environ, "LD_PRELOAD": library})


@needs_tcp
@needs_namespaces
def test_tcp_does_not_deadlock_in_a_library_whose_functions_cannot_be_replaced(lab):
    run = start_amid_hang_ups(lab, f"{BRIEF} --transport tcp --subscribers 2 --reliable --timeout 60",
                              env=altered(lab.folder, bound_to_itself))
    check_complete(run.ends().result, [64], 120, subscribers=2)


@pytest.mark.skipif(not FROM_11, reason="Cyclone 0.10 has TCP")
@pytest.mark.parametrize("transport", ["tcp", "tls"])
def test_cyclone_11_refuses_tcp_by_name(lab, transport):
    lab.run(f"{BRIEF} --transport {transport}", 2, "Cyclone DDS 11", f"cannot carry {transport}", "raw-tcp")


@pytest.mark.skipif(not FROM_11, reason="Cyclone 0.10 has no plugins")
def test_the_iceoryx_plugin_in_a_users_file_selects_shared_memory(lab):
    plugin = "<General><Interfaces><PubSubMessageExchange type='iox' config='LOG_LEVEL=INFO;'/></></>"
    result = lab.run(f'{BRIEF} --reliable --cyclone-config "{plugin}"').result
    check_complete(result, [64], 120)
    assert result["path"]["transport"] == "shmem"
    assert [each["setting"] for each in result["middleware"]["not_applied"]] == [
        "General/Interfaces/PubSubMessageExchange[@config]"]
