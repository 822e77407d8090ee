"""--preset: what each sets, that every end follows it, and that results, reports and comparisons say so."""
import json
import re

import pytest

from cyclones import VERSION
from harness import needs_namespaces, unsanitized
from settings import SWEEP, TESTS, chosen_by, document, traced_settings

TRACE = "<Tracing><Category>config</Category><OutputFile>trace.${CYCLONEDDS_PID}</OutputFile></Tracing>"
OF_TRANSPORT = {"shmem": {"SharedMemory/LogLevel": "off"}}


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("transport", ["udp", "multicast", "shmem", "tcp", "tls"])
def test_stock_changes_nothing_but_the_addressing_at_any_end(lab, test, transport):
    run = lab.run(f"{TESTS[test]} --transport {transport} --preset stock".replace("--publishers 2", ""))
    result, middleware = run.result, run.result["middleware"]
    assert (middleware["name"], middleware["preset"], middleware["not_applied"]) == ("cyclone", "stock", [])
    assert middleware["version"] == result["host"]["libraries"]["cyclonedds"]
    assert chosen_by(middleware, "ddsweep") == OF_TRANSPORT.get(transport, {}) and "links" not in middleware
    assert not any("middleware" in end for end in result["subscribers"] + result.get("processes", []))
    assert result["path"]["verified"] and not result["path"].get("batched")
    assert "  settings   stock Cyclone DDS" in run.out


@pytest.mark.parametrize("preset", ["stock", "tuned"])
@pytest.mark.parametrize("test", TESTS)
def test_a_result_names_exactly_the_settings_that_cyclone_says_it_was_given(lab, test, preset):
    lab.write("trace.xml", document(TRACE))
    middleware = lab.run(f"{TESTS[test]} --preset {preset} --cyclone-config trace.xml").result["middleware"]
    traces = [traced_settings(path.read_text()) for path in lab.folder.glob("trace.[0-9]*")]
    assert len(traces) == (3 if test == "market" else 2)
    # Cyclone takes a list's element, and the attributes of one that has text, for given as a whole.
    named = {re.sub(r"\[.*", "", name) for name in middleware["settings"]}
    if VERSION not in ("0.10.2", "0.10.3"):  # later ones apply this deprecated setting, but do not trace it
        named.discard("Internal/WriteBatch")
    for trace in traces:
        assert {re.sub(r"\[.*", "", name) for name in trace} == named
    assert ("Internal/HeartbeatInterval" in named) == (preset == "tuned")


def test_tuned_is_the_default_and_says_so(lab):
    run = lab.run(f"latency {SWEEP} --reliability both")
    middleware = run.result["middleware"]
    assert (middleware["preset"], run.result["config"]["preset"]) == ("tuned", "tuned")
    assert chosen_by(middleware, "user") == {}
    assert middleware["settings"]["Internal/HeartbeatInterval"] == {"value": "10ms", "from": "ddsweep"}
    assert middleware["links"] == [
        {"reliability": "reliable", "max_size_bytes": 8192, "settings": {"General/FragmentSize": None}}]
    assert re.search(r"settings   tuned Cyclone DDS [\d.]+, with \d+ settings of ddsweep's.*--preset stock", run.out)


def test_an_option_sets_what_it_names_and_no_more_under_stock(lab):
    middleware = lab.run(f"{TESTS['throughput']} --preset stock --recv-buf-size 200K --high-water-mark 4000").result[
        "middleware"]
    assert chosen_by(middleware, "user") == {"Internal/SocketReceiveBufferSize[@max]": "204800B",
                                             "General/MaxMessageSize": "4000B"}
    assert chosen_by(middleware, "ddsweep") == {}


@unsanitized  # LeakSanitizer cannot run under strace
@pytest.mark.parametrize("options, no_delay", [("--preset stock", False), ("--preset tuned", True)])
def test_stock_tcp_keeps_nagles_algorithm_at_both_ends(lab, options, no_delay):
    lab.run(f"latency --transport tcp {options} --sizes 16 --num-iter 5 --timeout 60",
            wrapper=["strace", "-f", "-o", "calls", "-e", "trace=setsockopt"])
    asked = re.findall(r"TCP_NODELAY, \[(\d)\]", (lab.folder / "calls").read_text())
    assert len(asked) >= 2 and set(asked) == {str(int(no_delay))}


@needs_namespaces
def test_stock_repairs_a_lost_ping_on_cyclones_own_heartbeat(lab):
    host = lab.alone()
    host.rules("input", "udp dport 29531 udp length > 700 numgen inc mod 10 == 5 drop")
    row, = host.run("latency --preset stock --reliable --sizes 700 --num-iter 40 --timeout 60").result["rows"]
    assert row["round_trip_ns"]["max"] > 15e6  # Cyclone schedules no heartbeat sooner than 20 ms ahead


@pytest.mark.parametrize("preset", ["stock", "tuned"])
def test_spinning_works_and_is_said_to_be_ddsweeps_own(lab, preset):
    run = lab.run(f"latency --preset {preset} --wait spin --sizes 16 --num-iter 1500")
    assert "spin: ddsweep's own polling" in run.out and "did not take effect" not in run.err


def test_a_transport_without_cyclone_has_no_settings(lab):
    run = lab.run(f"latency {SWEEP} --transport raw-udp --preset stock --wait spin", 0, "--preset has no effect")
    assert run.result["middleware"] is None and "settings" not in run.out and "Cyclone's" not in run.out


def test_a_subscriber_follows_the_preset_unless_it_has_settings_of_its_own(lab):
    lab.write("own.xml", document("<Internal><NackDelay>20ms</NackDelay></Internal>"))
    subscribers = [lab.start(f"subscriber {options} --timeout 60") for options in (
        "--noecho", "--cookie 2 --noecho --preset tuned", "--cookie 3 --cyclone-config own.xml")]
    run = lab.run(f"publisher --subscribers 3 --preset stock {SWEEP} --markdown r.md", 0, "the ends' settings differ")
    follower, tuned, own = run.result["subscribers"]
    assert "middleware" not in follower and tuned["middleware"]["preset"] == "tuned"
    assert (own["middleware"]["preset"], chosen_by(own["middleware"], "user")) == (
        "stock", {"Internal/NackDelay": "20ms"})
    assert "subscriber 3 differs: stock" in run.out and "subscriber 3 differs" in (lab.folder / "r.md").read_text()
    for subscriber in subscribers:
        subscriber.ends()


@pytest.mark.parametrize("line", ["market --hub --item-count 50 --update-rate 1k --steady-state-time 0.1",
                                  "throughput --persist source --msg-rate 1k --msg-count 50"])
def test_what_the_preset_chooses_for_a_role_is_no_cause_for_a_warning(lab, line):
    assert "settings differ" not in lab.run(f"{line} --timeout 60").err


@pytest.mark.parametrize("options, preset, differing", [("", "stock", []), ("--preset tuned", "tuned", ["provider"])])
def test_a_consumer_follows_its_providers_preset_or_says_that_they_differ(lab, options, preset, differing):
    lab.start("provider --preset stock --update-rate 1k --timeout 60")
    result = lab.run(f"consumer {options} --item-count 50 --steady-state-time 0.1 --timeout 60").result
    assert result["middleware"]["preset"] == result["config"]["preset"] == preset
    assert [each["role"] for each in result["processes"] if "middleware" in each] == differing


def test_compare_lists_what_was_edited_in_the_file_and_reports_show_it(lab):
    for name, inside in (("a", "<Internal><NackDelay>20ms</NackDelay></Internal>"),
                         ("b", "<Internal><NackDelay>30ms</NackDelay><AckDelay>1ms</AckDelay></Internal>"
                               "<Discovery><Tag>&lt;b&gt;mine</Tag></Discovery>")):
        lab.write("robot.xml", document(inside))
        lab.run(f"latency {SWEEP} --cyclone-config robot.xml --repeat 2 --json {name}.json")
    assert json.loads(lab.run("compare a.json b.json --json -").out)["differences"] == [
        {"what": "Internal/NackDelay", "base": "20ms", "new": "30ms"},
        {"what": "Internal/AckDelay", "base": None, "new": "1ms"}]
    assert re.search(r"Internal/NackDelay +20ms  ->  30ms", lab.run("compare a.json b.json").out)
    assert "configurations are the same" in lab.run("compare a.json a.json").out
    page = lab.run("report a.json b.json --html -").out
    assert [text for text in ("Internal/NackDelay", "20ms", "30ms", "not applied", "&#60;b&#62;mine")
            if text not in page] == []


def test_a_qos_policy_that_is_not_applied_is_listed_beside_the_settings(lab):
    lab.write("q.xml", "<qos_profile name='P'><datawriter_qos>\n<batch/></datawriter_qos></qos_profile>")
    entry, = lab.run(f"latency {SWEEP} --qos-file q.xml").result["middleware"]["not_applied"]
    assert "batch" in entry["setting"] and entry["where"] == "q.xml:2"
