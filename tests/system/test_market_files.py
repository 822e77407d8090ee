"""What `inspect` understands of market-data files, and what it refuses."""
import json
import re

import pytest

from harness import ROOT, unsanitized

MESSAGES, ITEMS = ROOT / "examples/messages.xml", ROOT / "examples/items.xml"
FIELDS, ENUMS = ROOT / "tests/data/market/fields.txt", ROOT / "tests/data/market/enums.txt"
ITEM = "<item domain='MarketPrice' name='A'/>"
ROW = 'A "a" 1 NULL PRICE 17 REAL64 7\n'


def inspect(lab, content, options=""):
    (lab.folder / "input").write_bytes(content if isinstance(content, bytes) else content.encode())
    return json.loads(lab.run(f"inspect input {options}").out)


def entry(kind="UINT", rest="data='1'", number=1):
    return f"<fieldEntry fieldId='{number}' dataType='RSSL_DT_{kind}' {rest}/>"


def body(inner, container="fieldList"):
    return f"<dataBody><{container}>{inner}</{container}></dataBody>"


def refresh(inner="", container="fieldList"):
    return f"<refreshMsg>{body(inner, container)}</refreshMsg>"


def prices(messages):
    return f"<any><marketPriceMsgList>{messages}</marketPriceMsgList></any>"


def books(messages):
    return f"<any><marketByOrderMsgList>{messages}</marketByOrderMsgList></any>"


def quote(inner):
    return prices(refresh(inner))


def book(inner):
    return books(refresh(inner, "map"))


def order(key="K", action="2", inner=""):
    return f"<mapEntry key='{key}' action='{action}'><fieldList>{inner}</fieldList></mapEntry>"


def sets(inner):
    return f"<fieldSetDefs><fieldSetDef setId='15'>{inner}</fieldSetDef></fieldSetDefs>"


def items(inner):
    return f"<itemList>{inner}</itemList>"


def test_templates_are_named_by_the_dictionaries(lab):
    shown = inspect(lab, MESSAGES.read_bytes(), f"--dictionary '{FIELDS}' --enum-types '{ENUMS}'")
    assert shown["kind"] == "messages"
    assert [(each["domain"], each["type"]) for each in shown["templates"]] == [
        (domain, kind) for domain in ("MarketPrice", "MarketByOrder")
        for kind in ("refresh", "update", "update", "post", "generic")]
    assert shown["templates"][0]["fields"][:6] == [
        dict(id=1, name="TITLE", type="UTF8_STRING", blank=False, value="Café Example & Co"),
        dict(id=2, name="MONEY", type="ENUM", blank=False, value="978", display="EUR"),
        dict(id=3, name="DAY", type="DATE", blank=False, value="2024-03-12"),
        dict(id=4, name="52W_TOP", type="REAL", blank=True, value=None),
        dict(id=-5, name="OWN_MARK", type="RMTES_STRING", blank=False, value=" "),
        dict(id=11, name="BUY", type="REAL", blank=False, value="172.45", mantissa=17245, exponent=-2)]
    assert shown["templates"][3]["fields"] == [
        dict(id=11, name="BUY", type="REAL", blank=False, value="172 3/8", mantissa=1379, denominator=8)]
    change = shown["templates"][6]
    assert change["entries"] == [dict(key="B1", action="update", fields=change["fields"]),
                                 dict(key="S1", action="delete", fields=[])]


def test_types_qos_and_states_go_by_name_or_number(lab):
    codes = dict(INT=3, UINT=4, FLOAT=5, DOUBLE=6, REAL=8, DATE=9, TIME=10, DATETIME=11, QOS=12, STATE=13, ENUM=14,
                 BUFFER=16, ASCII_STRING=17, UTF8_STRING=18, RMTES_STRING=19)
    text = "".join(entry(name, "data=''") + f"<fieldEntry fieldId='1' dataType='{code}' data=''/>"
                   for name, code in codes.items())
    assert [(each["type"], each["blank"]) for each in inspect(lab, quote(text))["templates"][0]["fields"]] == [
        (name, True) for name in codes for _ in range(2)]
    text = (entry("QOS", "qosTimeliness='RSSL_QOS_TIME_DELAYED' qosTimeInfo='900' qosRate='1' qosDynamic='1'")
            + entry("QOS", "qosTimeliness='1' qosRate='RSSL_QOS_RATE_TIME_CONFLATED' qosRateInfo='65535'")
            + entry("STATE", "streamState='RSSL_STREAM_CLOSED' dataState='2' code='RSSL_SC_GAP_FILL' text=' a'")
            + entry("STATE", "streamState='1' dataState='RSSL_DATA_OK' code='17'") + entry("STATE", ""))
    fields = inspect(lab, quote(text))["templates"][0]["fields"]
    assert [each["value"] for each in fields] == [
        "DELAYED(900)/TICK_BY_TICK", "REALTIME/TIME_CONFLATED(65535)", 'CLOSED/SUSPECT/GAP_FILL " a"', "OPEN/OK/17",
        "UNSPECIFIED/NO_CHANGE/NONE"]
    assert [fields[2][key] for key in ("stream_state", "data_state", "code", "text")] == [4, 2, 34, " a"]


def test_what_the_vendors_tools_overlook_is_overlooked(lab):
    def values(text):
        return [(each["type"], [field["value"] for field in each["fields"]])
                for each in inspect(lab, text)["templates"]]
    second = entry(rest="data='2' colour='red'")
    assert values(prices(f"<genMsg><key/>{body(second)}{body('<junk/>')}</genMsg>" + refresh(entry()))) == [
        ("refresh", ["1"]), ("generic", ["2"])]
    assert values(quote(entry()).replace("</any>", "") + quote(second).replace("<any>", "")) == [("refresh", ["2"])]
    last = sets("<fieldSetDefEntry fieldId='1' dataType='RSSL_DT_REAL_4RB'/>") + order("k" * 63, inner=second)
    last = last.replace("<fieldList>", "<fieldList setId='0' entryCount='9'>") + order(action="3", inner=entry())
    assert values(books(refresh(order(inner=entry()), "map") + refresh(last, "map"))) == [("refresh", ["2"])]
    assert values(quote(entry("BUFFER", f"data='{' ' * 65000}'"))) == [("refresh", [" " * 65000])]


def test_an_item_list_is_counted(lab):
    assert inspect(lab, ITEMS.read_bytes()) == dict(
        kind="items", count=20, post=4, generic=4, snapshot=2, domains=dict(MarketPrice=16, MarketByOrder=4),
        first="ALDER.X", last="DOGWOOD.BOOK")


def test_the_dictionaries_are_listed(lab):
    shown = inspect(lab, FIELDS.read_bytes(), f"--enum-types '{ENUMS}'")
    assert (shown["kind"], shown["count"]) == ("dictionary", 12)
    assert shown["tags"] == dict(Filename="fields.txt", Desc="Invented fields", Version="1.2.3", DictionaryId="1")
    assert shown["fields"][1] == dict(id=2, name="MONEY", long_name="CURRENCY", type="ENUM", enum_values=3)
    assert [each["type"] for each in shown["fields"][3:8]] == ["REAL", "RMTES_STRING", "REAL", "REAL", "UINT"]
    shown = inspect(lab, ENUMS.read_bytes(), f"--dictionary '{FIELDS}'")
    assert (shown["kind"], shown["count"]) == ("enum-types", 2)
    assert [table["fields"] for table in shown["tables"]] == [
        [dict(id=2, name="MONEY"), dict(id=-40, name="OWN_MONEY")], [dict(id=22, name="2WAY_SIDE")]]
    assert [tuple(value.values()) for table in shown["tables"] for value in table["values"]] == [
        (978, "EUR", 'the "single" currency, as in a café'), (0, "   ", ""), (7, "#DE#", "an arrow"),
        (1, "BUY", "buy"), (2, "S #2", "sell")]


@pytest.mark.parametrize("path", [MESSAGES, ITEMS, FIELDS, ENUMS], ids=lambda path: path.name)
def test_a_file_reads_alike_however_it_was_saved(lab, path):
    text = path.read_text("utf-8").replace("ALDER", "ÄLDER")
    expected = inspect(lab, text)
    forms = [(mark + text).encode(encoding) for mark in ("", "\ufeff")
             for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")]
    forms += [text.replace("\n", "\r\n"), text.rstrip(), " \n" * 40000 + text,
              text.replace("UTF-8", "windows-1252").encode("cp1252")]
    for form in forms:
        assert inspect(lab, form) == expected
    piped = lab.run("inspect /dev/stdin", wrapper=["sh", "-c", 'cat input | "$@"', "sh"])
    assert json.loads(piped.out) == expected


def test_a_stray_byte_leaves_the_utf8_around_it_alone(lab):
    assert inspect(lab, b'A 1\n1 "\xc3\xa9 \xe9"')["tables"][0]["values"][0]["display"] == "é é"


def test_a_character_may_straddle_two_blocks(lab):
    for padding in ("", " "):
        text = padding + items(f"<!--{'😀' * 40000}--><item domain='MarketPrice' name='😀'/>")
        assert inspect(lab, text.encode("utf-16"))["first"] == "😀"


# The fault is on the last line of each.
REFUSALS = [
    ("\n<msgFormat/>", "holds no message list"),
    ("<msgFormat>\n<other/></msgFormat>", "unknown element <other> in <msgFormat>"),
    (prices("\n<statusMsg/>"), "unknown element <statusMsg>"),
    (prices(""), "has no <refreshMsg>"),
    (books(""), "has no <refreshMsg>"),
    (prices(refresh() + "\n" + refresh()), "a second <refreshMsg>"),
    (prices("\n<updateMsg/>"), "<updateMsg> has no <dataBody>"),
    (prices(f"\n<postMsg>{body('')}</postMsg>"), "<postMsg> has no <updateMsg>"),
    (prices(refresh("", "map")), "has no <fieldList>"),
    (books(refresh()), "has no <map>"),
    (quote("\n<field/>"), "unknown element <field>"),
    (quote("\n<fieldEntry>"), "mismatch"),
    (quote("\n<fieldEntry/>"), "has no fieldId"),
    (quote("\n<fieldEntry fieldId='1'/>"), "has no dataType"),
    (quote("\n" + entry(rest="")), "has no data"),
    (quote("\n" + entry(number="1x")), "fieldId '1x' is not a whole number"),
    (quote("\n" + entry(number=32768)), "fieldId '32768' is out of range"),
    (quote("\n" + entry(number=0)), "fieldId 0 is reserved"),
    *[(quote("\n" + entry(number=number)), "reserved for latency stamps") for number in (3902, 3903, 3904)],
    (quote("\n" + entry("ARRAY")), "unknown dataType 'RSSL_DT_ARRAY'"),
    (quote("\n" + entry("INT_4")), "unknown dataType"),
    (quote("\n" * 70000 + entry("REAL", "data='1e5'") + " "), "field 1: REAL '1e5' is not a number"),
    (quote("\n" + entry("QOS")), "a QOS takes no data"),
    (quote("\n" + entry("QOS", "qosRate='4'")), "unknown qosRate '4'"),
    (quote("\n" + entry("QOS", "qosTimeInfo='65536'")), "out of range"),
    (quote("\n" + entry("STATE", "code='128' text='x'")), "unknown code '128'"),
    (quote("\n" + entry("BUFFER", f"data='{'x' * 65001}'")), "has 65001 bytes"),
    (quote(("\n" + entry("BUFFER", f"data='{'x' * 65000}'")) * 17), "passes 1 MiB"),
    (quote(("\n" + entry()) * 10001), "more than 10000 fields"),
    (book(("\n" + order()) * 10001), "more than 10000 entries"),
    (book("\n<summary/>"), "unknown element <summary> in <map>"),
    (book("\n<mapEntry action='1'/>"), "has no key"),
    (book("\n<mapEntry key='K'/>"), "has no action"),
    (book("\n<mapEntry key='K' action='3'/>"), "<mapEntry> has no <fieldList>"),
    (book("\n" + order("k" * 64)), "the key has 64 bytes"),
    (book("\n" + order(action="ADD")), "unknown action 'ADD'"),
    (book(sets("") + "\n" + sets("")), "a second <fieldSetDefs>"),
    (book("\n" + sets("").replace("15", "16")), "setId '16' is out of range"),
    (book("<fieldSetDefs>\n<set/></fieldSetDefs>"), "unknown element <set>"),
    (book(sets("\n" + entry())), "unknown element <fieldEntry> in <fieldSetDef>"),
    (book(sets("\n<fieldSetDefEntry fieldId='1' dataType='81'/>")), "unknown dataType '81'"),
    (f"\n<items>{ITEM}</items>", "the root is <items>"),
    (items("\n<entry/>"), "unknown element <entry>"),
    (items(ITEM.replace("/>", f">\n{ITEM}</item>")), "inside an <item>"),
    (items("\n<item name='A'/>"), "has no domain"),
    (items("\n<item domain='MarketByPrice' name='A'/>"), "unknown domain 'MarketByPrice'"),
    (items(f"{ITEM}\n" * 70000 + "<item domain='MarketPrice'/>"), "has no name"),
    (items("\n" + ITEM.replace("'A'", f"'{'é' * 128}'")), "the name has 256 bytes"),
    (items("\n" + ITEM.replace("/>", " post='TRUE'/>")), "post is 'TRUE'"),
    (items("\n" + ITEM.replace("/>", " post='true' snapshot='true'/>")), "no open stream for post"),
    (items("\n" + ITEM.replace("/>", " genMsg='true' snapshot='true'/>")), "no open stream for generic"),
    (items("\n" + ITEM.replace("'A'", "'&x;'")), "Entity 'x' not defined"),
    (f"\n\n<?xml version='1.0'?>\n<itemList>\n{ITEM}", "Premature end"),
    ("<?xml version='1.0' encoding='windows-1252'?>" + items(f"{ITEM}\n" * 3000 + "\x81"), "the declared encoding"),
    ("! nothing", "defines no field"),
    (ROW + "!tag Type 2", "the Type tag is '2'"),
    (ROW + "!tag DictionaryId 2", "out of range"),
    (ROW + " ! comment", "move its ! to the first column"),
    (ROW + 'B "b 2', "no long name"),
    (ROW + 'B "b" 2 NULL PRICE 17', "ends before its RWF type"),
    (ROW + "B\0", "a NUL byte"),
    (ROW + "\x1b[0m" + ROW.strip(), "control character 0x1b"),
    (ROW + ROW.strip().replace(" ", "\xa0"), "no-break space"),
    *[(ROW + ROW.strip().replace(old, new), cause) for old, new, cause in [
        ("A ", "B ", "FID 1 is already A, on line 1"), (" 1 ", " 0 ", "FID 0 is reserved"),
        (" 1 ", " -32769 ", "out of range"), ("17", "17x", "not a whole number"), ("17", "17 ( 3", "not closed"),
        ("PRICE", "COST", "unknown Marketfeed type 'COST'"), ("REAL64", "REAL16", "unknown RWF type 'REAL16'")]],
    ('!\n1 "a"', "a value comes before any field"),
    ('A 1\n1 "a"\n1 "b"', "value 1 is already in this table, on line 2"),
    ('A 1\n1 "a"\nB 1', "FID 1 already has a table"),
    ('A 1\n1 "a"\nB 2', "the last table has no values"),
    ('A 1\n65536 "a"', "out of range"),
    ('A 1\n1x "a"', "'1x' is not a value"),
    *[(f"A 1\n1 {display}", "bad display") for display in ("", "a", '"a', "#4#", "#4G#", "#41", "#41#x")],
]


@pytest.mark.parametrize("text, cause", REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_a_bad_file_gets_its_name_line_cause_and_cure(lab, text, cause):
    (lab.folder / "bad").write_bytes(text.encode())
    line = text.count("\n") + 1
    run = lab.run("inspect bad", 2, f"bad:{line}: ", cause)
    assert run.out == "" and re.search(r"\n  \S", run.err)


@pytest.mark.parametrize("text, options, phrases", [
    (quote("\n" + entry(number=99)), f"--dictionary '{FIELDS}'", ["bad:2: field 99 is not in"]),
    (quote("\n" + entry(number=11)), f"--dictionary '{FIELDS}'", ["bad:2: field 11 (BUY) is UINT here, but REAL"]),
    (quote(entry()), f"--dictionary '{ENUMS}'", ["enums.txt:5: no long name"]),
    (quote(entry()), "--enum-types /dev/null", ["holds no table"]),
    ('CASH 2\n1 "a"', f"--dictionary '{FIELDS}'", ["bad:1: FID 2 is CASH here, but MONEY in", "fields.txt:10"]),
    (items(ITEM), f"--dictionary '{FIELDS}'", ["--dictionary has no meaning", "an item list"]),
    (ROW, f"--dictionary '{FIELDS}'", ["--dictionary has no meaning"]),
    (quote(""), "--qos-profile P", ["--qos-profile has no meaning"]),
    ("<qos_profile name='P'/>", f"--enum-types '{ENUMS}'", ["--enum-types has no meaning"]),
    ("", "", ["bad is empty"]),
    ('{\n  "test": "latency"\n}', "", ["bad is JSON", "ddsweep report"]),
    ("<!DOCTYPE itemList [<!ENTITY x 'y'>]>" + items(ITEM), "", ["bad declares entities"]),
    ("<!DOCTYPE itemList SYSTEM 'other.dtd'>" + items(ITEM), "", ["external DTD"]),
])
def test_files_and_options_must_agree(lab, text, options, phrases):
    lab.write("bad", text)
    lab.run(f"inspect bad {options}", 2, *phrases)


@unsanitized
def test_a_list_larger_than_any_whole_file_streams_in_little_memory(lab):
    with open(lab.folder / "large.xml", "w") as file:
        file.write("<itemList>\n")
        file.writelines(f'<item domain="MarketPrice" name="N{number}" post="true" generic="false"/> <!-- -->\n'
                        for number in range(1000000))
        file.write("</itemList>\n")
    assert (lab.folder / "large.xml").stat().st_size > 64 << 20
    limited = ["sh", "-c", 'ulimit -d 49152 && exec "$@"', "sh"]
    shown = json.loads(lab.run("inspect large.xml", wrapper=limited).out)
    assert (shown["count"], shown["post"], shown["generic"], shown["last"]) == (1000000, 1000000, 0, "N999999")
    (lab.folder / "large.xml").unlink()
