"""A control channel with DDS Security: who gets one, whom it keeps out, and what is said where there is none."""
import glob
import os
import subprocess

import pytest

from cluster import Cluster
from harness import ROOT, SANITIZED, check_complete, needs_namespaces
from market import SMALL, check_market

pytestmark = needs_namespaces
BRIEF = "--sizes 64 --num-iter 20 --warmup 0"
STREAM = "--msg-rate 2k --msg-count 200"
DOOMED = f"--timeout {5 if SANITIZED else 2}"
SECURED = "--secure-control --credentials ours"
OPEN = "the control channel is open"
# A forged tally must come before the true one to count, so the stranger gets many steps to try.
SIZES = list(range(16, 56))
SWEEP = f"--secure sign --reliable --sizes {','.join(map(str, SIZES))} --num-iter 5 --warmup 0 --timeout 60"
AIMS = ("greet", "leave", "tally")


@pytest.fixture
def keys(lab):
    lab.run("credentials ours")
    lab.run("credentials theirs")


@pytest.fixture(scope="module")
def stranger_program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stranger")
    (folder / "idl").mkdir()
    subprocess.run(["idlc", "-o", folder / "idl", ROOT / "idl/control.idl"], check=True)
    includes = [f"-I{path}" for path in (folder, *glob.glob("/usr/include/iceoryx/v2.*"))]
    subprocess.run(["cc", *includes, "-o", folder / "stranger", ROOT / "tests/chaos/stranger.c",
                    folder / "idl/control.c", "-lddsc"], check=True)
    return str(folder / "stranger")


def security_settings(folder):
    def library(name):
        paths = glob.glob(f"/usr/lib/*/libddsc0*/libdds_security_{name}.so") + [f"dds_security_{name}"]
        return f"<Library path='{paths[0]}'/>"

    def files(**names):
        return "".join(f"<{element}>file:{folder}/{name}</{element}>" for element, name in names.items())
    identity = files(IdentityCertificate="certificate.pem", PrivateKey="key.pem", IdentityCA="authority.pem")
    access = files(PermissionsCA="authority.pem", Governance="governance-encrypt.p7s", Permissions="permissions.p7s")
    return (f"<Security><Authentication>{library('auth')}{identity}</Authentication>"
            f"<AccessControl>{library('ac')}{access}</AccessControl>"
            f"<Cryptographic>{library('crypto')}</Cryptographic></Security>")


@pytest.fixture
def host(lab):
    return lab.alone()


@pytest.fixture
def stranger(lab, host, keys, stranger_program):
    """Starts one that calls on the control ports of a publisher and a subscriber, on that host's loopback."""
    def start(aim, credentials=None):
        settings = ("<General><AllowMulticast>false</AllowMulticast>"
                    "<Interfaces><NetworkInterface address='127.0.0.1'/></Interfaces></General>"
                    "<Discovery><ParticipantIndex>none</ParticipantIndex><SPDPInterval>50ms</SPDPInterval>"
                    "<Peers><Peer address='127.0.0.1:29410'/><Peer address='127.0.0.1:29411'/></Peers></Discovery>")
        if credentials:
            settings += security_settings(lab.folder / credentials)
        process = host.spawn([stranger_program, aim], env={**os.environ, "CYCLONEDDS_URI": settings})
        process.await_text("ready")
        return process
    return start


def run_beside(host, strangers, control, sign="matched"):
    """A sweep by hand, whose subscriber comes only once every stranger has reached the publisher."""
    publisher = host.start(f"publisher {SWEEP} --credentials ours {control}")
    for each in strangers:
        each.await_text(sign)
    host.start(f"subscriber --credentials ours {control}")
    return publisher


def check_secured(run):
    assert run.result["status"] == "ok" and run.result["config"]["secure_control"] is True
    assert "control channel" not in run.err and "participant" not in run.err


def test_a_stranger_stops_an_open_run_before_it_starts(host, stranger):
    stranger("greet")
    host.run(f"publisher {SWEEP} --credentials ours", 1, "on elsewhere speaks protocol 99")


@pytest.mark.parametrize("credentials, control", [(None, ""), ("ours", "--secure-control")])
def test_whoever_is_let_in_can_stop_a_run(host, stranger, credentials, control):
    run_beside(host, [stranger("leave", credentials)], control).ends(1, "left: a stranger says so")


@pytest.mark.parametrize("credentials, control", [(None, ""), ("ours", "--secure-control")])
def test_whoever_is_let_in_can_falsify_a_run(host, stranger, credentials, control):
    rows = run_beside(host, [stranger("tally", credentials)], control).ends().result["rows"]
    assert [row["received"] for row in rows] == [5] * len(SIZES)  # every sample was echoed
    assert any(row["subscribers"][0]["lost"] == 1 for row in rows)


@pytest.mark.parametrize("credentials", [None, "theirs"])
@pytest.mark.parametrize("whole", [False, True])
def test_strangers_can_neither_stop_nor_falsify_a_secured_run(host, stranger, credentials, whole):
    strangers = [stranger(aim, credentials) for aim in AIMS]
    if whole:
        host.rules("input", "udp dport 29411 drop")  # which holds the subscriber back
        run = host.start(f"latency {SWEEP} --domain-id 88")
        for each in strangers:
            each.await_text("found")
        host.sh("nft flush ruleset")
    else:
        run = run_beside(host, strangers, "--secure-control", sign="found")
    check_complete(run.ends().result, SIZES, 5)
    assert all(each.popen.poll() is None and "heard" not in each.out for each in strangers)
    if not credentials:
        assert [text for text in run.result["warnings"] if "kept off the secured control channel" in text]


def test_a_stray_subscriber_stops_only_an_open_run(lab, keys):
    publisher = f"publisher --secure encrypt {BRIEF} --credentials ours"
    stray = lab.start("subscriber --cookie 9")
    lab.run(publisher, 1, "cookie 9")
    stray.ends(1)
    lab.start("subscriber --cookie 9")
    secured = lab.start(f"{publisher} --secure-control")
    secured.await_text("kept off")
    lab.run(f"subscriber {SECURED}")
    check_complete(secured.ends().result, [64], 20)


@pytest.mark.parametrize("line", [
    f"latency --secure sign {BRIEF} --domain-id 229", f"latency --secure encrypt {BRIEF} --domain-id 231 --repeat 2",
    f"latency --transport tls --secure-control {BRIEF}", f"throughput --secure encrypt {STREAM} --publishers 2",
    f"market --secure sign {SMALL} --hubs 2 --domain-id 228"])
def test_a_whole_test_secures_its_control(lab, line):
    """The high domains are those whose ids control would take for itself."""
    check_secured(lab.run(line))


def test_a_lost_handshake_message_only_delays_the_run(host):
    """The last message of a handshake names its class, "...+Final". The first two to reach control are dropped."""
    final = "0x" + b"+Final".hex()
    host.rules("input", *(f"udp dport 29410-29411 @th,{8 * at},48 {final} numgen inc mod 1000 < 2 counter drop"
                          for at in range(100, 256)))
    check_secured(host.run(f"latency --secure sign {BRIEF} --timeout 30"))
    assert sum(host.counters()) == 2


def test_control_is_secured_over_ssh_and_under_mpi(lab, keys):
    cluster = Cluster(lab, 2).serve()
    check_secured(cluster.run(f"throughput --secure sign {STREAM}"))
    check_secured(cluster.mpirun(f"market --secure encrypt --credentials ours {SMALL} --hub").ends())


def test_control_alone_can_be_secured_with_plain_samples_and_stores(lab, keys):
    check_secured(lab.run(f"latency --transport ring --secure-control {BRIEF}"))
    check_secured(Cluster(lab, 2).serve().run(f"throughput --persist source --secure-control {STREAM}"))
    publisher = lab.start(f"publisher --test throughput --persist source {SECURED} {STREAM}")
    others = [lab.start(f"{role} {SECURED}") for role in ("subscriber", "store")]
    check_secured(publisher.ends())
    assert "took 200 timed messages" in others[1].ends().out


def test_market_roles_by_hand_secure_every_channel_of_a_hub(lab, keys):
    lab.start(f"provider --secure sign {SECURED} -p 17008 -updateRate 1k --timeout 60")
    hub = lab.start(f"hub --secure sign {SECURED} --upstream 127.0.0.1:17008 --timeout 60")
    run = lab.run(f"consumer {SECURED} -itemCount 50 -steadyStateTime 0.2 --timeout 60")
    check_market(run.result, 50)
    check_secured(run)
    outsider = lab.start("consumer --credentials ours")
    outsider.await_text("give this end --secure-control")
    hub.await_text("kept off the secured control channel")


@pytest.mark.parametrize("mode", ["--secure sign", "--transport tls", "--transport websocket-tls"])
def test_a_secured_run_says_that_its_control_is_open(lab, keys, mode):
    subscriber = lab.start("subscriber --credentials ours")
    publisher = lab.run(f"publisher {mode} --credentials ours {BRIEF}", 0, OPEN, "--secure-control")
    subscriber.ends(0, OPEN)
    assert sum(OPEN in text for text in publisher.result["warnings"]) == 1
    assert publisher.result["config"]["secure_control"] is False


def test_only_a_secured_run_says_so(lab):
    assert [text for text in lab.run(f"market --transport tls {SMALL}", 0, OPEN).result["warnings"] if OPEN in text]
    assert OPEN not in lab.run(f"latency {BRIEF}").err


def test_ends_that_differ_both_say_so(lab, keys):
    """Three pairs at once, since each waits out its timeout."""
    unlike = {"--secure-control": "give it --secure-control", "": "give this end --secure-control"}
    ends = []
    for domain, (leader, follower) in enumerate([("--secure-control", ""), ("", "--secure-control")], 1):
        common = f"--credentials ours --domain-id {domain} {DOOMED} --quiet"
        ends.append((lab.start(f"publisher --secure sign {leader} {common}"), unlike[leader]))
        ends.append((lab.start(f"subscriber {follower} {common}"), unlike[follower]))
    ends.append((lab.start(f"publisher --secure sign {SECURED} {DOOMED} --quiet"), "credentials"))
    ends.append((lab.start(f"subscriber --secure-control --credentials theirs {DOOMED} --quiet"), "credentials"))
    for process, phrase in ends:
        process.ends(1, phrase)
    assert "--secure-control" in ends[0][0].result["error"]
    assert "do not accept each other's credentials" in ends[-1][0].err + ends[-2][0].err


def bring_own(lab, governance=lambda text: text, permissions=lambda text: text):
    """A folder `own`, under an authority of the test's, with changed copies of ddsweep's documents."""
    lab.run("credentials model")
    (lab.folder / "own").mkdir()
    for name, change in ("governance-sign", governance), ("permissions", permissions):
        signed = (lab.folder / f"model/{name}.p7s").read_text()
        lab.write(f"{name}.xml", change(signed[signed.index("<?xml"):signed.index("</dds>")] + "</dds>\n"))
    key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
    lab.sh(f"""openssl req -x509 {key} -subj /CN=lab -keyout ca.key -out own/authority.pem
        openssl req {key} -subj /CN=ddsweep -keyout own/key.pem -out request
        openssl x509 -req -in request -CA own/authority.pem -CAkey ca.key -out own/certificate.pem
        for name in governance-sign permissions; do
          openssl smime -sign -text -signer own/authority.pem -inkey ca.key -in $name.xml -out own/$name.p7s
        done""", cwd=lab.folder, stderr=subprocess.DEVNULL)
    return f"latency --secure sign --credentials own {BRIEF}"


def test_documents_for_signing_and_for_our_topics_alone_will_do(lab):
    check_secured(lab.run(bring_own(lab, permissions=lambda text: text.replace("<topic>*", "<topic>ddsweep_*"))))


def test_permissions_without_the_control_topics_are_named(lab):
    line = bring_own(lab, permissions=lambda text: text.replace("<topic>*", "<topic>ddsweep_ping"))
    lab.run(line, 1, "every topic named ddsweep_*")


def test_documents_for_one_domain_are_named(lab):
    line = bring_own(lab, governance=lambda text: text.replace("<max>230", "<max>88"))
    lab.run(line, 1, "domains 0 to 230")


@pytest.mark.parametrize("strict, lax", [("participants>false", "participants>true"), (">SIGN<", ">NONE<")])
def test_a_governance_that_lets_strangers_in_is_named(lab, strict, lax):
    run = lab.run(bring_own(lab, governance=lambda text: text.replace(strict, lax)))
    assert [text for text in run.result["warnings"] if "may be open to strangers: own/governance-sign.p7s" in text]


@pytest.mark.parametrize("line, phrase", [
    ("subscriber --secure-control", "--secure-control needs credentials"),
    ("store --secure-control", "--secure-control needs credentials"),
    ("store --credentials ours", "no effect without --secure-control"),
    ("latency --transport null --secure-control", "no control channel")])
def test_an_option_that_cannot_take_effect_is_refused(lab, line, phrase):
    lab.run(line, 2, phrase)
