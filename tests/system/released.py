"""The public shape of what ddsweep writes, in the form that tests/data/released keeps."""
import collections
import json
import re

from harness import ROOT

KINDS = {bool: "boolean", int: "number", float: "number", str: "text", list: "list", dict: "object", type(None): "any"}


def keys_of(value, place=""):
    """(place, key, kind) of every key in a document. The place of a list's elements ends in []."""
    if isinstance(value, list):
        return {found for each in value for found in keys_of(each, place + "[]")}
    if not isinstance(value, dict):
        return set()
    own = {(place or ".", key, kind) for key, each in value.items() for kind in (KINDS[type(each)], "any")}
    return own.union(*(keys_of(each, f"{place}.{key}") for key, each in value.items()))


def shape_of(folder):
    """The keys of result.json, and the first line of each CSV file, that a command has left in a folder."""
    columns = {path.name: path.read_text().splitlines()[0] for path in folder.glob("*.csv")}
    return keys_of(json.loads((folder / "result.json").read_text())), columns


def read_outputs(path):
    """For each command line in outputs.txt, what shape_of gave when it was released."""
    outputs = collections.defaultdict(lambda: (set(), {}))
    for line in path.read_text().splitlines():
        if line.startswith("$ "):
            keys, columns = outputs[line[2:]]
        elif found := re.fullmatch(r"(\S+\.csv): (.*)", line):
            columns[found[1]] = found[2]
        elif line.startswith("."):
            place, kind, *names = line.replace(":", "").split()
            keys.update((place, name, kind) for name in names)
    return dict(outputs)


OUTPUTS = read_outputs(ROOT / "tests/data/released/outputs.txt")


def check_released_output(lab, line):
    """Runs a line of outputs.txt. Each released key keeps its place and kind, and each column its position."""
    keys, columns = OUTPUTS[line]
    (lab.folder / "tests").symlink_to(ROOT / "tests")
    lab.run(line)
    keys_now, columns_now = shape_of(lab.folder)
    assert len(keys) > 20 and sorted(keys - keys_now) == []
    for name, header in columns.items():
        assert (columns_now[name] + ",").startswith(header + ","), name
