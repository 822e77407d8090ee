"""Past each limit of docs/limits.md, the refusal is clear, quick, and needs little memory."""
import json
import os
import resource
import signal

import pytest

from harness import ROOT, unsanitized, wait_until

pytestmark = unsanitized
MIB = 1 << 20
LATENCY = (ROOT / "tests/data/latency-format-1.json").read_text()
ITEM = "<item domain='MarketPrice' name='A'/>"
# How each kind of file is given, and the most that it may hold in MiB.
READERS = {"qos": ("latency --qos-file {}", 4), "cyclone": ("latency --cyclone-config {}", 4),
           "plan": ("run {} --dry-run", 4), "messages": ("provider --msg-file {}", 64),
           "dictionary": ("provider --dictionary {}", 64), "enums": ("provider --enum-types {}", 64),
           "result": ("report {}", 256), "baseline": ("latency --subscribers 2 --baseline {}", 256),
           "items": ("consumer --item-file {}", None), "inspect": ("inspect {}", None)}
XML = ("qos", "cyclone", "plan", "messages", "items", "inspect")


def capped(lab, line, mebibytes=256, cpu_seconds=10, source=None):
    """The kernel enforces both caps. `source` is a shell command whose output becomes standard input."""
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (mebibytes * MIB,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds,) * 2)
    wrapper = ["sh", "-c", f'({source}) 2>/dev/null | "$@"', "sh"] if source else ()
    return lab.start(line, wrapper=wrapper, saves=False, preexec_fn=cap)


def refused(lab, kind, text, *phrases):
    lab.write("input", text)
    capped(lab, READERS[kind][0].format("input")).ends(2, "input", *phrases)


def plan(inside):
    return f"<plan><test command='latency'>{inside}</test></plan>"


def axis(name, count):
    return f"<axis name='{name}' values='{' '.join(map(str, range(100, 100 + count)))}'/>"


def fields(inside):
    return (f"<m><marketPriceMsgList><refreshMsg><dataBody><fieldList>{inside}</fieldList></dataBody></refreshMsg>"
            "</marketPriceMsgList></m>")


@pytest.mark.parametrize("kind", READERS)
def test_a_device_of_zeros_is_no_text(lab, kind):
    capped(lab, READERS[kind][0].format("/dev/zero")).ends(2, "/dev/zero starts with zero bytes")


@pytest.mark.parametrize("kind", [kind for kind, (_, most) in READERS.items() if most])
def test_a_huge_file_is_refused_unread(lab, kind):
    line, most = READERS[kind]
    lab.write("huge", " " * 100)
    os.truncate(lab.folder / "huge", most * MIB + 1)
    capped(lab, line.format("huge"), mebibytes=64).ends(2, f"huge is larger than {most} MiB")


def test_a_huge_certificate_is_refused_unread(lab):
    lab.write("huge", "")
    os.truncate(lab.folder / "huge", 16 * MIB + 1)
    capped(lab, "latency --transport tls --castore huge").ends(2, "huge is larger than 16 MiB")


@pytest.mark.parametrize("kind, source, phrase, mebibytes", [
    ("plan", "yes", "larger than 4 MiB", 64), ("dictionary", "yes", "larger than 64 MiB", 256),
    ("messages", "yes '<a>'", "larger than 64 MiB", 256), ("inspect", "yes", "is not XML", 64),
    ("inspect", "echo '<qos_profile>'; yes '<a>'", "holds no market data", 64),
    ("result", "yes [", "larger than 256 MiB", 640),
    ("items", "echo '<itemList>'; yes '<!-- more -->'", "over 64 MiB without an element", 64)])
def test_an_endless_pipe_is_cut_off(lab, kind, source, phrase, mebibytes):
    capped(lab, READERS[kind][0].format("/dev/stdin"), mebibytes, 30, source).ends(2, phrase)


def test_the_item_after_ten_million_is_refused(lab):
    source = f"echo '<itemList>'; yes \"{ITEM}\""
    capped(lab, "inspect /dev/stdin", cpu_seconds=120, source=source).ends(2, ":10000002: more than 10000000 items")


def test_a_pipe_that_brings_nothing_is_given_up(lab):
    for name in ("lonely", "silent"):
        os.mkfifo(lab.folder / name)
    writer = os.open(lab.folder / "silent", os.O_RDWR)
    silent, interrupted = capped(lab, "report silent"), capped(lab, "inspect silent")
    for process in [capped(lab, READERS[kind][0].format("lonely")) for kind in READERS]:
        process.ends(2, "lonely has had no writer for 5 s")
    interrupted.signal(signal.SIGINT)
    interrupted.ends(130, "interrupted by SIGINT")
    silent.ends(2, "silent has had no data for 30 s")
    os.close(writer)


def test_a_named_pipe_may_get_its_writer_late_and_is_read_once(lab):
    os.mkfifo(lab.folder / "items")
    consumer = lab.start("consumer --item-file items --timeout 200ms")

    def has_reader():
        try:
            return os.open(lab.folder / "items", os.O_WRONLY | os.O_NONBLOCK)
        except OSError:
            return None
    with open(wait_until(has_reader, "the pipe is open"), "w") as pipe:
        pipe.write(f"<itemList>{ITEM * 3}</itemList>")
    assert consumer.ends(1).result["config"]["item_count"] == 3


def test_a_plan_may_take_its_payload_from_an_endless_device(lab):
    lab.write("plan.xml", plan("<option name='payload' value='/dev/zero'/><option name='sizes' value='16'/>"
                               "<option name='num-iter' value='10'/>"))
    capped(lab, "run plan.xml", mebibytes=4096, cpu_seconds=20).ends(0)


@pytest.mark.parametrize("kind", XML)
def test_entities_are_refused_before_they_expand(lab, kind):
    laughs = "".join(f"<!ENTITY e{i + 1} '{f'&e{i};' * 10}'>" for i in range(12))
    parameters = "".join(f"<!ENTITY % p{i + 1} '{f'&#37;p{i};' * 10}'>" for i in range(12))
    for dtd in (f"[<!ENTITY e0 'ha'>{laughs}]", f"[<!ENTITY % p0 '<!-- -->'>{parameters}%p12;]", "SYSTEM 'other.dtd'"):
        refused(lab, kind, f"<!DOCTYPE itemList {dtd}><itemList a='&e12;'>&e12;</itemList>", "declares entities")


@pytest.mark.parametrize("kind", XML)
def test_xml_that_is_too_deep_or_too_wide(lab, kind):
    attributes = " ".join(f"a{i}=''" for i in range(300_000))
    refused(lab, kind, f"\n<itemList {attributes}/>", ":2: a tag has more than 1000 attributes")
    if kind != "items":  # which allows no nesting at all
        refused(lab, kind, "<a>" * 500_000, "nested more than 256 deep")
        refused(lab, kind, "<a>" + "<b/>" * 1_000_000 + "</a>", "more than 1000000 tags and attributes")


CASES = {
    "a long text": ("messages", lambda: fields("x&amp;" * 6_000_000), "a text is too long"),
    "fields": ("messages", lambda: fields("<fieldEntry fieldId='1' dataType='3' data='1'/>" * 10_001), "10000 fields"),
    "enum values": ("enums", lambda: "".join(f"A {table}\n" + "".join(f'{i} "x"\n' for i in range(50_001))
                                             for table in range(1, 11)), "more than 500000 values"),
    "profiles": ("qos", lambda: "<dds>" + "<qos_profile/>" * 1025 + "</dds>", "more than 1024 profiles"),
    "deep lists": ("result", lambda: "[" * 5_000_000, "nested more than 64 deep"),
    "deep objects": ("baseline", lambda: '{"a":' * 65 + "1" + "}" * 65, "nested more than 64 deep"),
    "values": ("result", lambda: "[" + "{}," * 8_000_000 + "{}]", "more than 8000000 values"),
    "rows": ("result", lambda: json.dumps(json.loads(LATENCY) | {"rows": [{}] * 50_001}), "more than 50000 rows"),
    "cells": ("plan", lambda: plan(axis("num-iter", 77) + axis("warmup", 13)), "more than 1000 cells"),
    "a product of 2 ** 64": ("plan", lambda: plan("".join(axis(name, 256) for name in (
        "num-iter", "warmup", "rate", "min-size", "max-size", "max-samples", "history", "label"))), "1000 cells"),
    "a long axis": ("plan", lambda: plan(axis("num-iter", 500_000)), "more than 1000 cells"),
    "tests": ("plan", lambda: "<plan>" + "<test command='latency'/>" * 100_000 + "</plan>", "more than 2000 elements"),
    "a long value": ("plan", lambda: plan(f"<option name='label' value='{'x' * 3_000_000}'/>" + axis("warmup", 999)),
                     "longer than 32 KiB"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_file_that_holds_too_much(lab, case):
    kind, make, phrase = CASES[case]
    refused(lab, kind, make(), phrase)


def test_what_is_just_within_a_limit_is_read(lab):
    lab.write("cells.xml", plan(axis("num-iter", 100) + axis("warmup", 10)))
    assert "1000 cells" in capped(lab, "run cells.xml --dry-run", cpu_seconds=30).ends(0).out
    lab.write("deep.xml", "<a>" * 255 + "<qos_profile name='P'/>" + "</a>" * 255 + " " * (4 * MIB - 2000))
    assert json.loads(capped(lab, "inspect deep.xml").ends(0).out)["profiles"][0]["name"] == "P"
    lab.write("brackets.json", json.dumps(json.loads(LATENCY) | {"label": '\\"[' * 100}))
    capped(lab, "report brackets.json").ends(0)


@pytest.mark.parametrize("line, phrase", [
    ("latency --subscribers 120", "1 to 119"),
    ("latency --subscribers 4294967297", "1 to 119"),
    ("market --consumers 120", "1 to 119"),
    ("market --consumers 60 --threads 0,0", "119"),
    ("throughput --persist source --stores 3 --subscribers 117", "119"),
    ("latency --hosts " + ",".join(["localhost"] * 121), "at most 119 subscribers"),
    ("market --item-count 10000001", "to 10000000"),
    ("latency --sizes 16777217", "to 16 MiB"),
    ("latency --repeat 1001", "1 to 1000"),
    ("latency --sizes " + ",".join(map(str, range(16, 145))), "at most 128 values"),
    ("latency --sizes 16" + "0" * 70, "too long for a number"),
    ("latency --require " + ",".join(["lost=0"] * 33), "at most 32 conditions"),
    ("report" + " a.json" * 1001, "at most 1000 results"),
], ids=lambda value: value[:40])
def test_a_command_line_that_asks_too_much(lab, line, phrase):
    capped(lab, line).ends(2, phrase)
