"""What --store-sync promises: the disk has all that a store depends on before it acknowledges a message."""
import os
import re

import pytest

from harness import unsanitized

pytestmark = unsanitized  # LeakSanitizer cannot work under a tracer
STREAM = "throughput --persist source --msg-count 100 --warmup 0"


def trace(lab, options):
    """The run, and the calls that made, synced or sent something, in order."""
    wrapper = ["strace", "--seccomp-bpf", "-f", "-yy", "-o", "calls",
               "-e", "trace=mkdir,mkdirat,openat,fsync,fdatasync,syncfs,sendto,sendmsg"]
    run = lab.run(f"{STREAM} {options}", wrapper=wrapper)
    return run, (lab.folder / "calls").read_text().splitlines()


def synced_in_time(calls, folder):
    """The paths that were synced after the store made its last file, and before it first answered on TCP."""
    made = next(index for index, call in enumerate(calls) if f'{folder}/data.mdb", O_RDWR|O_CREAT' in call)
    answered = next(index for index, call in enumerate(calls) if re.search(r"send\w+\(\d+<TCP:\[[\d.]+:29649->", call))
    return {found[1] for call in calls[made:answered] if (found := re.search(r"f(?:data)?sync\(\d+<(.*?)>", call))}


@pytest.mark.parametrize("options", ["--store-dir kept", ""])
def test_every_new_folder_is_synced_before_the_first_answer(lab, options):
    run, calls = trace(lab, f"--store-sync {options}")
    folder = run.result["persistence"]["stores"][0]["folder"]
    real = os.path.realpath(lab.folder / folder)
    parent = os.path.dirname(real)
    assert {f"{real}/data.mdb", real, parent, os.path.dirname(parent)} <= synced_in_time(calls, folder)
    assert [call for call in calls if re.search(rf"fsync\(\d+<{re.escape(real)}/format>", call)]


def test_folders_that_an_unsynced_run_left_are_synced_too(lab):
    (lab.folder / "new").mkdir()
    _, calls = trace(lab, "--store-dir new/kept")
    assert synced_in_time(calls, "new/kept/store-1") == set()
    _, calls = trace(lab, "--store-dir new/kept --store-sync")
    folders = {str((lab.folder / name).resolve()) for name in ("new/kept/store-1", "new/kept", "new", ".")}
    assert folders <= synced_in_time(calls, "new/kept/store-1")


def failing(folder, cause):
    return ["strace", "--seccomp-bpf", "-f", "-o", "calls", "-P", folder, "-P", folder / "store-1",
            "-e", "trace=fsync,syncfs", "-e", f"inject=fsync:error={cause}"]


def test_a_file_system_that_cannot_sync_a_folder_alone_is_synced_whole(lab):
    lab.run(f"{STREAM} --store-dir kept --store-sync", wrapper=failing(lab.folder / "kept", "EINVAL"))
    assert re.search(r"syncfs.*= 0", (lab.folder / "calls").read_text())


def test_a_folder_that_cannot_be_synced_fails_the_run(lab):
    run = lab.run(f"{STREAM} --store-dir kept --store-sync", 1, "cannot sync", "Input/output error",
                  wrapper=failing(lab.folder / "kept", "EIO"))
    assert run.result["rows"] == []
