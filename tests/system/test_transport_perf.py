"""TransportPerf's command lines, with each end on its own."""
import pytest

from harness import SOAK, needs_namespaces

RUN_TIME = 60 if SOAK else 2

SCENARIOS = {
    "multicast": ("-runTime 90 -connType reliableMCast -u 12345 -sp 15001 -sa 235.1.1.3 -rp 15002 -ra 235.1.1.4 "
                  "-latencyMsgRate 1000 -msgRate 10000 -tickRate 1000 -appType client",
                  "-u 14006 -sp 15002 -sa 235.1.1.4 -rp 15001 -ra 235.1.1.3 -connType reliableMCast -runTime 60 "
                  "-appType client -msgRate 0 -latencyMsgRate 0 -tickRate 1000"),
    "shmem": ("-p 15000 -runTime 90 -connType shmem -msgRate 10000 -latencyMsgRate 1000 -tickRate 1000 -appType server "
              "-outputBufs 9000 -maxFragmentSize 256 -threads 0",
              "-p 15000 -connType shmem -runTime 60 -latencyMsgRate 0 -msgRate 0 -tickRate 1000 -appType client "
              "-threads 1"),
}


def pair(lab, first, second):
    ends = [lab.start(f"throughput {line}", saves=False) for line in (first, second)]
    for end in ends:
        end.ends()
    return ends


def summary(lab, end):
    with open(lab.folder / f"TransportSummary_{end.pid}.out") as file:
        return dict(line.strip().split(": ") for line in file if ": " in line)


@pytest.mark.parametrize("name", SCENARIOS)
def test_scenario_runs_as_typed(lab, name):
    sender, receiver = pair(lab, *(line.replace("-runTime 60", f"-runTime {RUN_TIME}") for line in SCENARIOS[name]))
    sent, received = summary(lab, sender), summary(lab, receiver)
    assert 0.9 * RUN_TIME * 10000 < int(sent["Msgs Sent"]) == int(received["Msgs Received"]) <= RUN_TIME * 10000
    assert received["Msgs Sent"] == "0" and float(received["Latency min (usec)"]) > 0
    assert f"transport  {name}" in sender.out and (lab.folder / "TransportStats1.csv").exists()


def test_direct_connect_with_tcp_runs_as_typed(lab):
    server, client = pair(
        lab, "-p 15000 -runTime 900 -connType socket -msgRate 100000 -latencyMsgRate 1000 -tickRate 1000 "
             "-appType server",
        "-p 15000 -connType socket -runTime 2 -latencyMsgRate 0 -msgRate 0 -tickRate 1000 -appType client")
    sent, received = summary(lab, server), summary(lab, client)
    assert 0 < int(sent["Msgs Sent"]) == int(received["Msgs Received"]) <= 200000
    assert float(received["Latency min (usec)"]) > 0 and "transport  tcp" in server.out


@needs_namespaces
def test_direct_connect_with_tcp_and_reflection_runs_as_typed(lab):
    lab.write("hosts", "127.0.0.1 apphost1\n")
    named = ["unshare", "--mount", "sh", "-c", 'mount --bind hosts /etc/hosts && exec "$@"', "sh"]
    server = lab.start("throughput -p 15000 -runTime 900 -connType socket -tickRate 1000 -appType server -reflectMsgs")
    client = lab.run("throughput -h apphost1 -p 15000 -connType socket -runTime 2 -tickRate 1000 -appType client "
                     "-msgRate 100000 -latencyMsgRate 1000", wrapper=named, saves=False)
    result = server.ends().result
    row, = result["rows"]
    assert row["latency_method"] == "round trip" and row["received"] == row["sent"] >= row["reflected"] > 0
    dropped = row["sent"] - row["reflected"]  # a busy host cannot carry this rate back
    assert (row["reason"] == f"{dropped} reflections lost") == (dropped > 0)
    assert (result["path"]["transport"], result["path"]["verified"]) == ("tcp", True)
    assert int(summary(lab, client)["Msgs Sent"]) == row["sent"]


@pytest.mark.parametrize("transport", ["udp", "tcp", "shmem", "ring", "raw-tcp"])
def test_each_end_streams_at_its_own_rate_and_size(lab, transport):
    client = lab.start("throughput -appType client -h localhost -msgRate 3000 -msgSize 500 -pack 4 -runTime 1",
                       saves=False)
    server = lab.run(f"throughput -appType server --transport {transport} -msgRate 1000 -latencyMsgRate 100")
    out, back = server.result["rows"]
    assert [(row["direction"], row["size_bytes"], row["offered_rate"], row["lost"]) for row in (out, back)] == [
        ("to subscribers", 76, 1000, 0), ("to publisher", 500, 3000, 0)]
    totals = summary(lab, client.ends())
    assert (int(totals["Msgs Sent"]), int(totals["Msgs Received"])) == (back["received"], out["sent"])
    assert back["received"] > 0 and 0 < back["latency_ns"]["count"] <= 10


@pytest.mark.parametrize("server_options, client_options", [("-reflectMsgs", "-msgRate 2000"),
                                                            ("-msgRate 2000", "-reflectMsgs")])
def test_either_end_can_reflect(lab, server_options, client_options):
    common = "-runTime 1 -latencyMsgRate 1000 -busyRead"
    client = lab.start(f"throughput -appType client {common} {client_options}", saves=False)
    row, = lab.run(f"throughput -appType server {common} {server_options}").result["rows"]
    assert row["latency_method"] == "round trip" and row["reflected"] == row["received"] == row["sent"] > 0
    assert row["latency_ns"]["count"] >= row["sent"] // 2
    client.ends()


@pytest.mark.parametrize("server_options, client_options, phrase", [
    ("-msgRate 0", "-msgRate 0", "neither end sends"),
    ("-threads -1,-1", "-threads -1", "the number of connections"),
])
def test_ends_that_do_not_fit_say_why(lab, server_options, client_options, phrase):
    client = lab.start(f"throughput -appType client {client_options}", saves=False)
    lab.run(f"throughput -appType server {server_options}", 1, phrase)
    client.ends(1, phrase)
