"""A QoS profile means what it means to the user's own application."""
import json
import os

import pytest

from cyclones import FROM_11
from harness import check_complete, needs_namespaces
from test_released import served_by_protocol_2

SHORT = "latency --sizes 64 --num-iter 50"
STRICT = "BuiltinQosLib::Generic.StrictReliable"
SNIPPET = "BuiltinQosSnippetLib::QosPolicy"
MIXED = "best-effort (writer: reliable)"
FAST_DURABILITY = "durability transient-local (reader: volatile)"


def kind(policy, value):
    return f"<{policy}><kind>{value}</kind></{policy}>"


def depth(value):
    return f"<history><depth>{value}</depth></history>"


RELIABLE, BEST_EFFORT = kind("reliability", "RELIABLE"), kind("reliability", "BEST_EFFORT")
EXCLUSIVE = kind("ownership", "EXCLUSIVE")


def writer(policies, attributes=""):
    return f"<datawriter_qos {attributes}>{policies}</datawriter_qos>"


def reader(policies, attributes=""):
    return f"<datareader_qos {attributes}>{policies}</datareader_qos>"


def both(policies, attributes=""):
    return writer(policies, attributes) + reader(policies, attributes)


def composed(*names):
    return "<base_name>" + "".join(f"<element>{name}</element>" for name in names) + "</base_name>"


def profile(name, body="", base=None):
    return f"<qos_profile name='{name}'" + (f" base_name='{base}'" if base else "") + f">{body}</qos_profile>\n"


def library(*profiles, name="L"):
    return f"<dds><qos_library name='{name}'>\n{''.join(profiles)}</qos_library></dds>"


def fast(element, name, qos="", topic="", default=False):
    return (f"<{element} profile_name='{name}' is_default_profile='{str(default).lower()}'>"
            f"<topic>{topic}</topic><qos>{qos}</qos></{element}>\n")


def fast_depth(value):
    return f"<historyQos><kind>KEEP_LAST</kind><depth>{value}</depth></historyQos>"


def fast_file(*profiles):
    return f"<dds xmlns='http://www.eprosima.com'><profiles>\n{''.join(profiles)}</profiles></dds>"


def inspected(lab, text, options="", **more):
    lab.write("q.xml", text)
    return json.loads(lab.run(f"inspect q.xml {options}", **more).out)


SURE = profile("Sure", both(RELIABLE + depth(7)))
OWNED = profile("Owned", both(EXCLUSIVE + depth(3)))
BY_TOPIC = profile("ByTopic", both(RELIABLE + depth(2)) + both(RELIABLE + depth(5), "topic_filter='Cam*'"))
MEANINGS = {
    "later elements win": (profile("P", composed("Sure", "L::Owned")), "reliable, keep-last 3, ownership exclusive"),
    "elements go over the attribute": (profile("P", composed("Sure"), "Owned"),
                                       "reliable, keep-last 7, ownership exclusive"),
    "own policies go over elements": (profile("P", both(depth(9)) + composed("Sure")), "reliable, keep-last 9"),
    "an entity composes": (profile("P", both(composed("Owned")), "Sure"), "reliable, keep-last 3, ownership exclusive"),
    "an entity's base replaces the profile's": (profile("P", both("", "base_name='Sure'"), "Owned"),
                                                "reliable, keep-last 7"),
    "named entities": (writer(depth(4), "name='W'") + profile("Q", reader(RELIABLE, "name='R'"))
                       + profile("P", writer("", "base_name='W'") + reader("", "base_name='L::Q::R'")),
                       "reliable, keep-last 4 (reader: keep-last 1)"),
    "snippets": (profile("P", composed("Owned", f"{SNIPPET}.Reliability.Reliable", f"{SNIPPET}.History.KeepAll")),
                 "reliable, keep-all, ownership exclusive"),
    "a built-in profile resets": (profile("P", composed("Owned", "BuiltinQosLibExp::Generic.BestEffort")),
                                  "best-effort, keep-last 100"),
    "a pattern": (profile("P", "", "BuiltinQosLib::Pattern.Streaming"),
                  "best-effort, keep-last 100, deadline 4 s (reader: 10 s)"),
    "nothing stated": (profile("P"), f"{MIXED}, keep-last 1"),
    "no history": (profile("P", both(RELIABLE)), "reliable, keep-last 1"),
    "keep-all with no depth": (profile("P", both("<history><kind>KEEP_ALL</kind><depth>0</depth></history>")),
                               f"{MIXED}, keep-all"),
    "short names": (profile("P", f"<reader_qos>{RELIABLE}</reader_qos>"), "reliable, keep-last 1"),
    "the first of two": (profile("P", both(RELIABLE + depth(2)) + both(EXCLUSIVE)), "reliable, keep-last 2"),
    "another topic's filter": (profile("P", "", "ByTopic"), "reliable, keep-last 2"),
    "a filter for every topic": (profile("P", both(EXCLUSIVE) + both(RELIABLE + depth("0x10"), "topic_filter='*'")),
                                 "reliable, keep-last 16"),
    "an unknown base elsewhere": (profile("Q", "", "Gone") + profile("P", "<participant_qos base_name='Gone'/>"
                                  + writer("", "topic_filter='x' base_name='Gone'"), "Sure"), "reliable, keep-last 7"),
}


@pytest.mark.parametrize("case", MEANINGS)
def test_a_dds_xml_profile_has_its_meaning(lab, case):
    text, summary = MEANINGS[case]
    shown = inspected(lab, library(text, SURE, OWNED, BY_TOPIC), "--qos-profile P")
    assert [each["summary"] for each in shown["profiles"]] == [summary]


def test_a_topic_selects_among_filters(lab):
    text = library(BY_TOPIC, profile("P", "", "ByTopic"))
    assert "--qos-topic" in inspected(lab, text, "--qos-profile P")["warnings"][0]
    camera = inspected(lab, text, "--qos-profile P --qos-topic Camera")
    assert (camera["profiles"][0]["summary"], camera["warnings"]) == ("reliable, keep-last 5", [])
    assert "matches 'Lidar'" in inspected(lab, text, "--qos-profile P --qos-topic Lidar")["warnings"][0]


def test_the_environment_goes_before_a_variable_of_the_file(lab):
    text = library(profile("P", both(RELIABLE + depth("$(QOS_DEPTH)")))).replace(
        "<dds>", "<dds><configuration_variables><value><element><name>QOS_DEPTH</name><value>4</value></element>"
                 "</value></configuration_variables>")
    assert inspected(lab, text)["profiles"][0]["summary"] == "reliable, keep-last 4"
    assert inspected(lab, text, env={**os.environ, "QOS_DEPTH": "6"})["profiles"][0]["summary"].endswith("last 6")


def test_inspect_shows_the_other_profiles_beside_one_that_lacks_its_base(lab):
    sure, orphan = inspected(lab, library(SURE, profile("P", "", "Gone")))["profiles"]
    assert sure["summary"] == "reliable, keep-last 7"
    assert orphan["error"].startswith("q.xml:3: base_name: no profile is named 'Gone'")


def test_what_is_not_applied_is_listed_with_its_reason(lab):
    text = library(profile("P", writer("\n<histroy/><reliability><max_blocking_time/></reliability>")
                           + "\n<publisher_qos><partition/></publisher_qos>", STRICT))
    listed = {each["setting"]: each for each in inspected(lab, text)["profiles"][0]["not_applied"]}
    assert set(listed) == {STRICT, "publisher_qos/partition", "datawriter_qos/histroy",
                           "datawriter_qos/reliability/max_blocking_time"}
    assert listed["datawriter_qos/histroy"] == {"setting": "datawriter_qos/histroy", "where": "q.xml:3",
                                                "why": "DDS has no such policy; did you mean <history>?"}


def test_a_composition_that_connext_reads_otherwise_is_pointed_out(lab):
    shown = inspected(lab, library(profile("P", reader(composed(f"{SNIPPET}.History.KeepLast_1")), STRICT)))
    assert any(warning.startswith("q.xml:2: this <base_name>") for warning in shown["warnings"])


@pytest.mark.parametrize("name, summary", [
    ("default", "reliable, keep-last 10"), ("sensor_data", "best-effort, keep-last 5"),
    ("services_default", "reliable, keep-last 10"), ("parameters", "reliable, keep-last 1000"),
    ("parameter_events", "reliable, keep-last 1000"), ("system_default", "reliable, keep-last 1"),
    ("best_available", "reliable, keep-last 10, durability transient-local"),
    ("action_status_default", "reliable, keep-last 1, durability transient-local"),
    ("rosout_default", "reliable, keep-last 1000, durability transient-local, lifespan 10 s")])
def test_ros_2_profiles_need_no_file(lab, name, summary):
    assert json.loads(lab.run(f"inspect --qos-profile ros2::{name}").out)["profiles"][0]["summary"] == summary


def test_a_file_goes_before_a_built_in_profile_of_the_same_name(lab):
    shown = inspected(lab, library(profile("default", both(RELIABLE + depth(3))), name="ros2"))
    assert shown["profiles"][0]["summary"] == "reliable, keep-last 3"


BUDGET = "<latencyBudget><duration><sec>1</sec></duration></latencyBudget>"
NO_LIMIT = "<resourceLimitsQos><max_samples>0</max_samples></resourceLimitsQos>"
FAST = fast_file(fast("data_writer", "w", "", fast_depth(7) + NO_LIMIT, default=True),
                 fast("data_reader", "r", RELIABLE + BUDGET, fast_depth(7), default=True),
                 fast("publisher", "/scan", BEST_EFFORT + kind("durability", "VOLATILE"), fast_depth(2)),
                 fast("subscriber", "/scan", "", fast_depth(2)), fast("subscriber", "lazy"))


@pytest.mark.parametrize("name, summary", [
    ("w", f"reliable, keep-last 7, {FAST_DURABILITY}, latency_budget 0 ns (reader: 1 s)"),
    ("/scan", "best-effort, keep-last 2"),
    ("lazy", f"{MIXED}, keep-last 7 (reader: keep-last 1), {FAST_DURABILITY}"),
    ("/scan,lazy", "best-effort, keep-last 2 (reader: keep-last 1)"),
    ("ros2::sensor_data", "best-effort, keep-last 5, latency_budget 0 ns (reader: 1 s)"),
    ("ros2::system_default", f"reliable, keep-last 7, {FAST_DURABILITY}, latency_budget 0 ns (reader: 1 s)")])
def test_a_fast_dds_profile_has_its_meaning(lab, name, summary):
    assert inspected(lab, FAST, f"--qos-profile {name}")["profiles"][0]["summary"] == summary


def test_a_fast_dds_file_without_endpoints_says_that_it_gives_the_defaults(lab):
    shown = inspected(lab, "<profiles><participant profile_name='p'><rtps/></participant></profiles>")
    assert shown["profiles"][0]["summary"] == f"{MIXED}, keep-last 1, {FAST_DURABILITY}"
    assert [each["setting"] for each in shown["profiles"][0]["not_applied"]] == ["participant"]
    assert "the writer has no profile" in shown["warnings"][0]


LIMITED = "<resource_limits><max_instances>2</max_instances></resource_limits>"
REFUSALS = [
    (library(profile("P", writer(BEST_EFFORT) + reader(RELIABLE))), "latency", ["q.xml", "would never match"]),
    (library(profile("P", "\n" + composed("Gone"))), "latency", ["q.xml:3: base_name: no profile", "--qos-file"]),
    (library(profile("P", "<topic_qos base_name='Gone'/>")), "inspect", ["no profile is named 'Gone'"]),
    (library(profile("P", "", STRICT + "x")), "latency", [f"the nearest that ddsweep knows is {STRICT};"]),
    (library(profile("P", composed("P"))), "latency", ["circle"]),
    (library(profile("P", "<base_name>Sure</base_name>")), "latency", ["inside an <element>"]),
    (library(profile("P", both(depth("$(QOS_UNSET)")))), "latency", ["q.xml:2: the variable QOS_UNSET has no value"]),
    (library(SURE), "latency --qos-file sure.xml --qos-profile Sure", ["defined twice, at sure.xml:2 and q.xml:2"]),
    (library(profile("P", both(LIMITED))), "throughput --instances 3", ["3 instances", "max_instances, 2"]),
    (library(profile("P")), "market", ["always reliable", "give --reliable"]),
    (library(OWNED), "latency --qos-file sure.xml --json sure.xml --qos-profile Sure", ["would overwrite"]),
    (FAST, "latency --transport shmem --zero-copy", ["--zero-copy would copy"]),
    (FAST, "latency --qos-file sure.xml", ["give files of one kind"]),
    (FAST, "latency --qos-profile w,x", ["no reader profile is named 'x'", "for the reader: r, /scan, lazy"]),
    (FAST, "latency --qos-profile ros2::sensors", ["sensor_data"]),
    (FAST, "latency --qos-topic /scan", ["--qos-profile"]),
    (fast_file(fast("publisher", "a"), fast("publisher", "b")), "latency", ["several writer profiles"]),
    (fast_file(fast("publisher", "a", depth(3))), "latency", ["q.xml:2: Fast DDS has no <history>"]),
    ("<CycloneDDS/>", "latency", ["give it to --cyclone-config"]),
]


@pytest.mark.parametrize("text, command, phrases", REFUSALS, ids=[each[2][-1] for each in REFUSALS])
def test_what_cannot_run_is_refused_with_the_cause(lab, text, command, phrases):
    lab.write("q.xml", text)
    lab.write("sure.xml", library(SURE))
    lab.run(f"{command} --qos-file q.xml", 2, *phrases)


def summaries(result):
    return [each["summary"] for each in result["qos"]]


def test_a_base_may_be_in_another_file_in_every_repetition(lab):
    lab.write("mine.xml", library(profile("Mine", "", "L::Sure"), name="Own"))
    lab.write("sure.xml", library(SURE))
    result = lab.run(f"{SHORT} --qos-file mine.xml --qos-file sure.xml --qos-profile Mine --repeat 2").result
    assert (result["status"], summaries(result)) == ("ok", ["reliable, keep-last 7"])
    assert result["config"]["qos_file"] == ["mine.xml", "sure.xml"]
    assert "--qos-file mine.xml --qos-file sure.xml" in str(result["command"])


def test_a_plan_takes_several_files_and_notices_a_change_in_any(lab):
    lab.write("mine.xml", library(profile("Mine", "", "L::Sure"), name="Own"))
    lab.write("plan.xml", """<plan><option name="qos-file" value="replaced.xml"/><test command="latency">
        <option name="sizes" value="64"/><option name="num-iter" value="50"/><option name="qos-profile" value="Mine"/>
        <option name="qos-file" value="sure.xml"/><option name="qos-file" value="mine.xml"/></test></plan>""")
    for count in (7, 8):
        lab.write("sure.xml", library(profile("Sure", both(RELIABLE + depth(count)))))
        lab.run("run plan.xml")
        saved = [json.loads(path.read_text()) for path in lab.folder.glob("*/**/*.json")]
        assert [f"reliable, keep-last {count}"] in [summaries(each) for each in saved if "qos" in each]


@pytest.mark.parametrize("transport", ["udp", "shmem"])
def test_a_reliable_writer_runs_with_a_best_effort_reader_and_is_labelled_so(lab, transport):
    lab.write("q.xml", library(profile("P", writer(RELIABLE) + reader(BEST_EFFORT))))
    run = lab.run(f"{SHORT} --transport {transport} --qos-file q.xml --html r.html")
    check_complete(run.result, [64], 50, lossless=False)
    qos = run.result["qos"][0]
    assert (qos["writer"]["reliability"]["kind"], qos["reader"]["reliability"]["kind"]) == ("reliable", "best-effort")
    assert run.result["config"]["reliability"] == run.result["rows"][0]["reliability"] == "best-effort"
    assert run.result["config"]["qos_file"] == "q.xml"
    assert MIXED in qos["summary"] and MIXED in run.out and MIXED in (lab.folder / "r.html").read_text()


def test_the_reliability_option_overrides_both_sides(lab):
    lab.write("q.xml", library(profile("P", writer(BEST_EFFORT) + reader(RELIABLE))))
    result = lab.run(f"{SHORT} --qos-file q.xml --reliability both").result
    assert summaries(result) == ["best-effort, keep-last 1", "reliable, keep-last 1"]


def test_a_stream_runs_with_a_ros_2_profile(lab):
    result = lab.run("throughput --qos-profile ros2::sensor_data --msg-rate 1000 --run-time 0.3s").result
    assert (result["status"], summaries(result)) == ("ok", ["best-effort, keep-last 5"])


def test_ends_that_are_started_by_hand_agree_on_one_file_and_not_on_two(lab):
    lab.write("q.xml", FAST)
    for name, code in (("lazy", 0), ("/scan", 1)):
        subscriber = lab.start(f"subscriber --qos-file q.xml --qos-profile {name}")
        publisher = lab.run("publisher --sizes 64 --num-iter 50 --qos-file q.xml --qos-profile lazy", code)
        subscriber.ends(code)
        assert ("the ends disagree on reliability" in publisher.err) == (code == 1)


@needs_namespaces
def test_a_subscriber_of_protocol_2_serves_a_reliable_writer_with_a_best_effort_reader(lab):
    lab.write("q.xml", library(profile("P")))
    result = served_by_protocol_2(lab, "--sizes 64 --num-iter 50 --qos-file q.xml")
    assert (result["status"], summaries(result)) == ("ok", [f"{MIXED}, keep-last 1"])


def write_profile(lab, policies):
    lab.write("q.xml", f"<qos_profile name='P'>{both(RELIABLE + policies)}</qos_profile>")


@pytest.mark.skipif(FROM_11, reason="the fault is Cyclone 0.10's")
@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_a_latency_budget_that_would_hold_pings_back_is_listed_and_not_applied(lab, transport):
    write_profile(lab, "<latency_budget><duration><sec>1</sec></duration></latency_budget>")
    run = lab.run(f"{SHORT} --qos-file q.xml --transport {transport} --timeout 60", 0, "holds a sample back")
    check_complete(run.result, [64], 50)
    assert [each["setting"] for each in run.result["middleware"]["not_applied"]] == ["datawriter_qos/latency_budget"]


@pytest.mark.parametrize("policies, name", [
    ("<deadline><period><sec>0</sec></period></deadline>", "deadline"),
    ("<liveliness><lease_duration><sec>0</sec></lease_duration></liveliness>", "lease_duration")])
def test_a_period_of_zero_is_refused_before_it_hangs_cyclone(lab, policies, name):
    write_profile(lab, policies)
    assert lab.run(f"{SHORT} --qos-file q.xml", 2, f"{name} of 0 ns", "DURATION_INFINITY").out == ""
