"""Each kind of file, as editors and other tools save it, gives the same result or a message that names the cause."""
import base64
import gzip
import json
import re

import pytest

from harness import ROOT, unsanitized

DATA = ROOT / "tests/data"
PLAN = ('<?xml version="1.0" encoding="UTF-8"?>\n<plan>\n  <test command="latency" name="café">\n'
        '    <axis name="sizes" values="16\n 32"/>\n  </test>\n</plan>\n')
SAMPLES = {"qos": (ROOT / "examples/qos.xml", "inspect input"),
           "messages": (ROOT / "examples/messages.xml", "inspect input"),
           "items": (ROOT / "examples/items.xml", "inspect input"),
           "plan": (PLAN, "run input --dry-run"),
           "fields": (DATA / "market/fields.txt", "inspect input"),
           "enums": (DATA / "market/enums.txt", "inspect input"),
           "result": (DATA / "throughput-format-1.json", "report input")}


def declared(text, encoding):
    return re.sub(r'(?i)encoding="utf-8"', f'encoding="{encoding}"', text)


ANY_TEXT = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with CRLF, from PowerShell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16BE without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "stray spaces": lambda text: ("\n\n" + text.replace("\n", " \t\n") + "\n  \n").encode(),
    "no last newline": lambda text: text.rstrip().encode()}
ONLY_XML = {
    "a declared code page": lambda text: declared(text, "windows-1252").encode("cp1252", "xmlcharrefreplace"),
    "declared GBK": lambda text: declared(text, "GBK").encode("gbk", "xmlcharrefreplace"),
    "comments": lambda text: re.sub(r"(</\w+>)", r"<!-- a <remark> -->\1", text).encode()}
ONLY_ROWS = {"comments": lambda text: text.replace("\n", "\n! a remark\n").encode()}


def forms_of(text):
    return ANY_TEXT | (ONLY_XML if text[0] == "<" else ONLY_ROWS if text[0] == "!" else {})


def read(lab, line, content, code=0, *phrases):
    (lab.folder / "input").write_bytes(content)
    return lab.run(line, code, *phrases)


def sample(kind):
    source, line = SAMPLES[kind]
    return source if isinstance(source, str) else source.read_text(), line


@pytest.mark.parametrize("kind", SAMPLES)
def test_every_form_gives_the_same_result(lab, kind):
    def outcome(content):
        run = read(lab, line, content)
        return re.sub(r"input:\d+", "input", run.out + run.err)
    text, line = sample(kind)
    expected = outcome(text.encode())
    for name, form in forms_of(text).items():
        assert outcome(form(text)) == expected, name


@pytest.mark.parametrize("form", ["UTF-16 with CRLF, from PowerShell", "declared GBK", "stray spaces", "comments"])
def test_cyclone_gets_its_settings_from_every_form(lab, form):
    text = ('<?xml version="1.0" encoding="UTF-8"?>\n<CycloneDDS>\n<Domain Id="any">\n<Tracing>\n<Verbosity>\nconfig\n'
            "</Verbosity>\n<OutputFile>café.log</OutputFile>\n</Tracing>\n</Domain>\n</CycloneDDS>\n")
    read(lab, "latency --sizes 16 --num-iter 10 --cyclone-config input", forms_of(text)[form](text))
    assert (lab.folder / "café.log").stat().st_size > 0


@pytest.mark.parametrize("kind, change, phrases", [
    ("plan", lambda text: text.encode("cp1252"), ["input:3:", "save it as UTF-8"]),
    ("plan", lambda text: text.encode("utf-16")[:-1], ["starts like UTF-16LE text but is not"]),
    ("items", lambda text: gzip.compress(text.encode()), ["input is compressed"]),
    ("result", lambda text: gzip.compress(text.encode()), ["input is compressed"]),
    ("result", lambda text: text.replace("AMD", "é").encode("cp1252"), ["save it as UTF-8"]),
    ("result", lambda text: ("// a remark\n" + text).encode(), ["input:1:", "JSON has no comments"]),
    ("result", lambda text: text.replace('"lost"', '"lost": 7, "lost"').encode(), ["duplicate object key"]),
    ("fields", lambda text: 'BID "BID" 22 NULL PRICE 17 REAL64 7\nDAY\u3000"日" 3 NULL DATE 11 DATE 4'.encode("gbk"),
     ["input:2:", "the row is not UTF-8"]),
    ("fields", lambda text: 'DAY\u3000"日" 3 NULL DATE 11 DATE 4'.encode("gbk"), ["input is not XML", "no row"])])
def test_a_form_that_cannot_be_read_is_named(lab, kind, change, phrases):
    text, line = sample(kind)
    read(lab, line, change(text), 2, *phrases)


@pytest.mark.parametrize("line, code", [
    ("inspect input", 0), (f"inspect '{ROOT}/examples/messages.xml' --dictionary input", 0),
    ("consumer --dictionary input --item-count 1 --timeout 200ms", 1)])
def test_a_dictionary_in_a_code_page_gets_a_warning(lab, line, code):
    text = "! 备注\n" + sample("fields")[0].replace("CAFÉ", "咖啡")
    assert "not UTF-8" not in read(lab, line, text.encode(), code).err
    read(lab, line, text.encode("gbk"), code, "at input:10 the text is not UTF-8", "iconv -f GBK")


def rewrite_credentials(lab, change, pattern):
    lab.run("credentials keys")
    for path in (lab.folder / "keys").glob(pattern):
        path.write_bytes(change(path.read_text()))


@pytest.mark.parametrize("way, mark", [("--transport tls", ""), ("--transport websocket-tls", "\ufeff"),
                                       ("--secure encrypt", "\ufeff")])
def test_credentials_work_as_an_editor_saves_them(lab, way, mark):
    rewrite_credentials(lab, lambda text: (mark + text.replace("\n", "  \r\n") + "a remark").encode(), "*.pem")
    assert lab.run(f"latency {way} --credentials keys --sizes 16 --num-iter 10").result["path"]["verified"]


@pytest.mark.parametrize("name, change, phrase", [
    ("key.pem", ANY_TEXT["UTF-16 with CRLF, from PowerShell"], "starts like UTF-16LE"),
    ("permissions.p7s", ANY_TEXT["UTF-16BE without a mark"], "starts like UTF-16BE"),
    ("certificate.pem", ANY_TEXT["CR"], "ends its lines with CR alone"),
    ("authority.pem", lambda text: base64.b64decode("".join(text.splitlines()[1:-1])), "is binary, such as DER"),
    ("key.pem", lambda text: b"", "is empty")])
def test_credentials_that_openssl_cannot_read_are_named(lab, name, change, phrase):
    rewrite_credentials(lab, change, name)
    lab.run("latency --secure sign --credentials keys", 2, f"{name} {phrase}")


def figures(value, place=()):
    """The place of each number. Of a list, it takes the last element."""
    if isinstance(value, dict):
        return [found for key, each in value.items() for found in figures(each, (*place, key))]
    if isinstance(value, list) and value:
        return figures(value[-1], (*place, len(value) - 1))
    return [place] if type(value) in (int, float) else []


MISSING = object()


def changed(result, place, value):
    copy = holder = json.loads(json.dumps(result))
    for step in place[:-1]:
        holder = holder[step]
    holder[place[-1]] = value
    if value is MISSING:
        del holder[place[-1]]
    return json.dumps(copy).encode()


@pytest.mark.parametrize("value, found", [(None, "null"), ("1000", "text"), (-1, "-1"), (MISSING, "missing")])
def test_a_rate_that_is_no_number_is_refused_by_its_key(lab, value, found):
    damaged = changed(json.loads(sample("result")[0]), ("rows", 0, "achieved_rate"), value)
    read(lab, "report input", damaged, 2, f"input: rows[0].achieved_rate is {found}, and should be a number")
    page = read(lab, "report input --markdown -", damaged)
    assert value is MISSING or ("n/a" in page.out and "achieved_rate is" in page.err)
    read(lab, "compare input input", damaged, 0 if value is MISSING else 2)


def test_a_damaged_baseline_is_refused(lab):
    result = json.loads((DATA / "latency-format-1.json").read_text())
    read(lab, "latency --subscribers 2 --sizes 16 --baseline input",
         changed(result, ("rows", 0, "round_trip_ns", "p50"), "9"), 2, "input: rows[0].round_trip_ns.p50 is text")


@unsanitized  # it starts over a thousand processes
@pytest.mark.parametrize("source", [
    "page/explain.json", "page/fan-out.json", "page/market.json", "jitter --run-time 50ms",
    "throughput --persist source --msg-rate 1k --msg-count 100"])
def test_no_damaged_figure_is_shown_as_zero(lab, source):
    def shown(place, value):
        (lab.folder / "input").write_bytes(changed(result, place, value))
        run = lab.start("report input")
        code = run.popen.wait()
        assert code == (0 if run.out else 2) and (run.out or "input" in run.err), run.err
        return run.out
    if source.endswith(".json"):
        result = json.loads((DATA / source).read_text())
    else:
        lab.run(f"{source} --json made.json")
        result = json.loads((lab.folder / "made.json").read_text())
    checked, wrong = 0, []
    for place in figures(result):
        zero, other = shown(place, 0), shown(place, 7_000_000_000)
        # Some figures are not in the text at all, or are left out when they are 0.
        if zero and zero != other and len(re.findall(r"[\d.]+", zero)) >= len(re.findall(r"[\d.]+", other)):
            checked += 1
            wrong += [(place, value) for value in (None, "7", MISSING) if shown(place, value) == zero]
    assert checked > 10 and wrong == []
