"""Other builds than the usual one: against the user's own Cyclone DDS, and without the optional parts."""
import json
import os
import pathlib
import re
import shlex
import shutil
import signal
import subprocess

import pytest

from harness import DDSWEEP, ENDLESS, ROOT, check_complete, needs_namespaces, processes, unsanitized, wait_until
from market import SMALL, check_market

pytestmark = [unsanitized, needs_namespaces]
SWEEP = "--sizes 16,8K --num-iter 100 --reliable --timeout 60"
PARTS = ("ICEORYX", "WEBSOCKET", "LMDB", "LZ4", "FASTDDS", "ZENOH")
PLAIN = {name: value for name, value in os.environ.items() if not name.endswith(("_PREFIX_PATH", "_ROOT"))}


def output(*argv, **options):
    done = subprocess.run(argv, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


def unpack(prefix):
    """Puts the files of Debian's Cyclone and iceoryx packages under another prefix."""
    listing = output("dpkg-query", "--show", "--showformat=${Status} ${source:Package} ${binary:Package}\n")
    packages = re.findall(r"ok installed (?:cyclonedds|iceoryx) (\S+)", listing)
    for path in map(pathlib.Path, output("dpkg-query", "--listfiles", *packages).splitlines()):
        if re.match(r"/usr/(bin|include|lib)/", str(path)) and path.is_file():
            copy = prefix / path.relative_to("/usr")
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, copy, follow_symlinks=False)
    return prefix


def replace_in(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text())
    assert count == 1
    path.write_text(text)


def configure(folder, prefix, *options, variable="CMAKE_PREFIX_PATH"):
    return subprocess.run(["cmake", "-S", ROOT, "-B", folder, *options], env={**PLAIN, variable: str(prefix)},
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


class Builds:
    """One build folder, which is configured anew for each program, since most objects then stay as they are."""

    def __init__(self, folder):
        self.folder, self.prefix = folder, unpack(folder / "ros 2")
        self.bare = self.make("bare", "-DDDSWEEP_WERROR=ON", "-DCMAKE_BUILD_TYPE=None",
                              *(f"-DDDSWEEP_WITH_{part}=OFF" for part in PARTS))
        self.with_iceoryx = self.make("with_iceoryx", "-DDDSWEEP_WITH_ICEORYX=AUTO")

    def make(self, name, *options):
        done = configure(self.folder / "build", self.prefix, *options, variable="AMENT_PREFIX_PATH")
        assert done.returncode == 0, done.stdout
        output("cmake", "--build", self.folder / "build", "--target", "ddsweep", "--parallel", "2")
        (self.folder / name).mkdir()
        return shutil.copy(self.folder / "build/ddsweep", self.folder / name)


@pytest.fixture(scope="module")
def builds(tmp_path_factory):
    return Builds(tmp_path_factory.mktemp("builds"))


@pytest.fixture
def prefix(tmp_path):
    return unpack(tmp_path / "prefix")


def start(lab, program, line):
    return lab.spawn([program, *shlex.split(line)])


def test_without_any_part_no_optional_library_is_linked_or_listed(builds):
    assert not re.search(r"NEEDED.*(iceoryx|websockets|lmdb|lz4)", output("readelf", "--dynamic", builds.bare))
    lines = dict(line.split() for line in output(builds.bare, "--version").splitlines())
    assert (lines["parts"], lines["missing-parts"]) == ("none", ",".join(PARTS).lower())
    assert not {"iceoryx", "libwebsockets", "lmdb", "lz4"} & set(lines)
    assert "\nparts iceoryx\n" in output(builds.with_iceoryx, "--version")


def test_without_any_part_the_sweep_streams_and_market_data_work(lab, builds):
    def result(line):
        return json.loads(start(lab, builds.bare, f"{line} --json -").ends().out)
    for more in ("", "--transport ring", "--compression-type zlib"):
        check_complete(result(f"latency {SWEEP} {more}"), [16, 8192], 100)
    row, = result("throughput --msg-rate 1k --run-time 0.2 --reliable --timeout 60")["rows"]
    assert row["sent"] == row["received"] > 0
    check_market(result(f"market {SMALL}"), 500)
    assert "built without iceoryx" in start(lab, builds.bare, "doctor").ends().out


@pytest.mark.parametrize("line, package", [
    ("latency --transport shmem", "libiceoryx-binding-c-dev"),
    ("latency --transport iceoryx --zero-copy", "libiceoryx-binding-c-dev"),
    ("subscriber --transport websocket", "libwebsockets-dev"),
    ("throughput --conn-type websocket --proxy 127.0.0.1:1", "libwebsockets-dev"),
    ("market --transport websocket-tls", "libwebsockets-dev"),
    ("latency --compression-type lz4", "liblz4-dev"),
    ("throughput --persist source", "liblmdb-dev"),
    ("store", "liblmdb-dev"),
    (f"inspect '{ROOT}/tests/data/store-format-1'", "liblmdb-dev"),
    (f"run '{ROOT}/examples/plans/transports.xml' --dry-run", "libiceoryx-binding-c-dev"),
    ("latency --transport udp,websocket", "libwebsockets-dev"),
    ("latency --transport udp,shmem", "libiceoryx-binding-c-dev"),
    ("latency --middleware cyclone,zenoh", "libzenohc"),
    ("latency --subscriber-middleware fastdds", "libfastdds-dev"),
    ("latency --middleware fastdds", "libfastdds-dev"),
    ("latency --middleware zenoh", "libzenohc")])
def test_asking_for_a_missing_part_names_its_library(lab, builds, line, package):
    start(lab, builds.bare, line).ends(2, "was built without", package)


@pytest.mark.parametrize("option, package", [("--transport websocket", "libwebsockets-dev"),
                                             ("--transport shmem", "libiceoryx-binding-c-dev"),
                                             ("--compression-type lz4", "liblz4-dev")])
def test_a_subscriber_names_the_part_that_its_publisher_asks_for(lab, builds, option, package):
    publisher = start(lab, DDSWEEP, f"publisher {SWEEP} {option}")
    start(lab, builds.bare, "subscriber --timeout 60").ends(2, package)
    publisher.ends(1, "was built without")


def test_the_users_cyclone_comes_with_its_own_iceoryx_and_roudi(lab, builds):
    run = start(lab, builds.with_iceoryx, f"publisher --transport shmem --sizes 16 {ENDLESS} --timeout 60")
    subscriber = start(lab, builds.with_iceoryx, "subscriber --timeout 60")
    roudi, = wait_until(lambda: [pid for pid, _, argv in processes() if argv[0] == "iox-roudi"], "RouDi runs")
    assert os.readlink(f"/proc/{roudi}/exe") == f"{builds.prefix}/bin/iox-roudi"
    loaded = set(re.findall(r"/.*/lib(?:ddsc|iceoryx).*", pathlib.Path(f"/proc/{run.pid}/maps").read_text()))
    assert len(loaded) >= 4 and all(path.startswith(f"{builds.prefix}/") for path in loaded), loaded
    run.signal(signal.SIGINT)
    run.ends(130)
    subscriber.popen.wait(60)


def test_shared_memory_works_with_the_users_cyclone(lab, builds):
    run = start(lab, builds.with_iceoryx, f"latency {SWEEP} --transport shmem --json -").ends()
    check_complete(json.loads(run.out), [16, 8192], 100)


def test_no_package_is_made_of_libraries_that_apt_lacks(builds, tmp_path):
    done = subprocess.run(["cpack", "--config", builds.folder / "build/CPackConfig.cmake", "-B", tmp_path],
                          capture_output=True, text=True)
    assert done.returncode != 0 and re.search(r"ros 2/lib.* is from no Debian package", done.stderr), done.stderr
    assert not list(tmp_path.glob("*.deb"))


def test_a_build_folder_keeps_its_cyclone_until_another_is_named(tmp_path, prefix):
    for named, chosen in (("", "/usr"), (prefix, prefix), ("", prefix)):
        done = configure(tmp_path / "build", named, "-DDDSWEEP_WITH_FASTDDS=OFF")
        assert re.findall(r"-- (?:Cyclone DDS|iceoryx) [\d.]+: (.*)", done.stdout) == [str(chosen)] * 2, done.stdout


def set_version(prefix, version):
    replace_in(prefix / "include/dds/version.h", r'(define DDS_VERSION) ".*"', rf'\1 "{version}"')


def remove_library(prefix):
    for path in prefix.glob("lib/*/libddsc.so.*"):
        path.unlink()


@pytest.mark.parametrize("spoil, phrase", [
    (lambda prefix: (prefix / "bin/idlc").unlink(), "has no bin/idlc"),
    (lambda prefix: (prefix / "bin/idlc").write_text("#!/bin/sh\necho 'idlc (Eclipse Cyclone DDS) 11.0.1'\n"),
     "but the idlc of 11.0.1"),
    (lambda prefix: shutil.rmtree(prefix / "include/dds"), "has no headers"),
    (remove_library, "has no shared library"),
    (lambda prefix: set_version(prefix, "11.0.1"), "has the headers of 11.0.1, but the library of 0.10"),
    (lambda prefix: set_version(prefix, "0.8.2"), r"0\.8\.2 in .* is too old(.|\n)*ROS 2")])
def test_an_installation_that_cannot_serve_stops_the_configuration(tmp_path, prefix, spoil, phrase):
    spoil(prefix)
    done = configure(tmp_path / "build", prefix)
    assert done.returncode != 0 and re.search(phrase, done.stdout) and str(prefix) in done.stdout, done.stdout


def test_headers_that_would_hide_the_chosen_ones_stop_the_configuration(tmp_path, prefix):
    done = configure(tmp_path / "build", "/usr", f"-DCMAKE_C_FLAGS=-I{prefix}/include")
    assert done.returncode != 0 and f"takes Cyclone's headers from {prefix}/include" in done.stdout, done.stdout


def test_a_part_without_its_library_is_left_out_unless_it_is_forced(tmp_path, prefix):
    shutil.rmtree(prefix / "include/iceoryx")
    done = configure(tmp_path / "build", prefix, "-DDDSWEEP_WITH_FASTDDS=OFF")
    assert done.returncode == 0 and "Part ICEORYX: left out" in done.stdout and "Part LZ4: on" in done.stdout
    done = configure(tmp_path / "build", prefix, "-DDDSWEEP_WITH_ICEORYX=ON")
    assert done.returncode != 0 and "libiceoryx-binding-c-dev" in done.stdout


def test_the_source_builds_for_a_cyclone_without_shared_memory_and_refuses_shmem(lab, builds):
    """Only the headers say so here, which is enough for the compiler and for the refusal."""
    features, = builds.prefix.glob("include/**/dds/features.h")
    replace_in(features, r"#define DDS_HAS_SHM 1", "")
    program = builds.make("without_shm")
    start(lab, program, "latency --transport shmem").ends(2, "a Cyclone DDS that was built with iceoryx")
