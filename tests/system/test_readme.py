"""The README's commands run, and the options and links that any page names exist.

Every line of the README's `sh` blocks is run, in order, in a folder that has a copy of examples/. What differs:
- `scripts/run` and `build/ddsweep` stand for the built program, and `scripts/test` is not run.
- SHORTER is appended to a test, but for the options that the line itself gives.
- `--repeat`, `--run-time` and `--budget` are cut down where a line gives them.
- A search gets a slow receiver, so that it has an answer to find, and `compare` gets its first file twice.
- The copy of each plan runs once, with 100 samples of each size.
- The hosts a, b and c are network namespaces, so ssh and mpirun are told how to reach them.
"""
import functools
import itertools
import os
import re
import shlex
import shutil
import subprocess

import pytest

from cluster import Cluster
from harness import DDSWEEP, PATIENCE, ROOT, needs_namespaces, outcome_of_option, unsanitized

pytestmark = unsanitized
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("examples/**/*.md"))]
PROGRAM = ("scripts/run", "build/ddsweep", "ddsweep")
SHORTER = {"latency": {"--num-iter": "100", "--sizes": "16,8K"},
           "throughput": {"--run-time": "200ms"},
           "market": {"--item-count": "1000", "--update-rate": "5k", "--run-time": "200ms"}}
CUT_DOWN = {"--repeat": "2", "--run-time": "500ms", "--budget": "3s"}
KNOWN_CAPACITY = ["--receiver-work=200us", "--run-time=500ms"]
PLACEHOLDERS = {"--mine"}  # what CONTRIBUTING.md has the reader add
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.M | re.S)


def fold(name):
    return re.sub("[-_]", "", name).lower()


def shell_blocks(text):
    """Each `sh` block, as the words of its lines."""
    return [[words for line in body.replace("\\\n", " ").splitlines() if (words := shlex.split(line, comments=True))]
            for language, body in FENCED.findall(text) if language == "sh"]


def is_across_hosts(words):
    return words[0] == "mpirun" or "--hosts" in words


class NamedHosts(Cluster):
    @staticmethod
    def name(index):
        return "abc"[index]

    def on_the_first(self):
        """The start of a command that runs where this host is `a`, and knows the others."""
        names = "".join(f"{host.address} {self.name(index)}\n" for index, host in enumerate(self.hosts))
        self.lab.write("hosts", "127.0.0.1 localhost\n" + names)
        script = 'hostname a; mount --bind hosts /etc/hosts; exec "$@"'
        return ["unshare", "--mount", "--uts", "sh", "-ec", script, "sh", "env", f"OMPI_MCA_plm_rsh_agent={self.ssh}",
                "OMPI_MCA_plm_rsh_no_tree_spawn=1", "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1"]


def shortened(words):
    """The words to run, and ddsweep's command among them."""
    places = [index for index, word in enumerate(words) if word in PROGRAM]
    assert places, f"this test does not know how to run: {shlex.join(words)}"
    wrapper, (command, *options) = words[:places[0]], words[places[0] + 1:] or ["latency"]
    options = [CUT_DOWN.get(before, word) for before, word in zip([None, *options], options)]
    given = set(map(fold, options)) | ({"numiter"} if "--run-time" in options else set())
    added = [f"{name}={value}" for name, value in SHORTER.get(command, {}).items() if fold(name) not in given]
    if "--find-max" in options:
        added += KNOWN_CAPACITY
    if command == "compare":
        options[1] = options[0]
    return [*wrapper, DDSWEEP, command, *options, *added], command


def copy_examples(folder):
    shutil.copytree(ROOT / "examples", folder / "examples")
    for plan in folder.glob("examples/plans/*.xml"):
        text = re.sub(r'repeat="\d+"', 'repeat="1"', plan.read_text())
        plan.write_text(re.sub(r'(name="num-iter" value=)"\w+"', r'\1"100"', text))


def check_outcome(run, words, command):
    code, said = run.popen.returncode, f"{shlex.join(words)}\n{run.out}{run.err}"
    assert code == 0 and run.out, said
    if command in SHORTER:
        assert "Test successful!" in run.out and "path       verified" in run.out, said


def block_as_case(block):
    marks = [needs_namespaces] if any(map(is_across_hosts, block)) else []
    return pytest.param(block, marks=marks, id=" ".join(block[0]))


@pytest.mark.parametrize("block", map(block_as_case, shell_blocks((ROOT / "README.md").read_text())))
def test_the_readme_commands_run(lab, block):
    copy_examples(lab.folder)
    cluster = NamedHosts(lab, 3).serve() if any(map(is_across_hosts, block)) else None
    for words in block:
        if words[0] == "scripts/test":
            continue
        argv, command = shortened(words)
        if is_across_hosts(words):
            ssh = ["--ssh", cluster.ssh] if "--hosts" in words else []
            run = cluster.hosts[0].spawn([*cluster.on_the_first(), *argv, *ssh])
        else:
            run = lab.spawn(argv)
        run.popen.wait(PATIENCE)
        check_outcome(run, words, command)
        for option, name in zip(words, words[1:]):
            assert option not in ("--json", "--html", "--out") or (lab.folder / name).stat().st_size > 0


@functools.cache
def help_of(*command):
    return subprocess.run([DDSWEEP, *command, "--help"], check=True, capture_output=True, text=True).stdout


def commands():
    return re.findall(r"^  ([a-z]+) ", help_of(), re.M)


@functools.cache
def known_options():
    listed = [re.findall(r"^  (--[\w-]+)", help_of(command), re.M) for command in commands()]
    aliases = ["-" + name for command in commands() for name in re.findall(r"(-[\w-]+)\s+is\s+--", help_of(command))]
    return {*sum(listed, aliases), *re.findall(r"--[a-z]+", help_of())}


def command_lines(text):
    """The arguments of each use of ddsweep in a shell block."""
    for words in sum(shell_blocks(text), []):
        for index, word in enumerate(words[:-1]):
            if word in PROGRAM and words[index + 1] in commands():
                yield list(itertools.takewhile(lambda each: each[0] not in "&|;>", words[index + 1:]))


def check_parses(words):
    """A line is parsed, with the range of each value, before --help ends it."""
    words = list(itertools.takewhile(lambda word: word != "--", words))  # what follows is a command for `spin` to run
    run = subprocess.run([DDSWEEP, *words, "--help"], capture_output=True, text=True)
    assert run.returncode == 0, f"{shlex.join(words)}\n{run.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: os.path.relpath(page, ROOT))
def test_a_page_names_only_options_that_exist(page):
    text = page.read_text()
    for words in command_lines(text):
        if not PLACEHOLDERS & set(words):
            check_parses(words)
    # A span that starts with another program's name has that program's options.
    for span in re.findall(r"`([^`]+)`", FENCED.sub("", text)):
        first = span.split()[0] if span.strip() else ""
        if first.startswith("--") or first in PROGRAM or first in commands():
            assert set(re.findall(r"(?<![\w-])--[a-z][\w-]*", span)) <= known_options(), span


def test_the_examples_in_the_help_parse():
    for command in commands():
        examples = re.findall(r"^  ddsweep (.*)", help_of(command), re.M)
        assert examples
        for example in examples:
            check_parses(shlex.split(example, comments=True))


def test_each_vendors_option_in_the_table_has_its_one_outcome():
    refused = ("D L Q a batchSize bestEffort c compressionId dataLen domain durability executionTime i "
               "initialBurstSize k keyed l latencyCount latencyTest loadDataFromFile m multicastAddr n numPublishers "
               "numSubscribers outputFile pub pubRate r rawTransport s scan secureGovernanceFile sendQueueSize "
               "sidMultiSubTest sub t threadCPUAffinity threadPriorities u w x")
    expected = {**dict.fromkeys(refused.split(), "refused with the cure"),
                **dict.fromkeys(["appType", "cookie", "noecho"], "another command's")}
    rows = [line.split("|") for line in (ROOT / "docs/migrating.md").read_text().splitlines() if line.startswith("|")]
    assert {len(row) for row in rows} == {9}
    theirs = {name for row in rows for name in re.findall(r"[` ](-[A-Z]|-[a-z]\w*)", "".join(row[3:]))}
    assert len(theirs) > 50
    for name in theirs:
        assert outcome_of_option("publisher --test throughput" if name in ("-directWrite", "-reflectMsgs") else
                                 "publisher", name) == expected.get(name[1:], "taken"), name


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", page.read_text()), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: os.path.relpath(page, ROOT))
def test_a_pages_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", FENCED.sub("", page.read_text())):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), link


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in ROOT.glob("docs/*.md") if f"](docs/{page.name}" not in readme] == []
