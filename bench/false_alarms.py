"""How often `compare` finds a change between two real runs of the same test."""
import json
import pathlib
import subprocess
import tempfile

import programs

TEST = "latency --num-iter 1000 --repeat 5"


def count(pairs: int) -> None:
    flagged = failed = 0
    with tempfile.TemporaryDirectory() as folder:
        paths = [pathlib.Path(folder, name) for name in ("base.json", "new.json")]
        for _ in range(pairs):
            for path in paths:
                path.write_text(json.dumps(programs.ddsweep(TEST)))
            compare = [str(programs.BUILD / "ddsweep"), "compare", *map(str, paths), "--json", "-"]
            rows = json.loads(subprocess.run(compare, capture_output=True, check=True).stdout)["rows"]
            flagged += any(row["verdict"] in ("faster", "slower") for row in rows)
            failed += subprocess.run([*compare, "--fail-if", "p99>+10%"], capture_output=True).returncode == 3
    print(f"Of {pairs} unchanged pairs of `{TEST}`, {flagged} had a verdict of faster or slower on p50 or p99, "
          f"and {failed} failed --fail-if 'p99>+10%'.")
