"""The check of the layering, which scripts/lint runs."""
import shutil
import subprocess

import pytest

from harness import ROOT


@pytest.mark.parametrize("path, line, complaint", [
    ("market/hub/a.c", '#include "publisher/run_config.h"\n#include "market/setup.h"\n#include <sys/param.h>', None),
    ("base/a.c", '#include "cli/options/options.h"', "base/a.c:1: base/ may not include cli/"),
    ("transport/cyclone/a.h", '\n#include <results/text/table.h>', "a.h:2: transport/ may not include results/"),
    ("subscriber/a.c", '#include "publisher/run_config.h"', "subscriber/ may not include publisher/"),
    ("qos/a.c", '#include "../cli/options/options.h"', "qos/ may not include ../"),
    ("results/a.c", "#include <dds/dds.h>", "writers know nothing of DDS"),
    ("cli/plan/a.c", '#include "cli/config/settings.h"\n#include "cli/plan/plan.h"\n#include "base/text.h"', None),
    ("cli/main.c", '#include "cli/commands/commands.h"', None),
    ("cli/config/a.c", '#include "cli/output/reporter.h"', "a.c:1: cli/config/ may not include cli/output/"),
    ("cli/launch/remote/a.c", '#include "cli/output/reporter.h"', "cli/launch/ may not include cli/output/"),
    ("cli/stray/a.c", "int a;", "cli/stray/ has no row"),
    ("stray/a.c", "int a;", "stray/ has no row"),
])
def test_a_folder_includes_only_lower_rows(tmp_path, path, line, complaint):
    for folder in tmp_path / "docs", (tmp_path / path).parent:
        folder.mkdir(parents=True)
    shutil.copy(ROOT / "docs/architecture.md", tmp_path / "docs")
    (tmp_path / path).write_text(line + "\n")
    done = subprocess.run([ROOT / "scripts/layers", tmp_path], capture_output=True, text=True)
    assert done.returncode == bool(complaint), done.stderr
    assert complaint in done.stderr if complaint else not done.stderr
