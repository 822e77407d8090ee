"""`provider`, `consumer` and `hub`, started one by one: the ETA PerfTools' scenarios, late consumers, and faults."""
import contextlib
import csv
import re
import signal
import socket

import pytest

from harness import COUNTING_ALLOCATIONS, PATIENCE, ROOT, needs_namespaces, shifted_clock, unsanitized
from market import FILES, PATIENT, UPDATES_FLOW, check_market, roles, rows, stop

BRIEF = "-steadyStateTime 1 --timeout 60"
FEW = "-itemCount 200"
PORT_TAKEN = "was cut off: it has gone, and another process has its port"


def columns(path):
    lines = list(csv.reader(open(path), skipinitialspace=True))
    assert all(len(line) == len(lines[0]) for line in lines)
    return {name: [line[i] for line in lines[1:]] for i, name in enumerate(lines[0])}


def test_scenario_direct_connect_with_the_defaults_and_their_files(lab):
    consumer, provider = lab.start(f"consumer {BRIEF}"), lab.start("provider")
    overall = check_market(consumer.ends().result, 100000)["overall"]
    totals, config = stop(provider), provider.result["config"]
    assert (totals["requests"], totals["images"]) == (100000, 100000) and totals["updates"] >= overall["updates"]
    assert [config[key] for key in ("port", "update_rate", "latency_update_rate", "tick_rate", "run_time", "open_limit")
            ] == [14002, 100000, 10, 1000, 360e9, 1000000]
    assert consumer.result["service"] == {"name": "DIRECT_FEED", "id": 1}

    assert sum(map(int, columns(lab.folder / "ConsStats1.csv")["Images"])) == 100000
    statistics = columns(lab.folder / "ProvStats1.csv")
    assert list(statistics) == ["UTC", "Requests received", "Images sent", "Updates sent", "Posts reflected",
                                "CPU usage (%)", "Memory(MB)"]
    assert sum(map(int, statistics["Images sent"])) == 100000
    summary = (lab.folder / "ConsSummary.out").read_text()
    assert re.findall(r"^(\w.*) Statistics:", summary, re.M) == ["Startup State", "Steady State", "Overall", "Test"]
    assert f"Refreshes received: 100000\n  Updates received: {overall['updates']}\n" in summary
    assert "Image requests received: 100000" in (lab.folder / "ProvSummary.out").read_text()


@needs_namespaces
@pytest.mark.parametrize("cache", ["on", "off"])
def test_scenario_interactive_provider_through_a_distributor_and_an_edge_server(lab, cache):
    tools, source, edge = lab.hosts(3)
    provider = tools.start("provider -if eth0 -p 17008 -serviceName TEST_FEED -serviceId 7 -updateRate 10k")
    hubs = [source.start(f"hub -if eth0 --upstream {tools.address}:17008 --cache {cache} --transport raw-tcp"),
            edge.start(f"hub -if eth0 --upstream {source.address} --cache {cache}")]
    result = tools.run(f"consumer -h {edge.address} -p 14002 -serviceName TEST_FEED -itemCount 5k --verify "
                       + BRIEF).result
    assert check_market(result, 5000)["overall"]["latency_ns"]["count"] > 0
    assert (roles(result), result["service"]["id"]) == (["provider", "hub", "hub", "consumer"], 7)
    stop(provider)
    for hub in hubs:
        hub.ends(1, "interrupted by SIGINT")


@needs_namespaces
@pytest.mark.parametrize("provides, consumes", [
    ("", ""), ("-updateRate 0 -latencyUpdateRate 0", "-postingRate 10000 -postingLatencyRate 10")])
def test_scenarios_non_interactive_provider_and_posting(lab, provides, consumes):
    tools, source, edge = lab.hosts(3)
    source.start("hub -if eth0")
    edge.start(f"hub -if eth0 --upstream {source.address}")
    provider = tools.start(f"provider --non-interactive -h {source.address} -p 14003 -serviceName TEST_FEED "
                           f"-itemCount 5k {provides}")
    result = tools.run(f"consumer -h {edge.address} -p 14002 -serviceName TEST_FEED -itemCount 5k --verify {consumes} "
                       f"{BRIEF} -latencyFile L").result
    overall = check_market(result, 5000)["overall"]
    assert (overall["updates"] > 0, overall["post_latency_ns"]["count"] > 0) == (not consumes, bool(consumes))
    assert set(columns(lab.folder / "L1.csv")["Message type"]) == {"Pst" if consumes else "Upd"}
    totals = stop(provider)
    assert (totals["requests"], totals["images"], totals["posts"]) == (0, 5000, 0)
    assert "Images sent: 5000" in (lab.folder / "NIProvSummary.out").read_text()


@pytest.mark.parametrize("cache, requests", [("on", 200), ("off", 400)])
@pytest.mark.parametrize("domain", ["", "--by-order"])
def test_a_late_consumer_gets_the_current_state_and_only_a_cache_spares_the_provider(lab, cache, requests, domain):
    provider = lab.start("provider -p 17008 -updateRate 5k")
    lab.start(f"hub --upstream :17008 --cache {cache}")
    first = lab.start(f"consumer {FEW} {domain} {PATIENT} --verify -statsFile A")
    first.await_text(UPDATES_FLOW + r"(.*\n){3}")
    assert check_market(lab.run(f"consumer {FEW} {domain} {BRIEF} --verify").result, 200)["steady"]["updates"] > 0
    totals = stop(provider)
    assert (totals["requests"], totals["images"]) == (requests, requests)


def test_a_late_consumer_sees_posts_in_the_cache_of_a_provider_with_several_connections(lab):
    lab.start("hub")
    lab.start(f"provider --non-interactive {FEW} -threads -1,-1 -updateRate 1k")
    for options in ("-postingRate 1k", ""):
        steady = check_market(lab.run(f"consumer {FEW} {BRIEF} --verify {options}").result, 200)["steady"]
        assert steady["offered_rate"] == 2000 and steady["updates"] > 0


def test_a_hub_closes_what_nobody_takes_and_gives_back_the_providers_rate(lab):
    lab.start("provider -p 17008 -updateRate 3k")
    lab.start("hub --upstream :17008")
    assert rows(lab.run(f"consumer -itemCount 5k {BRIEF} -updateRate 1k").result)["steady"]["offered_rate"] == 1000
    steady = check_market(lab.run(f"consumer {FEW} {BRIEF} --verify").result, 200)["steady"]
    assert steady["offered_rate"] == 3000 and steady["updates"] == steady["sent"] > 0


def test_a_test_leaves_alone_the_hubs_that_are_not_on_its_path(lab):
    lab.start("provider -p 17008 -updateRate 1k")
    lab.start("hub --upstream :17008")
    other = lab.start(f"consumer {FEW} {PATIENT} -statsFile A")
    other.await_text(UPDATES_FLOW)
    result = lab.run(f"consumer -p 17008 {FEW} {BRIEF} -updateRate 3k").result
    assert (roles(result), rows(result)["steady"]["offered_rate"]) == (["provider", "consumer"], 3000)
    assert rows(lab.run(f"consumer {FEW} {BRIEF}").result)["steady"]["offered_rate"] == 1000


def test_a_window_in_which_another_consumer_set_the_rate_has_no_verdict(lab):
    lab.start("provider -p 17008 -updateRate 1k")
    lab.start("hub --upstream :17008")
    steering = lab.start(f"consumer {FEW} --timeout 60 -steadyStateTime 0.3 -statsFile A -updateRate "
                         + ",".join(["2k"] * 128))
    steering.await_text("^steady")
    run = lab.run(f"consumer {FEW} {BRIEF} -steadyStateTime 5", 0, "changed the provider's rate")
    steady = rows(run.result)["steady"]
    assert (steady["sustained"], steady["offered_rate"]) == (False, None)


def test_a_stopped_consumer_does_not_keep_a_new_one_out(lab):
    lab.start("provider -p 17008 -updateRate 20k --timeout 600 -writeStatsInterval 100ms")
    hub = lab.start("hub --upstream :17008 --timeout 600 -writeStatsInterval 100ms")
    stopped = lab.start(f"consumer {FEW} {PATIENT} -statsFile A")
    stopped.await_text(UPDATES_FLOW)
    stopped.signal(signal.SIGSTOP)
    hub.await_text(UPDATES_FLOW + r".*\n +[\d.]+ +0 +0 ")
    check_market(lab.run(f"consumer {FEW} {BRIEF} --verify").result, 200)


@contextlib.contextmanager
def first_ports_in_use():
    """A caller that starts meanwhile has other ports than one that starts later."""
    with socket.socket(type=socket.SOCK_DGRAM) as control, socket.socket(type=socket.SOCK_DGRAM) as link:
        control.bind(("127.0.0.1", 6100))
        link.bind(("127.0.0.1", 6102))
        yield


@needs_namespaces
@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
@pytest.mark.parametrize("transport", ["udp", "tcp", "raw-tcp", "websocket", "iceoryx", "ring"])
def test_a_consumer_that_has_gone_casts_no_doubt_on_the_path_of_the_next(lab, transport, blow):
    provider = lab.start(f"provider --transport {transport} -updateRate 20k --timeout 600")
    with first_ports_in_use():
        first = lab.start(f"consumer {FEW} {PATIENT} -statsFile A")
        first.await_text(UPDATES_FLOW)
    provider.signal(signal.SIGSTOP)  # so that it writes to a closed link before it hears of that
    first.signal(blow)
    first.popen.wait(PATIENCE)
    provider.signal(signal.SIGCONT)
    check_market(lab.run(f"consumer {FEW} {BRIEF}").result, 200)
    stop(provider)
    assert PORT_TAKEN not in provider.err


@needs_namespaces
@pytest.mark.parametrize("role, transport", [("provider", "udp"), ("provider", "tcp"), ("hub", "udp")])
def test_a_dead_consumer_is_dropped_when_the_next_has_its_port(lab, role, transport):
    if role == "hub":
        lab.start("provider -p 17008 -updateRate 100")
    options = "--upstream :17008" if role == "hub" else "-updateRate 100"
    server = lab.start(f"{role} {options} --transport {transport} --timeout 600")
    first = lab.start(f"consumer {FEW} {PATIENT} -statsFile A")
    first.await_text(UPDATES_FLOW)
    first.signal(signal.SIGKILL)
    first.popen.wait(PATIENCE)
    check_market(lab.run(f"consumer {FEW} {BRIEF} --verify").result, 200)
    assert PORT_TAKEN in server.err


@needs_namespaces
@pytest.mark.parametrize("transport", ["udp", "tcp"])
@pytest.mark.parametrize("blow, phrase", [(signal.SIGKILL, PORT_TAKEN), (signal.SIGSTOP, "taken over its items")])
def test_a_provider_that_is_restarted_at_once_takes_its_items_back(lab, transport, blow, phrase):
    hub = lab.start(f"hub --transport {transport} --timeout 600")
    line = f"provider --non-interactive {FEW} -updateRate 1k {PATIENT}"
    first = lab.start(line)
    first.await_text(UPDATES_FLOW)
    first.signal(blow)
    if blow == signal.SIGKILL:
        first.popen.wait(PATIENCE)  # until then its port is not free
    lab.start(line)
    hub.await_text(phrase)
    assert check_market(lab.run(f"consumer {FEW} {BRIEF} --verify").result, 200)["steady"]["offered_rate"] == 1000


def test_a_slow_consumer_is_cut_off_and_told_why_while_the_rest_go_on(lab):
    lab.start("provider -p 17008 -updateRate 20k --timeout 600")
    hub = lab.start("hub --upstream :17008 --max-backlog 2M --timeout 600")
    slow, other = (lab.start(f"consumer {FEW} {PATIENT} --timeout 600 --verify -statsFile {name}") for name in "AB")
    for consumer in (slow, other):
        consumer.await_text(UPDATES_FLOW)
    slow.signal(signal.SIGSTOP)
    hub.await_text("was cut off: it is too slow")  # which only updates that went on flowing can have caused
    other.await_more(UPDATES_FLOW, 2)
    slow.signal(signal.SIGCONT)
    slow.ends(1, "was cut off: it is too slow: over 2 MiB", "--max-backlog")
    other.signal(signal.SIGINT)
    assert rows(other.ends(130).result)["overall"]["lost"] == 0


@pytest.mark.parametrize("how, phrase", [(signal.SIGKILL, "has been silent for 3 s"), (signal.SIGTERM, "SIGTERM")])
@pytest.mark.parametrize("route", ["direct", "hub", "non-interactive"])
def test_when_a_provider_goes_its_consumers_are_told(lab, route, how, phrase):
    interactive = {"direct": "provider", "hub": "provider -p 17008"}
    provider = lab.start(interactive.get(route, f"provider --non-interactive {FEW}")
                         + " -updateRate 1k")
    hub = route != "direct" and lab.start("hub --timeout 3" + " --upstream :17008" * (route == "hub"))
    consumer = lab.start(f"consumer {FEW} {PATIENT}" + " --timeout 3" * (not hub))
    consumer.await_text(UPDATES_FLOW)
    provider.signal(how)
    result = consumer.ends(1, "the provider on", phrase).result
    assert result["status"] == "failed" and rows(result)["overall"]["updates"] > 0
    if route == "non-interactive":  # the hub stays, for the next provider
        lab.start(f"provider --non-interactive {FEW} -updateRate 1k")
        check_market(lab.run(f"consumer {FEW} {BRIEF} --verify").result, 200)


def test_a_provider_ends_after_its_run_time_and_its_hub_with_it(lab):
    hub = lab.start("hub --upstream :17008")
    assert lab.run("provider -p 17008 -runTime 5").result["status"] == "ok"
    assert hub.ends().result["status"] == "ok"


def test_verifying_fails_on_another_message_file(lab):
    text = (ROOT / "examples/messages.xml").read_text()
    at = text.index("<updateMsg")
    lab.write("other.xml", text[:at] + re.sub(r'(REAL" data=")[\d.]+', r"\g<1>7.125", text[at:], count=1))
    lab.start("provider -msgFile other.xml -updateRate 1k")
    lab.run(f"consumer {FILES} --verify --timeout 60", 1, "--verify: an update of", "is 7.125, and the templates have")


def test_what_cannot_meet_says_why(lab):
    lab.run("consumer --timeout 0.5", 1, "no provider or hub answered at 127.0.0.1, port 14002", "ddsweep provider")
    lab.start("hub -p 15000")
    lab.start("hub -p 16000 --no-cache").await_text("waiting")
    lab.start("provider -serviceName OTHER").await_text("waiting")
    lab.run("provider", 1, "port 14002 is taken")
    lab.run("consumer", 1, "offers the service OTHER, and not DIRECT_FEED")
    lab.run("consumer --transport ring", 1, "disagree on the transport")
    lab.run("provider --non-interactive -p 14002", 1, "a provider has called another")
    lab.run("provider --non-interactive -p 16000", 1, "needs a hub with a cache")
    lab.run("consumer -p 15000 --timeout 3", 1, "has had no provider of DIRECT_FEED")
    lab.start("provider --non-interactive -p 15001 -itemCount 10 -updateRate 10").await_text("took the login")
    lab.run("consumer -p 15000 -itemCount 11 --timeout 3", 1, "10 of 11 images came")


@needs_namespaces
def test_without_a_shared_clock_only_round_trips_are_timed(lab):
    lab.start("provider -updateRate 1k -latencyUpdateRate max", wrapper=shifted_clock())
    run = lab.run(f"consumer {FEW} {BRIEF} -postingRate 100 -postingLatencyRate max", 0, "do not share a clock")
    overall = check_market(run.result, 200)["overall"]
    assert overall["updates"] > 0 == overall["latency_ns"]["count"] < overall["post_latency_ns"]["count"]


@unsanitized
def test_updates_allocate_nothing_in_any_role(lab):
    def run(rate):
        ends = [lab.start(line, wrapper=COUNTING_ALLOCATIONS) for line in (
            f"provider -p 17008 -updateRate {rate} --transport ring", "hub --upstream :17008 --transport ring",
            f"consumer {FEW} {BRIEF} --by-order --verify")]
        updates = rows(ends[2].ends().result)["overall"]["updates"]
        stop(ends[0])
        return updates, sum(int(re.search(r"allocations: \d+ (\d+)", end.ends(end.popen.wait()).err)[1])
                            for end in ends)
    (few, allocations), (many, more) = run("2k"), run("100k")
    assert many - few > 20000 and 0 < more < allocations + 200
