"""Runs ddsweep and a peer in turn, pinned alike, and prints the median ratio of the pairs as a Markdown table."""
import argparse
import statistics
import sys

import false_alarms
from cases import CASES, Case
from programs import RoundTrip


def measure(case: Case, pairs: int) -> list[tuple[float, float]]:
    """The two take turns at going first, so that a drifting machine favours neither."""
    results = []
    for pair in range(pairs):
        if pair % 2:
            peer, ours = case.peer(), case.ours()
        else:
            ours, peer = case.ours(), case.peer()
        print(f"{case.name}: {ours:.4g} against {peer:.4g} {case.unit}", file=sys.stderr)
        results.append((ours, peer))
    return results


def verdict(case: Case, ratio: float) -> str:
    bounds = [f"≥ {case.at_least}"] * (case.at_least is not None) + [f"≤ {case.at_most}"] * (case.at_most is not None)
    met = (case.at_least or 0) <= ratio <= (case.at_most or ratio)
    return f"{', '.join(bounds)}: {'met' if met else 'MISSED'}" if bounds else "none"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def cell(runs: tuple[float, ...], unit: str) -> str:
    tails = [run.p99 for run in runs if isinstance(run, RoundTrip)]
    tail = f" (p99 {figure(statistics.median(tails))})" if tails else ""
    return f"{figure(statistics.median(runs))} {unit}{tail}"


def row(case: Case, results: list[tuple[float, float]]) -> str:
    ratios = [ours / peer for ours, peer in results]
    ratio = statistics.median(ratios)
    ours, peer = (cell(column, case.unit) for column in zip(*results))
    return (f"| {case.name} | {ours} | {case.peer_name} | {peer} | "
            f"{ratio:.{3 if case.at_least and case.at_most else 2}f} | "
            f"{min(ratios):.2f}–{max(ratios):.2f} | {verdict(case, ratio)} |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the cases whose names hold one of these")
    parser.add_argument("--pairs", type=int, default=7, help="alternating pairs for each case (at least 5; default 7)")
    parser.add_argument("--false-alarms", type=int, metavar="PAIRS",
                        help="instead, count how often `compare` flags so many pairs of unchanged runs")
    arguments = parser.parse_args()
    if arguments.false_alarms:
        return false_alarms.count(arguments.false_alarms)
    cases = [case for case in CASES if not arguments.words or any(word in case.name for word in arguments.words)]
    if arguments.pairs < 5:
        parser.error("a median needs at least 5 pairs")
    if not cases:
        parser.error("no such case; there are: " + "; ".join(case.name for case in CASES))
    print("| Case | ddsweep | Peer | Peer's | Ratio | Range | Target |\n|---|---|---|---|---|---|---|")
    for case in cases:
        print(row(case, measure(case, arguments.pairs)), flush=True)


if __name__ == "__main__":
    main()
