"""What scripts/run installs. Stand-ins take the place of apt, micromamba and the build, so nothing here is changed."""
import os
import shlex
import shutil
import subprocess

import pytest

from harness import DDSWEEP, ROOT, unsanitized

pytestmark = unsanitized
TOOLS = "bash basename cat cp dirname env flock grep mkdir nproc readlink rm stat touch uname".split()
STAND_INS = {
    "id": "echo 0",
    "dpkg-query": 'grep -qx "$4" "$STATE/absent" || echo "install ok installed"',
    "apt-cache": 'grep -qx "$2" "$STATE/unknown" || echo "  Candidate: 1.0"',
    "apt-get": """shift 2; echo "$*" >>"$STATE/apt"
        for name in "$@"; do ! grep -qxe "$name" "$STATE/unknown" "$STATE/broken" || exit 100; done
        for name in "$@"; do left=$(grep -vxe "$name" "$STATE/absent"); echo "$left" >"$STATE/absent"; done""",
    "micromamba": 'echo "$*" >>"$STATE/micromamba"; mkdir -p "$4/lib"; touch "$4/lib/libzenohc.so"',
    "cmake": f"""[ "$1" = --build ] || exit 0
        [ -f "$2/ddsweep" ] || cp {shlex.quote(DDSWEEP)} "$2"
        [ ! -f "$2/../build-deps/zenoh/lib/libzenohc.so" ] || touch "$2/ddsweep-zenoh.so"
        grep -qx fastddsgen "$STATE/absent" || touch "$2/ddsweep-fastdds.so" """}


class System:
    """A checkout on a Debian 12 that has everything but Fast DDS and Zenoh."""

    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(ROOT / "scripts", folder / "scripts")
        (folder / "bin").mkdir()
        for name in TOOLS:
            os.symlink(shutil.which(name), folder / "bin" / name)
        for name, script in STAND_INS.items():
            (folder / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
            (folder / "bin" / name).chmod(0o755)
        self.set(absent="fastddsgen libfastdds-dev libfastrtps-dev", unknown="libfastdds-dev", broken="", apt="",
                 micromamba="")

    def set(self, **lists):
        """Packages that are absent, unknown to apt, or broken; and the logs of what was run."""
        for name, words in lists.items():
            (self.folder / name).write_text("".join(f"{word}\n" for word in words.split()))

    def log(self, name):
        return (self.folder / name).read_text()

    def run(self, line, code=0, **variables):
        done = subprocess.run([self.folder / "scripts/run", *shlex.split(line)], cwd=self.folder, text=True,
                              capture_output=True,
                              env={"PATH": self.folder / "bin", "STATE": self.folder, **variables})
        assert done.returncode == code, done.stderr
        return done


@pytest.fixture
def system(tmp_path):
    return System(tmp_path)


def test_it_goes_on_without_what_apt_cannot_supply(system):
    system.set(absent="liblz4-dev liblmdb-dev libwebsockets-dev", unknown="liblz4-dev", broken="liblmdb-dev")
    done = system.run("--version")
    assert "going on without liblz4-dev liblmdb-dev;" in done.stderr and done.stdout.startswith("ddsweep ")
    assert "libwebsockets-dev" not in system.log("absent")


def test_it_does_not_ask_apt_again_for_what_the_system_lacks(system):
    system.set(absent="liblz4-dev fastddsgen", unknown="liblz4-dev")
    system.run("--version")
    system.run("--version")
    assert system.log("apt") == "update\n"


def test_it_installs_no_cyclone_beside_the_users_own(system):
    system.set(absent="cyclonedds-dev iceoryx fastddsgen")
    (system.folder / "ros/lib").mkdir(parents=True)
    for name in ("libddsc.so", "libiceoryx_binding_c.so"):
        (system.folder / "ros/lib" / name).touch()
    system.run("--version", AMENT_PREFIX_PATH=system.folder / "ros")
    assert system.log("apt") == ""
    system.run("--version")
    assert system.log("absent").split() == ["fastddsgen"]


@pytest.mark.parametrize("options, fastdds, zenoh", [
    ("--json zenoh.json --middleware cyclone", False, False),
    ("--middleware zenoh", False, True),
    ("--middleware=cyclone,fastdds,zenoh", True, True),
    ("-subscriberMiddleware FastDDS", True, False)])
def test_it_installs_the_middlewares_that_the_options_name(system, options, fastdds, zenoh):
    system.run(f"--version {options}")
    assert ("fastddsgen libfastrtps-dev" in system.log("apt")) == fastdds
    assert ("conda-forge libzenohc" in system.log("micromamba")) == zenoh
    assert [(system.folder / f"build/ddsweep-{name}.so").exists() for name in ("fastdds", "zenoh")] == [fastdds, zenoh]


def test_fast_dds_has_its_newer_name_where_apt_knows_that(system):
    system.set(unknown="libfastrtps-dev")
    system.run("latency --middleware fastdds --help")
    assert "fastddsgen libfastdds-dev" in system.log("apt")


def test_it_installs_the_middleware_that_a_plan_names(system):
    (system.folder / "plan.xml").write_text("""<plan format="1"><!-- not fastdds --><test command="latency">
        <axis name="middleware"><value>cyclone</value><value>zenoh</value></axis></test></plan>""", "utf-16")
    assert "cannot be loaded" in system.run("run plan.xml --dry-run", 2).stderr  # the stand-in's module is empty
    assert "libzenohc" in system.log("micromamba") and system.log("apt") == ""


def test_without_micromamba_it_says_what_to_install(system):
    (system.folder / "bin/micromamba").unlink()
    said = system.run("latency --middleware zenoh", 2).stderr
    assert "micromamba" in said and "libzenohc" in said and "CMAKE_PREFIX_PATH" in said
