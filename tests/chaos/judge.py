"""What must hold after any fault. Each judgement yields its complaints about what a trial observed."""
import json
import re
import signal

from scenario import ITEMS, PINGS, RATES, SIZES, STEP_S

SENT = {"kill": signal.SIGKILL, "term": signal.SIGTERM, "int": signal.SIGINT}


def count_printed_rows(out):
    """Of the first table, which is printed row by row as the test goes."""
    table = re.search(r"^ *(?:bytes|phase) .*\n((?:.+\n)*)", out, re.M)
    return len(re.findall(r"^(?: +\d|steady )", table[1], re.M)) if table else 0


def measured_rows(result):
    return [row for row in result["rows"] if row.get("phase", "steady") == "steady"]


def ends(scenario, seen, result):
    if seen["code"] is None:
        yield f"hang: still running after {seen['seconds']:.0f} s"


def exits_as_documented(scenario, seen, result):
    sent = SENT.get(scenario.fault) if seen["landed"] else None
    # A launcher's death, and RouDi's on a signal, reach the roles as SIGTERM.
    passed_on = [signal.SIGTERM] if sent and scenario.victim in ("launcher", "roudi") else []
    signals = [sent, *passed_on] if sent else []
    codes = [None, 0, 1, *(128 + each for each in signals if each != signal.SIGKILL)]
    if seen["code"] not in codes + ([-sent] if sent and scenario.victim == "launcher" else []):
        yield f"exit: code {seen['code']}"
    for code in seen["orphans"]:
        if code not in codes and -code not in signals:
            yield f"exit: code {code} of an orphan"
    for name in re.findall(r"(?:was ended by|crashed with) (SIG\w+)", seen["err"]):
        if signal.Signals[name] not in signals:
            yield f"crash: a role died of {name}"
    for report in seen["sanitizers"]:
        yield f"crash: {report}"


def leaves_nothing(scenario, seen, result):
    if seen["left"] and seen["code"] is not None:
        yield f"left: {', '.join(seen['left'])}"


def check_row(scenario, row, step):
    if scenario.is_market:
        # Each consumer has items of its own, so together they get each update once.
        counts, planned = (row["sent"], row["updates"], row["lost"]), row["offered_rate"] > 0
    elif scenario.workload == "latency":
        counts, planned = (row["sent"], row["received"], row["lost"]), (row["size_bytes"], row["sent"]) == (step, PINGS)
    else:
        # A sender that is held up stops when its time is over, and must then say that it fell short.
        counts = row["sent"], row["received"], row["lost"]
        planned = row["offered_rate"] == step and (row["sent"] >= 0.95 * step * STEP_S or not row["reached"])
    sent, received, lost = counts
    if not planned:
        yield f"incomplete: the row for {step} is not what was planned"
    if sent != received + lost or min(counts) < 0 or (lost and not scenario.may_lose):
        yield f"counts: sent {sent}, received {received}, lost {lost}"
    if not scenario.is_market and scenario.transport != "null":
        if [each["received"] + each["lost"] for each in row["subscribers"]] != [sent] * scenario.receivers:
            yield f"counts: the subscribers' tallies for {step} do not come to {sent} each"


def ok_is_complete(scenario, seen, result):
    if not result or result["status"] != "ok":
        return
    steps, rows = SIZES if scenario.workload == "latency" else RATES, measured_rows(result)
    if len(rows) != len(steps) or not all(row["complete"] for row in result["rows"]):
        yield "incomplete: marked ok without every row"
    for row, step in zip(rows, steps):
        yield from check_row(scenario, row, step)
    if scenario.is_market and (result["images"]["received"] != ITEMS or result["rows"][-1]["phase"] != "overall"
                               or len(result["subscribers"]) != scenario.receivers):
        yield "incomplete: marked ok without every image, consumer and total"


def failure_says_why(scenario, seen, result):
    if (seen["code"] or 0) > 0 and not re.search(r"^ddsweep: (?!warning)\w", seen["err"], re.M):
        yield "silent: it failed without a reason"
    if result and result["status"] != "ok" and not result["error"]:
        yield "silent: the result has no reason"
    if seen["code"] == 0 and (not result or result["status"] != "ok"):
        yield "exit: code 0 without a result marked ok"


def measurements_are_saved(scenario, seen, result):
    hit = seen["landed"] and scenario.fault in SENT
    if seen["code"] is None or (hit and scenario.fault == "kill" and scenario.victim == scenario.writer):
        return
    too_early = hit and not seen["out"] and scenario.victim in (scenario.writer, "launcher")
    if not result and not too_early:
        yield "unsaved: there is no result"
    elif result and len(measured_rows(result)) < count_printed_rows(seen["out"]):
        yield "unsaved: a row was printed and is not in the result"


JUDGEMENTS = (ends, exits_as_documented, leaves_nothing, ok_is_complete, failure_says_why, measurements_are_saved)


def complaints(scenario, seen):
    try:
        result = None if seen["result"] is None else json.loads(seen["result"])
    except ValueError:
        return ["unsaved: the result is not JSON"]
    return [each for judgement in JUDGEMENTS for each in judgement(scenario, seen, result)]
