"""The Debian package and `cmake --install`: what they deliver, and that it runs for a plain user, away from here."""
import json
import os
import pathlib
import re
import shlex
import shutil
import subprocess
import tempfile

import pytest

from harness import DDSWEEP, ROOT, check_complete, unsanitized
from market import SMALL, check_market
from shells import INSERT_ALL, TAB, Shell

pytestmark = unsanitized
BUILD = pathlib.Path(DDSWEEP).parent
QUICK = "--sizes 16,8K --num-iter 200 --reliable --timeout 60"
# For a plain user; for real root; and for the root of a user namespace, which has no other user to become.
WAYS_DOWN = ([], ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"],
             ["unshare", "--map-user=65534", "--map-group=65534"])


def output(*argv, **options):
    """Of a command that must succeed, and warn of nothing."""
    done = subprocess.run(argv, capture_output=True, text=True, **options)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
    return done.stdout


def listed_commands():
    return re.findall(r"^  ([a-z]+) ", output(DDSWEEP, "--help"), re.M)


def listed_options(command):
    return set(re.findall(r"^  (--[a-z0-9-]+)", output(DDSWEEP, command, "--help"), re.M))


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def public():
    """A folder that any user can enter, which pytest's are not."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        os.chmod(folder, 0o755)
        yield pathlib.Path(folder)


@pytest.fixture(scope="module")
def package(public):
    subprocess.run(["cpack", "--config", BUILD / "CPackConfig.cmake", "-B", public / "package"], check=True,
                   umask=0o077)
    [path] = (public / "package").glob("ddsweep_*.deb")
    return path


@pytest.fixture(scope="module")
def usr(public, package):
    output("dpkg-deb", "--extract", package, public / "unpacked")
    return public / "unpacked/usr"


@pytest.fixture(scope="module")
def not_root():
    for wrapper in WAYS_DOWN:
        status = subprocess.run([*wrapper, "cat", "/proc/self/status"], capture_output=True, text=True).stdout
        if re.search(r"^Uid:(\t[1-9]\d*){4}$", status, re.M) and re.search(r"^CapEff:\t0+$", status, re.M):
            return wrapper
    pytest.fail("found no way to run as a user other than root, and without capabilities")


@pytest.fixture
def user(lab, public, not_root):
    """Runs the ddsweep of a prefix as a plain user, in an empty home, and returns what it printed."""
    home = pathlib.Path(tempfile.mkdtemp(dir=public))
    home.chmod(0o777)

    def run(prefix, line):
        return lab.spawn([*not_root, "env", "-i", "-C", home, f"HOME={home}", f"PATH={prefix}/bin:/usr/bin:/bin",
                          "sh", "-c", '[ "$(id -u)" != 0 ] && exec "$@"', "sh", prefix / "bin/ddsweep",
                          *shlex.split(line)]).ends().out
    run.home = home
    return run


@pytest.fixture(params=["bash", "zsh"])
def shell(request, lab, usr):
    shell = Shell(lab, request.param, usr / "share")
    yield shell
    shell.close()


def check_data(prefix):
    for name in ("examples", "idl", "schemas"):
        assert files_in(prefix / "share/ddsweep" / name) == files_in(prefix / "share/doc/ddsweep" / name) != {}
    assert (prefix / "share/bash-completion/completions/ddsweep").is_file()


def check_latency(user, prefix, transport, more=""):
    result = json.loads(user(prefix, f"latency {QUICK} --transport {transport} {more} --json -"))
    check_complete(result, [16, 8192], 200)
    assert result["path"]["transport"] == transport


def check_market_with_examples(user, prefix):
    examples = prefix / "share/ddsweep/examples"
    check_market(json.loads(user(prefix, f"market {SMALL} --json -")), 500)
    check_market(json.loads(user(prefix, f"market -itemFile '{examples}/items.xml' -msgFile '{examples}/messages.xml' "
                                         "--verify -updateRate 1k -steadyStateTime 0.5 --timeout 60 --json -")),
                 (examples / "items.xml").read_text().count("<item "))


def test_the_package_holds_it_all_and_anyone_can_read_it(package, usr):
    check_data(usr)
    for name in ("examples", "idl", "docs"):
        assert files_in(usr / "share/doc/ddsweep" / name) == files_in(ROOT / name)
    schemas = files_in(usr / "share/doc/ddsweep/schemas")
    assert b"json-schema.org" in schemas.pop(pathlib.Path("result.schema.json"))  # the build generates it
    assert schemas == files_in(ROOT / "schemas")
    assert (usr / "share/zsh/vendor-completions/_ddsweep").is_file()
    assert os.listdir(usr / "bin") == ["ddsweep"]
    assert f"{ROOT}/".encode() not in (usr / "bin/ddsweep").read_bytes()
    entries = {tuple(line.split()[:2]) for line in output("dpkg-deb", "--contents", package).splitlines()}
    assert entries == {(mode, "root/root") for mode in ("drwxr-xr-x", "-rwxr-xr-x", "-rw-r--r--", "lrwxrwxrwx")}


def test_the_installed_pages_find_the_files_that_they_link_to(usr):
    links = [page.parent / target for page in (usr / "share/doc/ddsweep").rglob("*.md")
             for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())
             if re.search(r"\.(md|png)$|\b(examples|idl|schemas|tests/data)\b", target)]
    assert links and [link for link in links if not link.exists()] == []


def test_it_depends_on_what_it_links_starts_and_loads(package, usr):
    depends = {each.split()[0] for each in output("dpkg-deb", "--field", package, "Depends").split(",")}
    linked = re.findall(r"NEEDED.*\[(.+)\]", output("readelf", "--dynamic", usr / "bin/ddsweep"))
    assert any(name.startswith("libddsc") for name in linked)
    needed = {*linked, "iox-roudi", "idlc", *(f"libdds_security_{plugin}.so" for plugin in ("auth", "ac", "crypto"))}
    owned = output("dpkg-query", "--search", *(f"*/{name}" for name in needed)).splitlines()
    assert {os.path.basename(line) for line in owned if line.split(":")[0] in depends} == needed
    assert not [name for name in depends if name.endswith("-dev")]
    assert "cyclonedds-tools" in depends  # for the idlc that --type runs


def test_the_package_needs_no_other_middleware_and_fast_dds_has_its_own(user, public, package, usr):
    assert not re.search("fast|zenoh", output("dpkg-deb", "--field", package, "Depends"))
    assert not list(usr.rglob("ddsweep-*.so")) and "\nmissing-parts fastdds,zenoh\n" in user(usr, "--version")
    [module] = set(package.parent.glob("*.deb")) - {package}
    assert output("dpkg-deb", "--field", module, "Package") == "ddsweep-fastdds\n"
    assert re.search(r"ddsweep \(= .*libfast(rtps|dds)", output("dpkg-deb", "--field", module, "Depends"))
    for each in (package, module):
        output("dpkg-deb", "--extract", each, public / "both")
    check_latency(user, public / "both/usr", "udp", "--middleware fastdds")


def test_an_installation_has_both_modules(lab, tmp_path):
    output("cmake", "--install", BUILD, "--prefix", tmp_path / "prefix")
    program, plan = tmp_path / "prefix/bin/ddsweep", ROOT / "examples/plans/middlewares.xml"
    assert output(program, "--version").endswith("\nmissing-parts none\n")
    assert "The plan is sound" in lab.spawn([program, "run", plan, "--dry-run"]).ends().out


def test_the_versions_are_those_of_the_installed_libraries_and_of_results(lab, package):
    shown = output(DDSWEEP, "--version")
    assert shown == output(DDSWEEP, "version") == output(DDSWEEP, "-V")
    versions = dict(line.split() for line in shown.splitlines() if "parts " not in line)
    assert lab.run(f"latency {QUICK}").result["host"]["libraries"] == versions
    assert versions.pop("ddsweep") == output("dpkg-deb", "--field", package, "Version").strip()
    packages = {"cyclonedds": "cyclonedds-dev", "iceoryx": "iceoryx", "libxml2": "libxml2-dev",
                "jansson": "libjansson-dev", "openssl": "libssl-dev", "libwebsockets": "libwebsockets-dev",
                "zlib": "zlib1g-dev", "lz4": "liblz4-dev", "lmdb": "liblmdb-dev", "glibc": "libc6-dev"}
    assert versions == {name: re.match(r"(\d+:)?([\d.]*\d)", output("dpkg-query", "-Wf", "${Version}", owner))[2]
                        for name, owner in packages.items()}


@pytest.mark.parametrize("transport, more", [("udp", ""), ("shmem", ""), ("udp", "--secure encrypt")])
def test_a_plain_user_measures_latency_with_the_package(user, usr, transport, more):
    check_latency(user, usr, transport, more)


def test_the_package_preloads_its_own_spin_library(user, usr):
    library = pathlib.Path(user(usr, "spin -- printenv LD_PRELOAD").strip())
    assert library.name == "libddsweep-spin.so" and library.is_relative_to(usr.resolve())


def test_a_plain_user_runs_a_market_with_the_package(user, usr):
    check_market_with_examples(user, usr)


def test_the_example_plans_work_where_they_are_installed(user, usr):
    plans = usr / "share/ddsweep/examples/plans"
    for plan in set(plans.glob("*.xml")) - {plans / "middlewares.xml"}:  # which needs the modules
        assert "The plan is sound" in user(usr, f"run {plan} --dry-run")
    user(usr, f"run {plans}/fan-out.xml --repeat 1")
    assert (user.home / "fan-out-results/report.html").is_file()


def test_the_manual_page_gives_each_command_the_options_of_its_help(usr):
    page = output("man", "--warnings=w", "-M", usr / "share/man", "ddsweep",
                  env={"PATH": "/usr/bin:/bin", "LC_ALL": "C.UTF-8", "MANWIDTH": "400"})
    takers = dict(re.findall(r"^ {7}(--[a-z0-9-]+).*?^ +For ([a-z, ]+)\.$", page, re.M | re.S))
    for command in listed_commands():
        assert re.search(rf"^ {{7}}{command}\b", page, re.M)
        assert listed_options(command) == {name for name, whose in takers.items()
                                           if whose == "every command" or command in whose.split(", ")}
    assert "--fail-if 'p99>+10%'" in page  # it can be pasted into a shell


def test_a_shell_completes_each_command_and_its_own_options(shell):
    commands = listed_commands()
    assert shell.offers("") == {*commands, "help", "version"}
    assert shell.offers("help ") == set(commands)
    assert shell.words(f"--v{TAB}") == ["--version"]
    for command in commands:
        assert shell.offers(f"{command} --") == listed_options(command)


def test_a_shell_completes_values(lab, shell):
    refusal = lab.run("latency --transport carrier-pigeon", 2).err
    transports = shell.offers("latency --transport ")
    assert {"udp", "shmem", "websocket-tls"} < transports and all(name in refusal for name in transports)
    assert shell.offers("market --hub --secure ") == {"none", "sign", "encrypt"}
    assert shell.words(f"latency --wait=s{TAB}") == ["latency", "--wait=spin"]
    assert shell.words(f"latency --compression-type=l{TAB}--touch") == ["latency", "--compression-type=lz4", "--touch"]
    assert shell.words(f"latency --wait={INSERT_ALL}")[1].startswith("--wait=block")
    assert shell.words(f"throughput --msg-rate m{TAB}")[-1] == "max"
    assert shell.words(f"latency --payload ra{TAB}")[-1] == "random"


def test_a_shell_completes_files_and_folders_only_where_they_belong(lab, shell):
    lab.write("my result.json", "")
    (lab.folder / "mine").mkdir()
    for line in ("report", "compare base.json", "latency --json", "latency --payload", "run --dry-run"):
        assert shell.words(f"{line} my{TAB}")[-1] == "my result.json"
    assert shell.words(f"latency --baseline=my{TAB}")[-1] == "--baseline=my result.json"
    for line in ("credentials", "run plan.xml --out"):
        assert shell.words(f"{line} m{TAB}")[-1].rstrip("/") == "mine"
    for line in ("latency", "latency --num-iter", "run --repeat"):
        assert shell.words(f"{line} my{TAB}")[-1] == "my"


def test_a_clone_builds_with_clang_installs_and_runs_without_its_source(lab, user, public):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    clone, prefix = lab.folder / "clone", public / "a prefix"
    lab.write("gitconfig", "[safe]\ndirectory = *\n")  # the checkout may be another user's
    subprocess.run(["git", "clone", "--quiet", "--depth=1", ROOT.as_uri(), clone], check=True,
                   env={"PATH": os.environ["PATH"], "GIT_CONFIG_GLOBAL": lab.folder / "gitconfig"})
    assert "identification is Clang" in output("cmake", "-S", clone, "-B", clone / "build", "-DDDSWEEP_WERROR=ON",
                                               "-DDDSWEEP_WITH_FASTDDS=OFF", env={**os.environ, "CC": "clang"})
    output("cmake", "--build", clone / "build", "--parallel", str(len(os.sched_getaffinity(0))))
    output("cmake", "--install", clone / "build", "--prefix", prefix, umask=0o022)
    shutil.rmtree(clone)

    check_data(prefix)
    assert (prefix / "share/man/man1/ddsweep.1").is_file() and (prefix / "share/zsh/site-functions/_ddsweep").is_file()
    check_latency(user, prefix, "udp")
    check_latency(user, prefix, "shmem")
    check_market_with_examples(user, prefix)
