"""A rate that the host can carry is judged sustained, by every workload that a search can drive.

Any one trial may meet a stall, so each test starts a long ladder of easy rates and ends it at the first that passes.
"""
import signal

import pytest

from harness import needs_namespaces, shifted_clock

EASY = ",".join(map(str, range(2000, 2100)))
STREAM = f"--msg-rate {EASY} --run-time 1 --timeout 60"
MARKET = f"--update-rate {EASY} --steady-state-time 1 --item-count 500 --timeout 60"


def first_sustained(run):
    run.await_text(r" sustained$")
    run.signal(signal.SIGINT)
    row = next(row for row in run.ends(130).result["rows"] if row.get("sustained"))
    assert (row["reached"], row["complete"], row["lost"], row["reason"]) == (True, True, 0, "sustained")
    assert row["achieved_rate"] == pytest.approx(row["offered_rate"], rel=0.01) and row["latency_ns"]["count"] > 0
    return row


@pytest.mark.parametrize("options", ["", "--transport ring --pack 4 --subscribers 2", "--persist source",
                                     "--persist receiver"])
def test_an_easy_stream_is_sustained(lab, options):
    row = first_sustained(lab.start(f"throughput {STREAM} {options}"))
    assert row["received"] == row["sent"] > 0


@needs_namespaces
def test_an_easy_stream_is_sustained_without_a_shared_clock(lab):
    lab.start("subscriber --timeout 60", wrapper=shifted_clock())
    assert first_sustained(lab.start(f"publisher --test throughput {STREAM}"))["latency_method"] == "derived"


@pytest.mark.parametrize("options, copies", [("", 1), ("--hub --consumers 2 --common-share 100", 2),
                                             ("--posting-rate 100 --generic-msg-rate 100", 1)])
def test_an_easy_market_is_sustained(lab, options, copies):
    row = first_sustained(lab.start(f"market {MARKET} {options}"))
    assert row["updates"] == copies * row["sent"] > 0
