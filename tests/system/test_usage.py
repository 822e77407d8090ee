"""Bad input is refused with exit code 2 before anything starts, and nothing is lost."""
import json
import re

import pytest

from harness import ROOT, needs_namespaces, outcome_of_option, transports

SAVED = ROOT / "tests/data/latency-format-1.json"
FILES = {
    "deadline.xml": "<qos_profile name='P'><topic_qos><deadline><period><sec>1</sec></period></deadline></topic_qos>"
                    "</qos_profile>",
    "broken.xml": "<dds>\n<qos_library>\n</dds>",
    "typo.xml": "<CycloneDDS>\n<Domain>\n<General><MaxMesageSize>1kB</MaxMesageSize></General></Domain></CycloneDDS>",
    "domain.xml": "<CycloneDDS><Domain Id='three'/></CycloneDDS>",
    "empty.xml": "<CycloneDDS/>",
    "cut.json": '{"format": 1,\n"rows": [',
    "newer.json": '{"format": 2}',
    "other.json": '{"name": "x"}',
}

# Every option in the vendors' manuals, under the command that stands for their program: those that are taken, and
# those that are refused with the cure.
RTI = "domainId nic transport peer reliable mcast_rcv_addr multicast_ttl numIter minSize"
ETA = ("if p noDisplayStats outputBufs recvBufSize sendBufSize statsFile summaryFile threads tickRate "
       "writeStatsInterval")
PROVIDERS = (f"{ETA} directWrite highWaterMark latencyUpdateRate maxPackCount msgFile packBufSize "
             "refreshBurstSize runTime serviceId serviceName tcpDelay updateRate")
VENDORS = [
    ("publisher", f"{RTI} subscribers maxSize", ""),
    ("subscriber", f"{RTI} cookie noecho", ""),
    ("consumer", f"{ETA} commonItemCount connType delaySteadyStateCalc encryptedConnType genericMsgLatencyRate "
                 "genericMsgRate h itemCount itemFile latencyFile msgFile postingLatencyRate postingRate requestRate "
                 "serviceName snapshot steadyStateTime",
     "calcRWFJSONConversionLatency maxOutputBuffer pl reactor spTLSv1.2 spTLSv1.3 tunnel tunnelAuth "
     "tunnelStreamBuffersUsed tunnelStreamOutputBufs watchlist workerThreads"),
    ("provider", f"{PROVIDERS} genericMsgLatencyRate genericMsgRate latencyFile maxFragmentSize openLimit",
     "reactor workerThreads maxEventsInPool pl tunnelStreamBuffersUsed tunnelStreamOutputBufs"),
    ("provider --non-interactive", f"{PROVIDERS} cert commonItemCount connType h itemCount itemFile key ra",
     "reactor workerThreads rp sa sp u useServiceId"),
    ("throughput", f"{ETA} appType busyRead castore cert compressionLevel compressionType connType directWrite "
                   "encryptedConnType h highWaterMark keyfile latencyFile latencyMsgRate maxFragmentSize "
                   "msgRate msgSize pack ra reflectMsgs rp runTime sa sp tcpDelay u", "mcastStats pl"),
    ("throughput", "H p", "a c E f g i j l L m n r s t w x"),  # um_perf and its kin
]


@pytest.mark.parametrize("line, phrases", [
    ("latncy", ["nearest is 'latency'"]),
    ("ping", ["nearest is 'latency'"]),
    ("banana", ["unknown command 'banana'\n"]),
    ("latency --min-size 8", ["--min-size", "16 B to 16 MiB"]),
    ("latency --sizes 17M", ["--sizes", "out of range"]),
    ("latency -minSize 64 -maxSize 32", ["above --max-size"]),
    ("latency --sizes 64 -maxSize 32", ["one or the other"]),
    ("latency --transport 3", ["no transport '3'", "shmem"]),
    ("latency -connType encrypted --secure sign", ["DDS Security", "udp"]),
    ("latency --transport tls --credentials absent", ["absent", "ddsweep credentials"]),
    ("latency --transport tls --credentials .", ["holds no credentials"]),
    ("latency --transport tls --castore cut.json", ["cut.json holds no certificate"]),
    ("latency --cpus 1000", ["CPU 1000 is not available"]),
    ("latency --cookie 2", ["`ddsweep subscriber`"]),
    ("latency --multicast-ttl 4", ["no effect without multicast"]),
    ("latency --mcast-rcv-addr 10.0.0.1", ["not a multicast address"]),
    ("latency --transport shmem --recv-buf-size 1M", ["no effect on shmem"]),
    ("latency --transport raw-udp --reliable", ["raw-udp cannot be reliable"]),
    ("latency --transport raw-udp --sizes 64K", ["at most 65507 bytes"]),
    ("latency --transport ring --history 4", ["no effect on ring"]),
    ("latency --transport null --subscribers 2", ["one process"]),
    ("latency --zero-copy", ["--transport shmem"]),
    ("latency --subscribers 4,2", ["rising order"]),
    ("latency --explain --rate 1k", ["--rate"]),
    (f"latency --subscribers 2 --baseline '{SAVED.parent}/throughput-format-1.json'", ["of a throughput test"]),
    ("throughput --msg-rate 0", ["give max"]),
    ("throughput --max-p99 1ms", ["without --find-max"]),
    ("throughput --transport raw-udp --pack 1000", ["a pack of 1000"]),
    ("throughput --transport ring --topics 2", ["no effect on ring"]),
    ("throughput --transport ring --loss 1", ["best-effort"]),
    ("throughput -threads P:9", ["names no CPU"]),
    ("throughput -appType server -connType socket --loss 1", ["tcp has no packets"]),
    ("throughput -appType client --persist source", ["--persist does not go with --app-type"]),
    ("throughput -appType client --stores 3", ["--stores does not go with --app-type"]),
    ("throughput -m 700", ["-m has no meaning", "use --sizes"]),
    ("latency --latency-file x", ["or `ddsweep consumer`\n"]),
    ("doctor --cpus 0 --timeout 1", ["or `ddsweep hub`\n"]),
    ("latency -rawTransport", ["use --transport raw-udp"]),
    ("throughput --stats-file no/such/folder", ["cannot write no/such/folder1.csv"]),
    ("publisher --test throughput --num-iter 5", ["no meaning in a throughput test"]),
    ("subscriber -cookie 0", ["--cookie", "out of range"]),
    ("publisher -nic nope0", ["unknown interface 'nope0'", "lo (127.0.0.1)"]),
    ("subscriber -nic 192.0.2.1", ["unknown interface '192.0.2.1'"]),
    ("latency --transport shmem --history all", ["keep-all history would turn shared memory off", "--history 256"]),
    ("latency --transport shmem --qos-file deadline.xml", ["deadline.xml", "a deadline would turn shared memory off"]),
    ("latency --history 9 --max-samples 3", ["depth exceeds"]),
    ("latency --qos-profile P", ["needs --qos-file"]),
    ("latency --qos-file absent.xml", ["cannot read absent.xml"]),
    ("latency --qos-file broken.xml", ["broken.xml:3:"]),
    ("latency --cyclone-config typo.xml", ["typo.xml:3:", "MaxMesageSize", "the nearest is MaxMessageSize"]),
    ("latency --cyclone-config domain.xml", ["domain.xml:1:", "neither a number nor `any`"]),
    ("latency --subscribers 2 --baseline cut.json", ["cut.json:2: not valid JSON"]),
    ("latency --subscribers 2 --baseline newer.json", ["newer ddsweep"]),
    ("latency --subscribers 2 --baseline other.json", ["not a ddsweep result"]),
    (f"latency --subscribers 2 --baseline '{SAVED}'", ["row for 64 bytes"]),
    (f"latency --subscribers 2 --baseline '{SAVED}' --transport shmem", ["--transport udp"]),
    ("latency --json no/such/folder.json", ["--json", "cannot write"]),
    ("latency --cyclone-config file://empty.xml,empty.xml --json empty.xml", ["would overwrite"]),
    ("latency --json .", ["Is a directory"]),
    ("latency --qos-file deadline.xml --samples ./deadline.xml", ["would overwrite"]),
])
def test_bad_input_is_named_with_its_cure(lab, line, phrases):
    for name, text in FILES.items():
        lab.write(name, text)
    run = lab.run(line, 2, *phrases)
    assert run.out == "" and not run.paths["json"].exists()
    assert all((lab.folder / name).read_text() == text for name, text in FILES.items())


@pytest.mark.parametrize("command, taken, refused", VENDORS, ids=[command for command, *_ in VENDORS])
def test_each_vendors_option_has_its_one_outcome(command, taken, refused):
    for name in taken.split():
        assert outcome_of_option(command, f"-{name}") == "taken", name
    for name in refused.split():
        assert outcome_of_option(command, f"-{name}") == "refused with the cure", name


def test_perftests_name_for_a_transport_is_taken(lab):
    assert lab.run("latency -transport UDPv4 --sizes 16 --num-iter 5").result["config"]["transport"] == "udp"


def test_the_help_says_which_transports_market_takes(lab):
    text = " ".join(lab.run("market --help", saves=False).out.split())
    always, others = re.search(r"carries the samples: (.*?); except for market data, also (.*?); a list", text).groups()
    always, others = re.sub(r" \(.*?\)", "", always).split(", "), others.split(" and ")
    assert sorted(always + others) == sorted(transports())
    axis = f'<axis name="transport" values="{" ".join(always)}"/>'
    lab.write("plan.xml", f'<plan format="1"><test command="market">{axis}</test></plan>')
    lab.run("run plan.xml --dry-run")
    for transport in others:
        lab.run(f"market --transport {transport}", 2, "needs a reliable path")


def test_every_help_fits_a_hundred_columns(lab):
    overview = lab.run("--help").out
    commands = re.findall(r"^  ([a-z]+) ", overview, re.M)
    assert {"latency", "consumer", "doctor"} <= set(commands)
    for text in (overview, *(lab.run(f"{command} --help", saves=False).out for command in commands)):
        assert max(map(len, text.splitlines())) <= 100, text


def test_an_option_that_is_not_applied_gets_a_warning(lab):
    lab.run("subscriber --compression-type zlib --compression-level 3 --timeout 100ms", 1,
            "--compression-level is not applied")
    run = lab.run("market --item-count 10 --update-rate 1k --run-time 9 --steady-state-time 0.1")
    assert run.err.count("--run-time is not applied") == 1


def test_the_heading_counts_a_late_subscriber(lab):
    run = lab.run("throughput --persist receiver --late-join 0.3 --msg-rate 1k --msg-count 1000 "
                  "--write-stats-interval 50ms")
    heading = "ddsweep throughput: 2 subscribers, of which the last joins late\n"
    assert run.out.startswith(heading) and lab.run(f"report {run.paths['json']}").out.startswith(heading)


@needs_namespaces
def test_an_unknown_or_unreachable_host_is_named(lab):
    lab.run("publisher -peer no-such-host.invalid", 2, "unknown host 'no-such-host.invalid'")
    lab.run("subscriber -peer 10.88.0.9", 2, "no route to peer 10.88.0.9")


def test_a_run_that_measures_nothing_keeps_the_older_samples_file(lab):
    lab.write("raw.csv", "older")
    lab.run("publisher --timeout 200ms --samples raw.csv", 1)
    assert (lab.folder / "raw.csv").read_text() == "older" and not list(lab.folder.glob("*.part"))


def test_the_config_holds_every_option_that_the_help_lists(lab):
    listed = set(re.findall(r"^  --([a-z-]+)", lab.run("latency --help").out, re.M))
    config = lab.run("latency --sizes 16 --num-iter 5").result["config"]
    assert listed - {key.replace("_", "-") for key in config} == {"help", "reliable", "busy-read", "conn-type"}


def test_inspect_shows_profiles_with_their_inheritance(lab):
    shown = json.loads(lab.run(f"inspect '{ROOT}/examples/qos.xml'").out)
    assert [profile["name"] for profile in shown["profiles"]] == [
        "Examples::Sensor", "Examples::Reliable", "Examples::StrictReliable"]
    assert shown["profiles"][1]["reader"] == {"reliability": {"kind": "reliable"},
                                              "history": {"kind": "keep-last", "depth": 5}}


def test_h_alone_is_one_screen_with_examples_before_options(lab):
    for command in ["", *re.findall(r"^  ([a-z]+) ", lab.run("--help").out, re.M)]:
        text = lab.run(f"{command} -h", saves=False).out
        assert len(text.splitlines()) <= 24 and max(map(len, text.splitlines())) <= 100, text
        assert text.splitlines()[2].startswith("  ddsweep "), text
    assert len(re.findall(r"^  --", lab.run("latency -h", saves=False).out, re.M)) == 12


def test_h_offers_a_list_or_another_middleware_only_where_it_is_taken(lab):
    for command in ("tune", "publisher", "provider", "consumer", "hub"):
        assert "a list compares" not in lab.run(f"{command} -h", saves=False).out
    text = lab.run("tune -h", saves=False).out
    assert "--middleware" not in text and "  --cyclone-config" in text and "  --hosts" in text


def test_the_full_help_starts_with_examples_and_ends_with_vendors_spellings(lab):
    text = lab.run("latency --help").out
    assert text.index("Examples:") < text.index("  --transport") < text.index("  --quiet") < text.index("--conn-type T")
    assert "-if is --nic" in " ".join(text.split())


def test_an_option_that_is_given_twice_keeps_its_last_value_and_says_so_once(lab):
    run = lab.run("latency --sizes 16 --num-iter 5 --sizes 64 --repeat 2")
    assert [row["size_bytes"] for row in run.result["rows"]] == [64]
    assert run.err.count("given twice") == 1 and "--sizes is given twice, so '64' replaces '16'" in run.err
