"""Roles placed on other hosts, by a real sshd and a real mpirun."""
import json
import os
import pathlib
import signal

import pytest

from cluster import Cluster
from harness import (ENDLESS, await_traffic, check_complete, leftovers, needs_namespaces, processes, shifted_clock,
                     wait_until)

pytestmark = needs_namespaces
SHORT = "latency --sizes 16,1K --num-iter 200"
MARKET = "market -itemCount 200 -updateRate 2000 -steadyStateTime 1 --verify"


@pytest.fixture
def trio(lab):
    return Cluster(lab, 3).serve()


def await_sweep():
    """Returns the only subscriber's process id, once it is busy."""
    pid = wait_until(lambda: [pid for pid, _, argv in processes() if argv[1:2] == ["subscriber"]], "it runs")[0]
    await_traffic(pid)
    return pid


def await_nothing_left():
    wait_until(lambda: not leftovers() and not list(pathlib.Path("/tmp").glob("ddsweep-??????")), "all has ended")


def test_a_sweep_runs_across_hosts_and_its_files_come_back(lab, trio):
    run = trio.run(f"{SHORT} --html 'the report.html'")
    check_complete(run.result, [16, 1024], 200, subscribers=2)
    assert [each["host"] for each in run.result["subscribers"]] == ["host2", "host3"]
    assert "Round trip" in run.out and "<svg" in (lab.folder / "the report.html").read_text()
    assert "--hosts" in str(run.result["command"]) and "hardware" not in run.err
    await_nothing_left()


def test_localhost_needs_no_ssh(trio):
    check_complete(trio.run(SHORT, names="localhost,node2").result, [16, 1024], 200)


@pytest.mark.parametrize("path", ["--transport tls", "--transport websocket-tls", "--secure encrypt"])
def test_throwaway_credentials_reach_every_host(trio, path):
    check_complete(trio.run(f"{SHORT} --reliable {path}").result, [16, 1024], 200, subscribers=2)
    await_nothing_left()


def test_a_stream_runs_across_hosts(trio):
    result = trio.run("throughput -msgRate 2000 -runTime 1").result
    assert result["status"] == "ok" and len(result["subscribers"]) == 2
    assert all(each["received"] > 0 and each["lost"] == 0 for each in result["subscribers"])


def test_a_market_runs_across_hosts_with_files_that_only_we_have(lab, trio):
    lab.write("items.xml", "<itemList>" + "".join(f'<item domain="MarketPrice" name="I{number}"/>'
                                                  for number in range(200)) + "</itemList>")
    result = trio.run(f"{MARKET} --hub -itemFile items.xml").result
    assert result["status"] == "ok" and all(each["received"] > 0 for each in result["subscribers"])


def test_a_plan_runs_across_hosts(lab, trio):
    lab.write("plan.xml", '<plan format="1"><test command="latency"><option name="sizes" value="16"/>'
                          '<option name="num-iter" value="100"/><option name="hosts" value="node1,node2"/>'
                          f'<option name="ssh" value="{trio.ssh}"/></test></plan>')
    trio.hosts[0].run("run plan.xml --out out")
    results = [json.loads(path.read_text()) for path in (lab.folder / "out").glob("*.json")]
    assert [result["subscribers"][0]["host"] for result in results] == ["host2"]


def test_words_reach_other_hosts_as_text(lab, trio):
    label = f"a b; touch {lab.folder}/ran $(touch {lab.folder}/ran) `id` \\\\ * é"
    assert trio.run(f"{SHORT} --label '{label}'").result["label"] == label
    trio.run(f"{SHORT} --remote-path '$(touch {lab.folder}/ran)'", 1, "node1 has no ddsweep that runs")
    assert not (lab.folder / "ran").exists()


def test_a_host_that_is_not_ready_is_named(lab, trio):
    trio.run(f"{SHORT} --remote-path /nowhere/ddsweep", 1, "node2 has no ddsweep", names="localhost,node2")
    trio.run(SHORT, 1, "cannot log in to stranger@node3", "Permission denied", names="node1,node2,stranger@node3")
    trio.run(f"{SHORT} --nic eth7", 2, "on node1", "eth7")
    lab.write("future", "#!/bin/sh\necho; echo ddsweep agent 99\n")
    os.chmod(lab.folder / "future", 0o755)
    trio.run(f"{SHORT} --remote-path {lab.folder}/future", 1, "on node1 speaks protocol 99")


def test_a_role_that_dies_is_named_with_its_host(trio):
    run = trio.start(f"latency --sizes 16 {ENDLESS}", names="node1,node2")
    os.kill(await_sweep(), signal.SIGKILL)
    run.ends(1, "on node", "SIGKILL")
    await_nothing_left()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_ending_the_launcher_leaves_nothing_running(trio, number):
    run = trio.start(f"latency --sizes 16 {ENDLESS}", names="node1,node2")
    await_sweep()
    run.signal(number)
    run.ends(130 if number == signal.SIGINT else -number)
    await_nothing_left()


def test_a_cut_connection_leaves_nothing_running(trio):
    run = trio.start(f"latency --sizes 16 {ENDLESS} --timeout 10s", names="node2,node3")
    await_sweep()
    trio.hosts[0].rules("input", "drop")
    trio.hosts[0].rules("output", "drop")
    run.ends(1, "ssh connection to node", "was lost")
    await_nothing_left()


def test_another_clock_gives_no_measured_one_way(lab):
    result = Cluster(lab, 2).serve({1: ("", shifted_clock())}).run(SHORT).result
    check_complete(result, [16, 1024], 200)
    for row in result["rows"]:
        assert not row.get("measured_one_way_ns") and row["round_trip_ns"]["max"] < 100e9


def test_unlike_hardware_gets_a_warning(lab):
    lab.write("cpuinfo", "processor\t: 0\nmodel name\t: Abacus 9000\n")
    run = Cluster(lab, 2).serve({1: ("mount --bind cpuinfo /proc/cpuinfo", [])}).run(SHORT)
    assert [text for text in run.result["warnings"] if "Abacus 9000" in text and "one-way" in text]


@pytest.mark.skipif(not os.access("/dev/net/tun", os.R_OK | os.W_OK), reason="needs /dev/net/tun")
def test_half_the_round_trip_finds_a_known_delay(lab):
    """A wire that holds each frame for 20 ms, in each direction."""
    ends = [lab.alone(), lab.alone()]
    for number, host in enumerate(ends, 1):
        host.address = f"10.88.0.{number}"
        host.spawn(["sh", "-c", f"sleep infinity | vde_switch --tap wire --sock {lab.folder}/switch{number}"])
        wait_until(lambda: (lab.folder / f"switch{number}/ctl").exists() and "wire" in host.sh("ip link"), "it is up")
        host.sh(f"ip address add {host.address}/24 dev wire; ip link set wire up")
    lab.spawn(["sh", "-c", "sleep infinity | wirefilter --vde-plug switch1:switch2 --delay 20"])
    result = Cluster(lab, 2, ends).serve().run("latency --sizes 16 --num-iter 100 --warmup 5").result
    times = result["rows"][0]["one_way_ns"]
    # The wire is set in whole milliseconds, so one sample proves no more than that. A busy host only adds.
    assert 19e6 < times["min"] < 23e6 and times["p50"] >= 20e6


def test_ranks_take_the_roles_in_order(trio):
    run = trio.mpirun(SHORT).ends()
    check_complete(run.result, [16, 1024], 200, subscribers=2)
    assert [each["host"] for each in run.result["subscribers"]] == ["host2", "host3"]
    assert run.out.count("Round trip") == 1


@pytest.mark.parametrize("line", ["throughput -msgRate 2000 -runTime 1", MARKET, f"{MARKET} --hub"])
def test_ranks_run_the_other_tests(trio, line):
    result = trio.mpirun(line).ends().result
    assert result["status"] == "ok" and all(each["received"] > 0 for each in result["subscribers"])


def test_slurm_tasks_take_the_roles(lab):
    """The environment is what srun sets; a real Slurm needs daemons and root."""
    job = ["env", "SLURM_JOB_ID=7", "SLURM_STEP_NUM_TASKS=3", "SLURM_STEP_NUM_NODES=3",
           "SLURM_STEP_NODELIST=10.88.0.[1-3]"]
    runs = [host.start(SHORT, wrapper=[*job, f"SLURM_PROCID={rank}"]) for rank, host in enumerate(lab.hosts(3))]
    check_complete([run.ends() for run in runs][0].result, [16, 1024], 200, subscribers=2)
    lab.run(f"{SHORT} --subscribers 5", 2, "needs 6 ranks", wrapper=[*job, "SLURM_PROCID=0"])


@pytest.mark.parametrize("options, phrase", [
    ("--hosts a,b --transport shmem", "does not reach across hosts"),
    ("--hosts a,,b", "--hosts"),
    ("--hosts=-oProxyCommand=id,b", "names as ssh takes them"),
    ("--remote-path /bin/ddsweep", "--hosts")])
def test_a_placement_that_cannot_work_is_refused(lab, options, phrase):
    lab.run(f"latency {options}", 2, phrase)
