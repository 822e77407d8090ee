"""The HTML and Markdown reports: true to the JSON, safe with any text, and readable in a real browser."""
import base64
import copy
import html.parser
import itertools
import json
import os
import random
import re
import select
import shutil
import subprocess

import pytest
from markdown_it import MarkdownIt

from harness import PATIENCE, ROOT, wait_until
from lists import STORED_SERIES, variant

FIXTURES = ("explain", "fan-out", "ladder", "market")
HOSTILE = ("</script><img src=x onerror=alert(1)> \"'&amp; a|b \\| `c` ```` *d* _e_ [f](http://g) ~~h~~ "
           "\n# i\n\x1b[31m\u202e é")
AS_SHOWN = " ".join(HOSTILE.replace("\x1b", "\ufffd").replace("\u202e", "\ufffd").split())


def load(name, **changes):
    return json.loads((ROOT / f"tests/data/page/{name}.json").read_text()) | changes


def render(lab, results, form="html"):
    for number, result in enumerate(results):
        lab.write(f"r{number}.json", json.dumps(result))
    return lab.run(f"report {' '.join(f'r{number}.json' for number in range(len(results)))} --{form} -").out


class Element:
    def __init__(self, tag, attributes=()):
        self.tag, self.attributes, self.children = tag, dict(attributes), []

    def all(self, *tags):
        found = []
        for child in self.children:
            if isinstance(child, Element):
                found += [child] * (not tags or child.tag in tags) + child.all(*tags)
        return found

    def raw_text(self):
        return "".join(child if isinstance(child, str) else child.raw_text() for child in self.children)

    @property
    def text(self):
        return " ".join(self.raw_text().split())


class Page(html.parser.HTMLParser):
    """A report in either form, as a tree. It insists that every element is closed."""

    def __init__(self, lab, results, form="html", source=None):
        super().__init__()
        self.source, self.open = source or render(lab, results, form), [Element("")]
        self.feed(self.source if form == "html" else
                  MarkdownIt().enable(["table", "strikethrough"]).render(self.source))
        [self.root] = self.open
        self.text = (self.root.all("main") or [self.root])[0].text

    def handle_starttag(self, tag, attributes):
        element = Element(tag, attributes)
        self.open[-1].children.append(element)
        if tag != "meta":
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)

    def table(self, title):
        elements = itertools.dropwhile(lambda each: each.text != title, self.root.all("h2", "h3", "table"))
        head, *rows = next(each for each in elements if each.tag == "table").all("tr")
        return [{name.text: cell.text for name, cell in zip(head.all("th"), row.all("td"))} for row in rows]

    def figures(self, heading):
        return [figure for section in self.root.all("section") for h2 in section.all("h2") if h2.text == heading
                for figure in section.all("figure")]


def tips(figure):
    return [title.text for title in figure.all("title")]


def equals_microseconds(cell, ns):
    digits = cell.rstrip("†").replace(",", "")
    return digits == f"{ns / 1000:.{len(digits.partition('.')[2])}f}"


def microseconds(ns):
    return f"{ns / 1000:.3g}"


def planned(test, label, **axes):
    result = load("fan-out", label=label, plan={"test": test, "axes": axes})
    result["rows"] = [row for row in result["rows"] if str(row["subscriber_count"]) == axes["subscribers"]]
    return result


both_forms = pytest.mark.parametrize("form", ["html", "markdown"])


@both_forms
def test_tables_hold_the_figures_of_the_json(lab, form):
    for name, title, key in (("fan-out", "Round trip, in µs", "round_trip_ns"),
                             ("fan-out", "Derived one-way time, in µs", "one_way_ns"),
                             ("ladder", "Measured one-way time, in µs", "latency_ns"),
                             ("market", "Measured one-way time, in µs", "latency_ns")):
        result = load(name)
        table = Page(lab, [result], form).table(title)
        assert len(table) == len(result["rows"])
        for shown, row in zip(table, result["rows"]):
            assert shown["Samples"] == f"{row[key]['count']:,}"
            for column, figure in {"Min": "min", "50 %": "p50", "99 %": "p99", "99.99 %": "p99_99", "Max": "max",
                                   "Mean": "mean"}.items():
                assert shown[column] == "n/a" if row[key][figure] is None else (
                    equals_microseconds(shown[column], row[key][figure]))
                assert shown[column].endswith("†") == (figure in row[key]["too_few_samples"])


def test_a_live_result_opens_with_its_finding_and_path(lab):
    result = lab.run("latency --num-iter 200 --sizes 16,1K").result
    page = Page(lab, [result])
    headings = [each.text for each in page.root.all("h2")]
    assert headings[:2] == ["Finding", "Path"]
    assert headings[-4:] == ["Tables", "Settings", "Host", "To repeat the run"]
    assert result["path"]["evidence"] in page.text and "derived by halving the round trip" in page.text
    assert len(tips(page.figures("Latency against size")[0])) == 2


@both_forms
def test_a_persisted_stream_shows_its_stores(lab, form):
    result = lab.run("throughput --persist source --stores 3 --late-join 0.2 --msg-rate 5k --msg-count 3000").result
    row, = result["rows"]
    row["stores"][1]["connected"], row["stores"][2]["interruptions"] = False, 1
    page = Page(lab, [result], form)
    summary, = page.table("Persistence")
    assert (summary["Paced by"], summary["Quorum"]) == ("source", "2 of 3")
    assert summary["Stable /s"] == f"{row['stable_rate']:,.0f}"
    times, = page.table("From send to stable, in µs")
    assert equals_microseconds(times["50 %"], row["stable_ns"]["p50"])
    assert [(each["Store"], each["Commits"], each["Remarks"]) for each in page.table("Stores")] == [
        (str(store["store"]), f"{store['commits']:,}", remark)
        for store, remark in zip(row["stores"], ["", "away", "interrupted"])]
    recovery, = page.table("Recovery from the stores")
    assert (recovery["Subscriber"], recovery["Recovered"]) == ("2", f"{row['recoveries'][0]['recovered']:,}")
    assert "Their wait is part of the latency" in page.text
    assert "store" not in Page(lab, [load("ladder")], form).text.lower()


def test_the_tail_equals_the_table_and_ends_with_the_samples(lab):
    result = load("explain")
    del result["rows"][1:]
    times = result["rows"][0]["round_trip_ns"]
    [figure] = Page(lab, [result]).figures("The tail")
    shown = dict(re.match(r"(\S+) %: (\S+)", tip).groups() for tip in tips(figure))
    assert times["count"] == 2000 and max(map(float, shown)) == 99.95
    for percent in (50, 90, 99):
        assert float(shown[str(percent)]) == float(microseconds(times[f"p{percent}"]))


def test_a_comparison_states_the_ratio_and_keeps_unlike_measures_apart(lab):
    fast, slow = load("explain", label="fast"), load("explain", label="slow")
    fast["rows"][0]["round_trip_ns"]["p50"], slow["rows"][0]["round_trip_ns"]["p50"] = 10000, 25000
    page = Page(lab, [slow, fast, load("ladder")])
    assert "is 10.0 µs for fast and 25.0 µs for slow (2.50×)" in page.text
    assert "not been tested for significance" in page.text
    assert [figure.all("h3")[0].text for figure in page.figures("The tail")] == ["Round trip", "Measured one-way time"]


@both_forms
def test_every_reason_for_doubt_shows(lab, form):
    result = load("fan-out", status="interrupted", error="stopped by Ctrl-C", warnings=["a noisy host"],
                  requirements=[{"row": "64 B", "condition": "p99<1us", "found": "80 µs", "met": False}])
    result["path"] |= {"verified": False, "verdict": "unverified"}
    result["rows"][0]["one_way_ns"] |= {"min": None, "note": "the clock is too coarse"}
    result["rows"][1]["subscribers"][0]["lost"] = 7
    result["rows"][2]["complete"] = False
    page = Page(lab, [result], form)
    for phrase in ("did not finish (interrupted)", "stopped by Ctrl-C", "a noisy host", "The path is unverified",
                   "n/a: the clock is too coarse", "Requirements not met: 1 of 1", "Messages were lost in 1 of 3",
                   "† Too few samples", "did not record its command"):
        assert phrase in page.text
    assert "incomplete" in page.table("Round trip, in µs")[2]["Remarks"]
    assert page.table("Requirements")[0]["Condition"] == "p99<1us"


def test_an_unsustained_rate_is_marked_and_off_the_line(lab):
    result = load("ladder")
    page = Page(lab, [result])
    [figure] = page.figures("Latency against rate")
    hollow = ["hollow" in dot.attributes["class"] for dot in figure.all("use") if dot.all("title")]
    assert hollow == [not row["sustained"] for row in result["rows"]] and hollow[-1]
    assert figure.all("path")[0].attributes["d"].count("L") == hollow.count(False) - 1
    assert "were not sustained" in page.text


def test_repetitions_show_their_spread(lab):
    result = load("ladder", repetitions=2, searches=[
        {"size_bytes": 76, "reliability": "reliable", "max_sustained_rate": 1500,
         "repetitions": [{"max_sustained_rate": 1000}, {"max_sustained_rate": 2000}]}])
    result["rows"][0]["repetitions"] = [{"latency_ns": {"p50": ns, "p99": 2 * ns}} for ns in (30000, 20000)]
    page = Page(lab, [result])
    [row] = page.table("Measured one-way time across repetitions, in µs")
    assert (row["50 %, range"], row["99 %, range"]) == ("20.0 – 30.0", "40.0 – 60.0")
    assert "1,500 messages a second: the median of 2 searches, which found 1,000 to 2,000" in page.text


def test_round_trips_over_time_leave_a_gap_where_none_came(lab):
    result = load("explain")
    result["rows"][0]["intervals"] = [
        {"end_ns": (i + 1) * 10**6, "duration_ns": 10**6,
         "latency_ns": {"count": 0, "min": None, "mean": None, "max": None} if i == 2 else
         {"count": 9, "min": 1000, "mean": 2000, "max": 3000}} for i in range(5)]
    [figure] = Page(lab, [result]).figures("Latency over time")
    assert len(tips(figure)) == 4 and "mean: 2.00 µs maximum: 3.00 µs" in tips(figure)[0]
    assert figure.all("path")[0].attributes["d"].count("M") == 2


def test_each_result_has_its_own_plot_over_time_on_one_scale(lab):
    results = [load("explain", label=label) for label in ("a", "b")]
    for result, ns in zip(results, (2000, 900000)):
        result["rows"][0]["intervals"] = [
            {"end_ns": (i + 1) * 10**6, "duration_ns": 10**6,
             "latency_ns": {"count": 9, "min": ns, "mean": ns, "max": ns}} for i in range(5)]
    figures = Page(lab, results).figures("Latency over time")
    assert [(figure.all("h3")[0].text, len(tips(figure))) for figure in figures] == [("a", 5), ("b", 5)]
    first, second = ([text.text for text in figure.all("text") if text.attributes.get("class") == "y"]
                     for figure in figures)
    assert first == second != []


@both_forms
def test_several_results_are_tested_and_what_differs_is_listed(lab, form):
    fast, slow, noisy = variant("fast", 10000), variant("slow", 30000), variant("noisy", 12000, [0.5, 1, 2])
    slow["host"]["kernel"], noisy["config"]["num_iter"] = "9.9", 7
    fast["middleware"] = None
    slow["middleware"]["settings"]["Internal/AckDelay"] = {"value": "1ms", "from": "user"}
    page = Page(lab, [fast, slow, noisy], form)
    assert "not been tested" not in page.text and "'fast' has the lowest median in 2 of 2 rows" in page.text
    assert [cell.text for cell in page.root.all("td")[:8]] == [
        "p50", "16 B", "10.0 µs", "best", "30.0 µs", "3.00×", "12.0 µs", "1.20×~"]
    kernel = fast["host"]["kernel"]
    assert [list(row.values()) for row in page.table("What differs")] == [
        ["host.kernel", kernel, "9.9", kernel], ["--num-iter", "200", "200", "7"],
        ["Internal/AckDelay", "-", "1ms", "the default"]]
    assert "settings and QoS are the same" in Page(lab, [slow, slow], form).text


def test_the_settings_of_one_middleware_are_not_defaults_of_another(lab):
    cyclone, other = variant("cyclone", 10000), variant("other", 10000)
    other["middleware"] |= {"name": "zenoh", "version": "1.7", "settings": {"mode": {"value": "x", "from": "user"}}}
    assert Page(lab, [cyclone, other]).table("What differs") == [
        {"What": "middleware", "cyclone": "Cyclone DDS 0.10.2", "other": "Zenoh 1.7"}]


@both_forms
def test_compare_writes_a_page_of_its_verdicts_and_checks(lab, form):
    lab.write("old.json", json.dumps(variant("old", 10000)))
    lab.write("new.json", json.dumps(variant(HOSTILE, 15000)))
    source = lab.run(f"compare old.json new.json --fail-if 'p50>+10%' --{form} -", 3).out
    page = Page(lab, None, form, source)
    assert [(row["Row"], row["Verdict"], row["New / base"]) for row in page.table("Changes")] == [
        ("16 B", "slower", "1.500"), ("8 KiB", "slower", "1.500")]
    assert [row["Verdict"] for row in page.table("Checks")] == ["failed", "failed"]
    assert "2 slower, 0 faster" in page.text and "What differs" in page.text and not page.root.all("img")


@pytest.mark.parametrize("options, payload", [("", "not touched"), ("--touch", "touched: every byte")])
def test_a_page_shows_the_qos_the_settings_and_the_payload(lab, options, payload):
    result = lab.run(f"latency --sizes 16 --num-iter 20 --history 3 --preset stock {options}").result
    shown = {row["What"]: row["As measured"] for row in Page(lab, [result]).table("Set-up")}
    assert shown["QoS"] == "best-effort, keep-last 3" and shown["Middleware"].startswith("stock Cyclone DDS")
    assert shown["Payload"].startswith(payload)


def test_the_bars_carry_their_numbers(lab):
    page = Page(lab, [load("explain")])
    [figure] = page.figures("Where the time goes")
    for bar, row in zip(figure.all("div"), load("explain")["rows"], strict=True):
        for part in ("path", "wake_up", "middleware"):
            number = f"{row['explain'][part]['ns'] / 1000:.1f} µs"
            assert number in bar.all("ul")[0].text and number in " ".join(each.text for each in bar.all("text"))


@pytest.mark.parametrize("floor_ns, waits, phrase", [
    (30000, ("block", "block"), "mostly that of waking a thread"), (30000, ("block", "spin"), "the same --wait"),
    (30000, ("spin", "spin"), "share a core"), (5000, ("block", "block"), None)])
def test_a_floor_that_is_slower_than_the_path_above_it_is_explained(lab, floor_ns, waits, phrase):
    results = [variant("ring", floor_ns), variant("shmem", 10000)]
    for result, wait in zip(results, waits):
        result["path"]["transport"], result["config"]["wait"] = result["label"], wait
    text = Page(lab, results).text
    assert ("'ring' is a floor beneath 'shmem', and yet was slower at 16 B" in text) == bool(phrase)
    assert not phrase or phrase in text


def test_a_negative_part_is_explained(lab):
    result = load("explain")
    assert "was slower than the path above it" not in Page(lab, [result]).text
    result["rows"][1]["explain"]["middleware"] |= {"ns": -5000, "within_noise": False}
    assert "At 8 KiB the floor, raw-udp, was slower than the path above it" in Page(lab, [result]).text


def test_a_large_plan_is_joined_along_its_axis_and_split_into_readable_plots(lab):
    results = [planned(test, f"{test} {variant} {count}", subscribers=count, variant=str(variant))
               for test in ("near", "far") for variant in range(20) for count in "124"]
    page = Page(lab, results)
    assert len(page.table("Overview")) == 120
    assert all(len(figure.all("li")) <= 8 for figure in page.root.all("figure"))
    figures = page.figures("Latency against fan-out")
    assert all(len(tips(figure)) == 3 * len(figure.all("li")) for figure in figures)
    assert len({name.text for figure in figures for name in figure.all("li")}) == 40


def hostile():
    result = load("market", label=HOSTILE, command=HOSTILE, warnings=[HOSTILE, "1. x", "    - y"], status="failed",
                  error=HOSTILE, requirements=[{"row": HOSTILE, "condition": HOSTILE, "found": HOSTILE, "met": True}])
    result["host"]["name"] = result["path"]["evidence"] = result["rows"][1]["reliability"] = HOSTILE
    return result


@both_forms
def test_hostile_text_stays_text(lab, form):
    for results in ([hostile()], [hostile(), load("explain", label=HOSTILE + "!")]):
        page = Page(lab, results, form)
        assert not page.root.all("img", "a", "em", "s", "ol") and "\x1b" not in page.source
        assert len(page.root.all("script")) == (form == "html") and len(page.root.all("h1")) == 1
        assert page.table("Requirements")[0]["Found"] == AS_SHOWN
        assert [code.text for code in page.root.all("code")] == [AS_SHOWN]
    assert page.table("Overview")[0]["Result"] == AS_SHOWN


def test_the_page_refers_to_nothing_outside_it(lab):
    page = Page(lab, [load(name) for name in FIXTURES])
    assert not re.search(r"https?:|url\(|@import", page.source)
    for element in page.root.all():
        assert "src" not in element.attributes and element.attributes.get("href", "#").startswith("#")


def damage(value, chance, share):
    if chance.random() < share:
        return chance.choice([None, True, "", "x", -1, 0, 1e-300, 1e308, -1e308, 2**63 - 1, 10**18, [], {}, [[1]]])
    if isinstance(value, dict):
        return {key: damage(each, chance, share) for key, each in value.items() if chance.random() > share / 2}
    return [damage(each, chance, share) for each in value] if isinstance(value, list) else value


@both_forms
def test_damaged_results_give_a_page_without_nonsense(lab, form):
    chance, whole = random.Random(1), [load(name) for name in FIXTURES] + [planned("a", "b", subscribers="2")]
    for result in whole:
        result |= {"searches": [{"max_sustained_rate": 5, "repetitions": [{"max_sustained_rate": 5}]}],
                   "requirements": [{"met": True}], "repetitions": 1}
        result["rows"][0]["repetitions"] = [copy.deepcopy(result["rows"][0])]
    for share in (0.02, 0.1, 0.3, 0.9) * 6:
        results = [{key: damage(value, chance, share) for key, value in result.items()} |
                   {"format": 1, "test": result["test"],
                    "rows": [row for each in result["rows"] if isinstance(row := damage(each, chance, share), dict)]}
                   for result in chance.choices(whole, k=chance.choice([1, 1, 3, 10]))]
        assert not re.search(r"(?i)(?<![a-z])[ML]?(nan|inf)(?![a-km-z])|\(null\)", Page(lab, results, form).source)
    assert "no finished measurement" in Page(lab, [load("ladder", rows=[])], form).text


class Browser:
    """Chromium, driven by its DevTools protocol over a pipe."""

    def __init__(self, folder):
        program = shutil.which("chromium")
        assert program, "install Debian's chromium"
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--remote-debugging-pipe",
                 f"--user-data-dir={folder}/profile", *["--no-sandbox"] * (os.geteuid() == 0)]
        self.process = subprocess.Popen(["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >&2', "sh", program, *flags],
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                                        bufsize=0, env=os.environ | {"HOME": str(folder)})
        self.folder, self.numbers, self.unread, self.events, self.session = folder, itertools.count(1), b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def call(self, method, **parameters):
        number = next(self.numbers)
        request = {"id": number, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while True:
            while b"\0" not in self.unread:
                assert select.select([self.process.stdout], [], [], PATIENCE)[0], f"no answer to {method}"
                more = self.process.stdout.read(1 << 20)
                assert more, "Chromium ended"
                self.unread += more
            text, self.unread = self.unread.split(b"\0", 1)
            message = json.loads(text)
            if message.get("id") == number:
                assert "error" not in message, message
                return message["result"]
            self.events.append(message)

    def evaluate(self, expression):
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"].get("value")

    def show(self, source, width=1280, scheme="light", media="screen"):
        path = self.folder / f"page{next(self.numbers)}.html"
        path.write_text(source)
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=844, deviceScaleFactor=1,
                  mobile=width < 500)
        self.call("Emulation.setEmulatedMedia", media=media,
                  features=[{"name": "prefers-color-scheme", "value": scheme}])
        self.call("Page.navigate", url=path.as_uri())
        wait_until(lambda: self.evaluate("location.href + document.readyState") == path.as_uri() + "complete",
                   "the page is loaded")

    def complaints(self):
        return [event for event in self.events
                if event["method"] in ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded") or
                event["method"] == "Network.requestWillBeSent" and event["params"]["type"] != "Document"]

    def close(self):
        self.process.stdin.close()
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("chromium"))
    yield browser
    browser.close()


@pytest.fixture
def everything(lab):
    timed = load("fan-out", label="timed")
    timed["rows"][0]["intervals"] = [{"end_ns": i * 10**8, "duration_ns": 10**8, "latency_ns": {
        "count": 9, "min": 1000, "mean": 2000 * i, "max": 10**6 * i}} for i in range(1, 9)]
    return render(lab, [load(name) for name in FIXTURES] + [hostile(), load("explain", label="x" * 200), timed])


def test_a_phone_shows_the_whole_width_with_legible_axes(browser, everything):
    browser.show(everything, width=390)
    assert browser.evaluate("[innerWidth, document.documentElement.scrollWidth]") == [390, 390]
    assert browser.evaluate("""[...document.querySelectorAll('.plot')].every(plot => {
        const boxes = [...plot.querySelectorAll('text')].map(text => text.getBoundingClientRect());
        const apart = (a, b) => a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top;
        return boxes.every(a => a.height >= 12 && a.left >= 0 && a.right <= 390 &&
                                boxes.every(b => a === b || apart(a, b)));
    })""")
    assert browser.complaints() == []


@pytest.mark.parametrize("name", [*FIXTURES, "series"])
def test_no_table_is_cut_off_on_a_laptop(lab, browser, name):
    browser.show(render(lab, [json.loads(STORED_SERIES.read_text()) if name == "series" else load(name)]), width=1200)
    assert browser.evaluate("""[...document.querySelectorAll('.scroll')].filter(
        each => each.scrollWidth > each.clientWidth).map(each => each.textContent.slice(0, 60))""") == []


def test_a_name_does_not_repeat_what_its_label_says(lab):
    results = [variant(f"udp, {kind}", 10000) for kind in ("best-effort", "reliable")]
    for row in results[1]["rows"]:
        row["reliability"] = "reliable"
    text = Page(lab, results).text
    assert "udp, reliable" in text and "reliable, reliable" not in text and "best-effort, best-effort" not in text


def test_no_line_breaks_within_an_option(lab, browser):
    command = "ddsweep latency" + " --recv-buf-size 4M --mcast-rcv-addr 239.255.0.1 --num-iter 100" * 8
    browser.show(render(lab, [load("explain", command=command, warnings=[command])]), width=390)
    assert browser.evaluate("document.querySelector('code').textContent") == command
    lines = browser.evaluate("""const lines = [], walker = document.createTreeWalker(document.querySelector('main'), 4);
        while (walker.nextNode())
            for (const found of walker.currentNode.data.matchAll(/--[a-z-]+/g)) {
                const range = new Range();
                range.setStart(walker.currentNode, found.index);
                range.setEnd(walker.currentNode, found.index + found[0].length);
                lines.push(range.getClientRects().length);
            }
        lines""")
    assert len(lines) >= 48 and set(lines) == {1}


def test_hovering_shows_the_value(lab, browser):
    result = load("explain")
    browser.show(render(lab, [result]))
    x, y = browser.evaluate("""const dot = document.querySelector('.dot'); dot.scrollIntoView({block: 'center'});
                               const box = dot.getBoundingClientRect(); [box.right + 5, box.top]""")

    def hover():
        browser.call("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)
        return browser.evaluate("tip.hidden ? '' : tip.textContent")
    shown = re.search(r"16 B\nmedian: (\S+) µs", wait_until(hover, "a value shows"))
    assert float(shown[1]) == float(microseconds(result["rows"][0]["round_trip_ns"]["p50"]))
    assert browser.complaints() == []


def test_dark_is_dark_but_prints_on_white_with_whole_tables(lab, browser):
    def ink():
        return int(re.search(r"\d+", browser.evaluate("getComputedStyle(document.body).color"))[0])
    source = render(lab, [load(name) for name in FIXTURES])
    browser.show(source, scheme="dark")
    assert ink() > 200
    browser.show(source, width=688, scheme="dark", media="print")  # A4 within its margins
    assert ink() < 50
    assert browser.evaluate("[...document.querySelectorAll('table')].every(each => each.offsetWidth <= 688)")
    assert base64.b64decode(browser.call("Page.printToPDF")["data"]).startswith(b"%PDF")
    assert browser.complaints() == []
