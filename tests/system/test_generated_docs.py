"""The generated pages are what the tables of options and fields give today, and leave nothing out."""
import json
import pathlib
import re
import subprocess

import pytest

from harness import DDSWEEP, ROOT, unsanitized

pytestmark = unsanitized  # a sanitized build has no packaging/

PACKAGING = pathlib.Path(DDSWEEP).parent / "packaging"


def generate(page):
    template = (ROOT / "packaging" / f"{page}.in").read_text()
    return subprocess.run([PACKAGING / "fill"], input=template, check=True, capture_output=True, text=True).stdout


def first_cells(page, pattern):
    return set(re.findall(rf"^\| `{pattern}`", generate(page), re.M))


@pytest.fixture(scope="module")
def objects():
    return json.loads((PACKAGING / "result.schema.json").read_text())["$defs"]


@pytest.mark.parametrize("page", ["options.md", "fields.md"])
def test_a_generated_page_is_up_to_date(page):
    assert (ROOT / "docs" / page).read_text() == generate(page), f"docs/{page} is stale: run scripts/generate-docs"


def test_every_option_of_the_schema_has_a_line(objects):
    expected = {key.replace("_", "-") for key in objects["config"]["properties"]}
    assert first_cells("options.md", r"--([\w-]+)") == expected


def test_every_key_of_the_schema_has_a_line(objects):
    expected = {key for name, each in objects.items() if name != "config" for key in each["properties"]}
    assert first_cells("fields.md", r"(\w+)") == expected
