"""`ddsweep spin` and libddsweep-spin.so, on programs that know nothing of them."""
import os
import pathlib
import re
import signal
import subprocess

import pytest

from cyclones import DDSPERF, FROM_11, UNKNOWN_VERSION, altered
from harness import DDSWEEP, PATIENCE, await_traffic, needs_namespaces, processes, unsanitized, wait_until

PRELOAD = os.path.join(os.path.dirname(DDSWEEP), "libddsweep-spin.so")
APPLICATION = os.path.join(os.path.dirname(DDSWEEP), "tests/plain_application")
LOOPBACK = ("<General><Interfaces><NetworkInterface name='lo'/></Interfaces><AllowMulticast>false</AllowMulticast>"
            "</General><Discovery><ParticipantIndex>auto</ParticipantIndex><Peers><Peer address='127.0.0.1'/></Peers>"
            "</Discovery>")
OWN_THREAD = "<Internal><MultipleReceiveThreads>true</></>"
ONE_THREAD = "<Internal><MultipleReceiveThreads>false</></>"
LOCATOR = "0" * 31 + "1" if FROM_11 else "0:" * 15 + "1"
SHARED_MEMORY = f"<SharedMemory><Enable>true</><Locator>{LOCATOR}</></>"
POOLS = "[general]\nversion = 1\n[[segment]]\n[[segment.mempool]]\nsize = 16384\ncount = 1000\n"
NEVER = "never took effect"


def with_settings(settings="", environment=os.environ):
    return {**environment, "CYCLONEDDS_URI": f"{LOOPBACK},{settings}"}


def spin(*words, **options):
    """Standard error is a pipe, so this also waits for what is said after the command's end."""
    return subprocess.run([DDSWEEP, "spin", *words], capture_output=True, text=True, timeout=PATIENCE, **options)


def running_threads(pid):
    states = [path.read_text().rsplit(")", 1) for path in pathlib.Path(f"/proc/{pid}/task").glob("*/stat")]
    return [name.split("(", 1)[1] for name, rest in states if rest.split()[0] == "R"]


def send_some_samples(lab, subscriber, environment):
    publisher = lab.spawn([APPLICATION, "write"], env=environment)
    subscriber.await_text("received")
    stop(publisher)


def stop(process):
    process.signal(signal.SIGINT)
    process.ends()


@pytest.mark.parametrize("settings, thread", [(OWN_THREAD, "recvUC"), (ONE_THREAD, "recv")])
def test_the_receive_thread_alone_polls_after_a_sample(lab, settings, thread):
    environment = with_settings(settings)
    subscriber = lab.start(f"spin --for 600s -- {APPLICATION}", env=environment)
    send_some_samples(lab, subscriber, environment)
    await_traffic(subscriber.pid)
    wait_until(lambda: running_threads(subscriber.pid) == [thread], "it alone is running")
    wait_until(lambda: not [argv for _, _, argv in processes() if "600s" in argv], "the observer has ended")
    stop(subscriber)
    assert NEVER not in subscriber.err


@needs_namespaces
def test_shared_memory_is_polled_too(lab):
    lab.write("pools.toml", POOLS)
    roudi = lab.spawn(["iox-roudi", "-c", "pools.toml"])
    roudi.await_text("RouDi is ready")
    environment = with_settings(SHARED_MEMORY)
    subscriber = lab.start(f"spin --for 600s -- {APPLICATION}", env=environment)
    send_some_samples(lab, subscriber, environment)
    await_traffic(subscriber.pid)
    # iceoryx's listener has the name that it inherits.
    wait_until(lambda: all("plain_applicati" in running_threads(subscriber.pid) for _ in range(20)), "it polls")
    wait_until(lambda: len(running_threads(subscriber.pid)) == 1, "it alone is running")
    stop(subscriber)
    roudi.signal(signal.SIGTERM)
    roudi.ends()


def test_preloaded_by_hand_it_blocks_again_after_its_duration(lab):
    environment = with_settings()
    subscriber = lab.spawn([APPLICATION], env={**environment, "LD_PRELOAD": PRELOAD, "DDSWEEP_SPIN_FOR": "5ms"})
    send_some_samples(lab, subscriber, environment)
    wait_until(lambda: not running_threads(subscriber.pid), "every thread sleeps")
    stop(subscriber)
    assert "ddsweep spin" not in subscriber.err


def test_discovery_alone_starts_no_polling_and_that_is_said():
    lone = [DDSPERF, "-D", "0.3", "sub"]
    assert f"{NEVER}: Cyclone DDS received no sample" in spin("--", *lone, env=with_settings()).stderr
    by_hand = subprocess.run(lone, env={**with_settings(), "LD_PRELOAD": PRELOAD}, capture_output=True, text=True)
    assert by_hand.stderr.count(f"ddsperf: polling {NEVER}") == 1


def test_an_unknown_release_is_left_alone(lab):
    environment = with_settings("", altered(lab.folder, version=UNKNOWN_VERSION))
    said = spin("--", DDSPERF, "-D", "0.3", "sub", env=environment).stderr
    assert "not polling" in said and UNKNOWN_VERSION in said and NEVER not in said


def test_a_bad_duration_in_the_environment_is_named():
    environment = {**with_settings(), "LD_PRELOAD": PRELOAD, "DDSWEEP_SPIN_FOR": "2 hours"}
    run = subprocess.run([DDSPERF, "-D", "0.3", "sub"], env=environment, capture_output=True, text=True)
    assert run.returncode == 0 and "DDSWEEP_SPIN_FOR is '2 hours'" in run.stderr


def test_another_programs_thread_of_the_same_name_is_left_alone():
    program = """if True:
        import ctypes, socket
        ctypes.CDLL(None).prctl(15, b"recvUC")
        one, other = socket.socketpair(type=socket.SOCK_DGRAM)
        one.send(bytes(20) + b"\\x15" + bytes(30))
        print(len(other.recvmsg(100)[0]))"""
    run = spin("--", "/usr/bin/python3", "-c", program)
    assert run.stdout == "51\n" and f"{NEVER}: the command did not run Cyclone DDS" in run.stderr


def test_words_input_and_the_exit_code_pass_through():
    run = spin("sh", "-c", 'cat; printf "%s|" "$@"; exit 7', "sh", "--for", "a b", "--", input="in ")
    assert (run.returncode, run.stdout) == (7, "in --for|a b|--|")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGUSR1, signal.SIGKILL])
def test_a_signal_reaches_the_command(lab, number):
    run = lab.start("spin -- sh -c 'echo up; exec sleep 600'",
                    preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    run.await_text("up")
    run.signal(number)
    run.ends(-number)
    wait_until(lambda: NEVER in run.err, "it is said that nothing polled")


@unsanitized
def test_the_command_finds_the_process_as_the_shell_made_it():
    facts = ["sh", "-c", "grep -E '^Sig(Blk|Ign)' /proc/self/status; cat /proc/self/limits /proc/self/timerslack_ns; "
                         "ls /proc/self/fd"]
    assert spin("--", *facts).stdout == subprocess.check_output(facts, text=True)
    others = spin("--", "printenv", "LD_PRELOAD", env={**os.environ, "LD_PRELOAD": "libm.so.6"}).stdout
    assert others == f"{os.path.realpath(PRELOAD)}:libm.so.6\n"


@pytest.mark.parametrize("words, code, phrase", [
    ([], 2, "name the command to run"), (["--"], 2, "name the command to run"),
    (["--for", "0", "--", "true"], 2, "--for"), (["--", "no-such-program"], 127, "cannot run no-such-program"),
    (["--", "/"], 126, "cannot run /")])
def test_mistakes_are_named(words, code, phrase):
    run = spin(*words)
    assert run.returncode == code and phrase in run.stderr and NEVER not in run.stderr


def test_the_library_needs_only_the_c_library_and_exports_four_functions():
    assert re.findall(r"NEEDED +(lib\S+)", subprocess.check_output(["objdump", "-p", PRELOAD], text=True)) == [
        "libc.so.6"]
    exported = subprocess.check_output(["nm", "-D", "--defined-only", PRELOAD], text=True)
    assert re.findall(r" T (\S+)", exported) == ["epoll_wait", "recvmsg", "select", "sem_wait"]
