"""Runs whole tests, each with one fault that its seed chooses, and judges how they end."""
import argparse
import collections
import concurrent.futures
import functools
import itertools
import json
import os
import subprocess
import sys
import tempfile
import textwrap

from harness import ROOT
from judge import complaints
from scenario import TRANSPORTS, TRANSPORTS_OF, scenario_of

BOUND_S = 60


def observe(seed, bound_s=BOUND_S, middleware="cyclone"):
    # Stores want a disk, and the run's own /tmp is in memory.
    with tempfile.TemporaryDirectory(prefix="ddsweep-chaos-", dir="/var/tmp") as scratch:
        argv = [sys.executable, "-B", ROOT / "tests/chaos/trial.py", str(seed), str(bound_s), scratch, middleware]
        trial = subprocess.run([ROOT / "scripts/isolate", *argv], capture_output=True, text=True,
                               env={**os.environ, "PYTHONPATH": str(ROOT / "tests/system")})
    if trial.returncode:
        raise RuntimeError(f"seed {seed} could not be run:\n{trial.stderr}")
    return json.loads(trial.stdout)


def outcome_of(seen):
    code = seen["code"]
    return "hung" if code is None else "killed" if code < 0 else {0: "ok", 1: "failed"}.get(code, "interrupted")


def show(scenario, seen, faults, verbose):
    print(f"{scenario} {'landed' if seen['landed'] else 'missed'} {seen['seconds']:4.1f} s {outcome_of(seen):11} "
          f"{'WRONG' if faults else 'right'}", flush=True)
    if faults or verbose:
        account = [*faults, f"ddsweep {scenario.line}", seen["out"] if verbose else "", seen["err"]]
        print(textwrap.indent("\n".join(filter(None, account)).rstrip(), " " * 8), flush=True)


def counted(values):
    return ", ".join(f"{count} {value}" for value, count in collections.Counter(values).most_common())


def summarize(runs, wrong, middleware):
    landed = [scenario for scenario, seen in runs if seen["landed"]]
    print(f"\n{len(runs)} runs: {counted(outcome_of(seen) for _, seen in runs)}. "
          f"The longest took {max(seen['seconds'] for _, seen in runs):.1f} s, and a guard ended "
          f"{sum('gave up' in seen['err'] for _, seen in runs)}.")
    print(f"{len(landed)} faults landed while the test ran:")
    for aspect in ("fault", "moment", "workload", "transport"):
        print(f"  {counted(getattr(each, aspect) for each in landed)}")
    print(f"{len(wrong)} ended wrongly.")
    for seed in wrong:
        print(f"  replay: scripts/chaos --seed {seed} --runs 1 --middleware {middleware} --verbose")
    if wrong:
        print("A seed fixes the fault and its delay but not the scheduler, so a race may need several replays.")


def main():
    parser = argparse.ArgumentParser(prog="scripts/chaos", description=__doc__)
    parser.add_argument("--runs", type=int, default=200, help="how many (default: 200)")
    parser.add_argument("--seed", type=int, default=0, help="of the first run; the others count up (default: 0)")
    parser.add_argument("--jobs", type=int, default=4, help="runs at once (default: 4)")
    parser.add_argument("--middleware", choices=TRANSPORTS_OF, default="cyclone", help="whose transports are run")
    parser.add_argument("--transport", action="append", choices=TRANSPORTS, help="skip the seeds of any other")
    parser.add_argument("--verbose", action="store_true", help="show all that each test printed")
    options = parser.parse_args()
    if options.runs < 1 or options.jobs < 1:
        parser.error("--runs and --jobs must be at least 1")
    if not set(options.transport or ()) <= set(TRANSPORTS_OF[options.middleware]):
        parser.error(f"{options.middleware} has only: {', '.join(TRANSPORTS_OF[options.middleware])}")
    scenario_for = functools.partial(scenario_of, middleware=options.middleware)
    observe_seed = functools.partial(observe, middleware=options.middleware)
    runs, wrong = [], []
    pool = concurrent.futures.ThreadPoolExecutor(options.jobs)
    try:
        wanted = (seed for seed in itertools.count(options.seed)
                  if scenario_for(seed).transport in (options.transport or TRANSPORTS))
        seeds = list(itertools.islice(wanted, options.runs))
        for scenario, seen in zip(map(scenario_for, seeds), pool.map(observe_seed, seeds)):
            faults = complaints(scenario, seen)
            show(scenario, seen, faults, options.verbose)
            runs.append((scenario, seen))
            wrong += [scenario.seed] if faults else []
    except RuntimeError as problem:
        sys.exit(f"chaos: {problem}")
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        pool.shutdown(cancel_futures=True)
    summarize(runs, wrong, options.middleware)
    sys.exit(1 if wrong else 0)


if __name__ == "__main__":
    main()
