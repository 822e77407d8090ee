"""`ddsweep market`: the workloads, whole, on one host."""
import csv
import os
import re
import signal

import pytest

from harness import ROOT, needs_namespaces, unsanitized
from market import FILES, PATIENT, SMALL, UPDATES_FLOW, check_market, roles, rows


def test_it_runs_with_no_option_and_no_file(lab):
    run = lab.run("market")
    result, phases = run.result, check_market(run.result, 100000)
    assert [row["phase"] for row in result["rows"]] == ["startup", "steady", "overall"]
    assert roles(result) == ["provider", "consumer"]
    steady, overall = phases["steady"], phases["overall"]
    assert (steady["offered_rate"], result["config"]["steady_state_time"]) == (100000, 5e9)
    assert steady["sent"] == steady["updates"] == pytest.approx(steady["update_rate"] * steady["duration_ns"] / 1e9)
    assert steady["latency_ns"]["count"] == pytest.approx(steady["updates"] / 100, abs=2)
    assert 0 < steady["service_ns"]["p50"] <= steady["latency_ns"]["p50"]
    assert result["fields_decoded"] == 86 * 100000 + 23 * overall["updates"] + overall["latency_ns"]["count"]
    assert "Images: 100000 of 100000" in run.out and run.out.endswith("Test successful!\n")


@pytest.mark.parametrize("transport", ["udp", "udp6", "multicast", "shmem", "iceoryx", "ring", "raw-tcp"])
def test_every_reliable_transport_carries_it_through_a_hub(lab, transport):
    run = lab.run(f"market {SMALL} --transport {transport} --hub --consumers 2 -commonItemCount 100 --verify")
    result = run.result
    assert "; hub used " in run.out.splitlines()[-2]
    assert check_market(result, 600, 2)["steady"]["updates"] > 0
    assert (result["path"]["transport"], roles(result)) == (transport, ["provider", "hub", "consumer", "consumer"])


@pytest.mark.parametrize("route", ["", "--hub", "--hubs 2 --no-cache", "--non-interactive",
                                   "--wait spin -packBufSize 64"])
def test_both_domains_with_snapshots_posts_and_generic_messages(lab, route):
    result = lab.run(f"market {FILES} {route} --verify -updateRate 1k -steadyStateTime 1 --timeout 60 -postingRate 500 "
                     "-postingLatencyRate max -genericMsgRate 500 -genericMsgLatencyRate max").result
    phases = check_market(result, (ROOT / "examples/items.xml").read_text().count("<item "))
    overall = phases["overall"]
    assert 0 < overall["post_latency_ns"]["count"] == overall["posted_updates"] <= overall["posts"]
    assert 0 < overall["generic_latency_ns"]["count"] == overall["generics_received"]
    assert 0 < overall["upstream_generic_latency_ns"]["count"]
    assert phases["startup"]["posts"] == 0 and phases["steady"]["updates"] > 0


def test_a_post_reaches_every_taker_and_only_its_poster_times_it(lab):
    result = lab.run(f"market {SMALL} --hub --consumers 2 --common-share 100 --verify -postingRate 500 "
                     "-postingLatencyRate max").result
    overall = check_market(result, 1000, 2)["overall"]
    assert 0 < overall["post_latency_ns"]["count"] <= overall["posts"]
    assert overall["posted_updates"] > overall["post_latency_ns"]["count"]


@pytest.mark.parametrize("route", ["", "--hub"])
def test_snapshots_end_with_the_images(lab, route):
    result = lab.run(f"market -snapshot -itemCount 20k --verify {route} --timeout 60").result
    assert list(check_market(result, 20000)) == ["startup", "overall"]
    assert rows(result)["overall"]["updates"] == 0


def test_a_snapshot_through_a_hub_opens_nothing(lab):
    check_market(lab.run("market -snapshot -itemCount 5k -openLimit 1 --hubs 2 --timeout 60").result, 5000)


@pytest.mark.parametrize("options, name", [
    ("-postingRate 1G", "posting"), ("-genericMsgRate 1G", "generic message"),
    ("-postingRate 1G --non-interactive", "posting")])
def test_a_posting_or_generic_rate_that_is_missed_is_not_sustained(lab, options, name):
    result = lab.run(f"market {SMALL} {options}", 0, f"the {name} rate was not reached").result
    assert not check_market(result, 500)["steady"]["sustained"]


@needs_namespaces
def test_a_flood_of_posts_does_not_starve_the_updates(lab):
    here, there = lab.hosts(2)
    there.sh("tc qdisc add dev eth0 root tbf rate 120mbit burst 99999 limit 4000000")  # slower out than posts come in
    there.start("provider -if eth0 --transport raw-tcp -updateRate 200 --timeout 60")
    steady = check_market(here.run(f"consumer -h {there.address} -itemCount 100 -postingRate 1G -steadyStateTime 1 "
                                   "-delaySteadyStateCalc 300 --timeout 60").result, 100)["steady"]
    assert steady["updates"] == steady["sent"] > 50


def test_each_phase_has_its_own_share_of_a_processes_time(lab):
    phases = check_market(lab.run(f"market {SMALL} --hub -requestRate 250").result, 500)
    for startup, overall in zip(phases["startup"]["processes"], phases["overall"]["processes"]):
        share = phases["startup"]["duration_ns"] / phases["overall"]["duration_ns"]
        assert 0 < startup["cpu_percent"] * share < 2 * overall["cpu_percent"]


def test_the_cause_is_named_when_another_consumer_than_the_first_fails(lab):
    lab.write("items.xml", '<itemList><item domain="MarketPrice" name="A"/><item domain="MarketPrice" name="B"/>'
                           '<item domain="MarketPrice" name="C"/></itemList>')
    lab.run("market -itemFile items.xml --consumers 2 -openLimit 1 --timeout 60", 1, "only 1 of 2",
            "item C was refused")


def test_requests_are_paced_and_the_steady_state_can_wait(lab):
    result = lab.run(f"market {SMALL} -requestRate 1k -delaySteadyStateCalc 400").result
    phases = check_market(result, 500)
    assert result["images"]["seconds"] >= 0.499 and result["config"]["delay_steady_state_calc"] == 4e8
    assert phases["overall"]["duration_ns"] >= 1.39e9


@pytest.mark.parametrize("rate", ["max", "1G"])
def test_no_update_rate_starves_the_images(lab, rate):
    steady = check_market(lab.run(f"market {SMALL} -itemCount 20k -updateRate {rate}").result, 20000)["steady"]
    assert steady["sent"] == steady["updates"] > 0 and not steady["sustained"]
    assert steady["reason"].startswith("flat out" if rate == "max" else "not reached: the sender")


def test_each_thread_has_a_connection_at_the_full_rate_and_its_own_files(lab):
    result = lab.run(f"market {SMALL} -threads -1,-1 -commonItemCount 100 --verify -statsFile S -latencyFile L").result
    phases = check_market(result, 600)
    assert (phases["steady"]["offered_rate"], phases["steady"]["subscriber_count"]) == (10000, 2)
    timed = 0
    for thread in (1, 2):
        lines = list(csv.DictReader(open(lab.folder / f"S{thread}.csv"), skipinitialspace=True))
        assert sum(int(line["Images"]) for line in lines) == 300
        timed += len(re.findall(r"^Upd, \d+, \d+, [\d.]+$", (lab.folder / f"L{thread}.csv").read_text(), re.M))
    assert timed >= phases["overall"]["latency_ns"]["count"] > 0


def test_a_ladder_gives_latency_against_rate(lab):
    result = lab.run(f"market {SMALL} --hub --no-cache -updateRate 1k,4k,max").result
    check_market(result, 500)
    steady = [row for row in result["rows"] if row["phase"] == "steady"]
    assert [row["offered_rate"] for row in steady] == [1000, 4000, None]
    assert all(row["sent"] == row["updates"] > 0 and row["latency_ns"]["count"] > 0 for row in steady)


def test_a_bound_that_nothing_meets_fails_the_search(lab):
    lab.run("market --find-max -itemCount 100 -steadyStateTime 0.1 --max-mean 1ns", 1, "no sustainable rate")


@needs_namespaces
def test_lost_packets_are_repaired_without_a_gap(lab):
    host = lab.alone()
    host.rules("input", "udp dport 6100-7399 numgen random mod 100 < 5 counter drop")
    check_market(host.run(f"market {SMALL} --hub --verify -steadyStateTime 2").result, 500)
    assert host.counters()[0] > 20


@unsanitized
def test_memory_is_small_and_grows_linearly(lab):
    def peaks(options):
        result = lab.run(f"market -steadyStateTime 1 --timeout 60 {options}").result
        return [each["max_rss_bytes"] for each in result["processes"]]
    for small, large in zip(peaks("-updateRate max"), peaks("-itemCount 1M")):
        assert small <= 48e6 and large - small < 900000 * 60


def test_ctrl_c_keeps_what_was_measured(lab):
    on_terminal, screen = lab.terminal()
    run = lab.start(f"market {SMALL} {PATIENT} --hub --consumers 2 -steadyStateTime 1000", wrapper=on_terminal)
    screen.await_text("%  steady state")  # updates flow during the start-up too, so only the progress bar tells
    run.await_more(UPDATES_FLOW, 1)
    run.signal(signal.SIGINT)
    result = run.ends(130).result
    assert result["status"] == "interrupted" and "these results are incomplete" in run.out
    assert [(row["phase"], row["complete"]) for row in result["rows"]] == [
        ("startup", True), ("steady", False), ("overall", False)]
    assert rows(result)["overall"]["updates"] > 0


@pytest.mark.parametrize("victim, name", [("provider", "the provider"), ("hub", "hub 1")])
def test_a_process_that_is_killed_is_named(lab, victim, name):
    run = lab.start(f"market {SMALL} {PATIENT} --hub -steadyStateTime 1000")
    run.await_text(UPDATES_FLOW)
    os.kill(run.child(victim), signal.SIGKILL)
    assert run.ends(1, f"{name} was ended by SIGKILL").result["images"]["received"] == 500


@pytest.mark.parametrize("route", ["", "--hub"])
def test_an_item_past_the_open_limit_is_refused_by_name(lab, route):
    result = lab.run(f"market {SMALL} -openLimit 499 {route}", 1, "item ITEM500 was refused", "--open-limit").result
    assert result["status"] == "failed" and not rows(result)["startup"]["complete"]


@pytest.mark.parametrize("line, phrases", [
    (f"market {FILES} -itemCount 5000", ["items.xml", "5000"]),
    ("market -itemFile plain.xml -postingRate 10", ["plain.xml", 'post="true"']),
    ("market -msgFile bare.xml", ["bare.xml has no updateMsg for MarketPrice"]),
    ("market -msgFile bare.xml -updateRate 0 --by-order", ["no refreshMsg for MarketByOrder"]),
    ("market -msgFile bare.xml -updateRate 0 -postingRate 1", ["no postMsg"]),
    ("provider -msgFile bare.xml -updateRate 0 -genericMsgRate 1", ["no genMsg"]),
    ("consumer -msgFile broken.xml", ["broken.xml:2"]),
    ("market -itemCount 5 -commonItemCount 6", ["more than the 5 items"]),
    ("market -itemCount 2 --consumers 3", ["do not go round"]),
    ("market --consumers 100 -threads -1,-1", ["119 connections"]),
    ("market -postingLatencyRate 10", ["without --posting-rate"]),
    ("market --no-cache", ["without --hub"]),
    ("market --non-interactive --no-cache", ["needs the cache"]),
    ("market --history 1", ["can lose messages"]),
    ("market --transport raw-udp", ["reliable path"]),
    ("market --reliability best-effort", ["always reliable"]),
    ("market -updateRate 0,1k", ["cannot be tried"]),
    ("provider -updateRate 1k,2k", ["one rate"]),
    ("provider -itemCount 5", ["without --non-interactive"]),
    ("consumer -reactor", ["-reactor has no meaning", "use the default"]),
    ("hub --upstream localhost:x", ["--upstream", "'x'"]),
    ("market -summaryFile no/such/folder", ["cannot write"]),
])
def test_bad_input_is_refused_before_any_process_starts(lab, line, phrases):
    lab.write("plain.xml", '<itemList><item domain="MarketPrice" name="A"/></itemList>')
    lab.write("bare.xml", "<m><marketPriceMsgList><refreshMsg><dataBody><fieldList/></dataBody></refreshMsg>"
                          "</marketPriceMsgList></m>")
    lab.write("broken.xml", "<m>\n<other/></m>")
    assert not lab.run(line, 2, *phrases).paths["json"].exists()
