"""Shared memory's daemon: found, started, checked and stopped without the user's help."""
import os
import signal

from harness import ENDLESS, await_traffic, check_complete, leftovers, needs_namespaces, processes

pytestmark = needs_namespaces

SHMEM = "latency --transport shmem --num-iter 100"


def start_roudi(lab, size, count):
    lab.write("pools.toml",
              f"[general]\nversion = 1\n[[segment]]\n[[segment.mempool]]\nsize = {size}\ncount = {count}\n")
    roudi = lab.spawn(["iox-roudi", "-c", "pools.toml"])
    roudi.await_text("ready for clients")
    return roudi


def stop(roudi):
    assert roudi.popen.poll() is None
    roudi.signal(signal.SIGTERM)
    roudi.ends()


def files_in_tmp():
    return [name for name in os.listdir("/tmp") if "iox" in name or "roudi" in name]


def mounting(*mounts):
    return ["unshare", "--mount", "sh", "-c", " && ".join([*mounts, 'exec "$@"']), "-"]


def test_its_own_roudi_is_silent_and_gone_afterwards(lab):
    run = lab.run(f"{SHMEM} --sizes 16")
    assert [line for line in run.err.splitlines() if "the host disturbed" not in line] == []
    assert "RouDi" not in run.out
    assert not leftovers() and not files_in_tmp()


def test_its_own_roudi_leaves_nothing_when_it_is_killed(lab):
    run = lab.start(f"latency --transport shmem --sizes 16 {ENDLESS}")
    await_traffic(run.child("subscriber"))
    roudi, = [pid for pid, _, argv in processes() if argv[0] == "iox-roudi"]
    os.kill(roudi, signal.SIGKILL)
    run.signal(signal.SIGINT)
    assert run.ends(130).result["rows"][0]["received"] > 0
    assert not leftovers() and not files_in_tmp()


def test_a_running_roudi_is_used_and_left_running(lab):
    roudi = start_roudi(lab, 16384, 500)
    check_complete(lab.run(f"{SHMEM} --sizes 16,8K").result, [16, 8192], 100)
    stop(roudi)
    assert not files_in_tmp()


def test_pools_are_checked_to_the_byte(lab):
    roudi = start_roudi(lab, 4096, 500)
    lab.run(f"{SHMEM} --sizes 4016")
    lab.run(f"{SHMEM} --sizes 16,4017", 1, "pools are too small", "largest chunk is 4 KiB", "size = ")
    stop(roudi)


def test_too_few_chunks_are_named(lab):
    roudi = start_roudi(lab, 16384, 2)
    lab.run(SHMEM, 1, "pools are too small", "2 free chunks")
    stop(roudi)


def test_a_roudi_stays_until_its_last_user_has_gone(lab):
    first = lab.start(f"latency --transport shmem --sizes 16 {ENDLESS}")
    await_traffic(first.child("subscriber"))
    second = lab.start(f"latency --transport shmem --sizes 16 {ENDLESS}")
    await_traffic(second.child("subscriber"))
    first.signal(signal.SIGINT)
    first.ends(130)
    assert any(argv[0] == "iox-roudi" for _, _, argv in processes())
    second.signal(signal.SIGINT)
    second.ends(130)
    assert not leftovers()


def test_a_crashed_roudi_does_not_stop_the_next_run(lab):
    roudi = start_roudi(lab, 128, 10)
    roudi.signal(signal.SIGKILL)
    roudi.ends(-signal.SIGKILL)
    lab.run(f"{SHMEM} --sizes 8K")


def test_a_stuck_roudi_does_not_hang_the_run(lab):
    roudi = start_roudi(lab, 16384, 500)
    roudi.signal(signal.SIGSTOP)
    lab.run(f"{SHMEM} --timeout 3", 1, "RouDi")
    roudi.signal(signal.SIGKILL)
    roudi.ends(-signal.SIGKILL)
    lab.run(f"{SHMEM} --sizes 16")


def test_a_small_dev_shm_is_named(lab):
    lab.run(SHMEM, 1, "/dev/shm is too small", "--shm-size", wrapper=mounting("mount -t tmpfs -o size=32M x /dev/shm"))


def test_the_default_sweep_fits_a_containers_64_megabytes(lab):
    lab.run(SHMEM, wrapper=mounting("mount -t tmpfs -o size=64M x /dev/shm"))


def test_a_missing_roudi_program_is_named(lab):
    lab.run(SHMEM, 1, "apt-get install iceoryx", wrapper=mounting('mount --bind /dev/null "$(command -v iox-roudi)"'))


def test_a_subscriber_with_other_memory_is_refused(lab):
    subscriber = lab.start("subscriber", wrapper=mounting("mount -t tmpfs x /dev/shm"))
    lab.run("publisher --transport shmem", 1, "/dev/shm")
    subscriber.ends(1, "containers must share")
