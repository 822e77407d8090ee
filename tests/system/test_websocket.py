"""The websocket and websocket-tls transports: all three tests, a real proxy, certificates and what goes wrong."""
import re
import shutil
import signal
import subprocess

import pytest

from harness import await_traffic, check_complete, needs_namespaces
from market import SMALL, check_market

BOTH = ["websocket", "websocket-tls"]
SHORT = "--sizes 16,64K --num-iter 20 --touch --timeout 60"
PROXY_PORT = 18888
PROXY = f"127.0.0.1:{PROXY_PORT}"

needs_proxy = pytest.mark.skipif(not shutil.which("tinyproxy"), reason="needs tinyproxy")


class Authority:
    """An authority and one certificate that it has signed, as options."""

    def __init__(self, folder):
        request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
        for rest in (f"-subj /CN={folder.name} -keyout ca.key -out ca.pem",
                     "-subj /CN=end -keyout end.key -out end.pem -CA ca.pem -CAkey ca.key"):
            subprocess.run(f"{request} {rest}".split(), cwd=folder, check=True, capture_output=True)
        self.identity = f"--cert {folder}/end.pem --key {folder}/end.key"
        self.trust = f"--castore {folder}/ca.pem"


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("ours"))


@pytest.fixture(scope="module")
def theirs(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("theirs"))


@pytest.fixture(params=BOTH)
def transport(request, ours):
    """The options that choose each of the two."""
    return f"--transport {request.param}" + (f" {ours.identity} {ours.trust}" if "tls" in request.param else "")


def start_proxy(lab, *settings, address="127.0.0.1"):
    lab.write("proxy.conf", "\n".join([f"Port {PROXY_PORT}", f"Listen {address}", "LogLevel Info", *settings, ""]))
    proxy = lab.spawn(["stdbuf", "-oL", "tinyproxy", "-d", "-c", "proxy.conf"])
    proxy.await_text("Accepting connections")
    return proxy


def tunnels(proxy):
    """Where the proxy was asked to connect to."""
    return re.findall(r"Request .*: CONNECT (\S+):\d+ HTTP/1.1", proxy.out + proxy.err)


def test_every_size_reaches_three_subscribers_intact(lab, transport):
    run = lab.run(f"latency {transport} --subscribers 3 --sizes 16,17,126,64K,1M --num-iter 10 --touch --timeout 60")
    check_complete(run.result, [16, 17, 126, 64 << 10, 1 << 20], 10, 3)
    assert ("under TLSv1.3 with TLS_" if "tls" in transport else "without TLS") in run.result["path"]["evidence"]
    assert not re.search(r"lws|\] [NWE]: ", run.err)


def test_small_socket_buffers_and_spinning_carry_a_large_sample_over_ipv6(lab, transport):
    run = lab.run(f"latency {transport} --nic ::1 --wait spin --sizes 1M --num-iter 3 --touch --send-buf-size 128K "
                  "--recv-buf-size 128K --timeout 60")
    check_complete(run.result, [1 << 20], 3)
    assert "::1" in run.result["path"]["evidence"]


@pytest.mark.parametrize("options", ["--msg-rate 2k --msg-count 500 --reflect-msgs",
                                     "--msg-rate 20k --msg-count 5k --pack 10",
                                     "--msg-rate max --msg-count 5k --sizes 4K --subscribers 2 --touch"])
def test_a_stream_loses_nothing(lab, transport, options):
    result = lab.run(f"throughput {transport} {options} --timeout 60").result
    assert (result["status"], result["path"]["verified"]) == ("ok", True)
    assert all(row["sent"] == row["received"] > 0 and row["lost"] == 0 for row in result["rows"])


def test_market_data_passes_a_hub_flat_out(lab, transport):
    result = lab.run(f"market {SMALL} {transport} --hub --consumers 2 -commonItemCount 100 --verify "
                     "-updateRate max").result
    assert check_market(result, 600, 2)["steady"]["updates"] > 0


@needs_proxy
@needs_namespaces
def test_each_subscriber_goes_through_the_proxy(lab, transport):
    proxy = start_proxy(lab)
    check_complete(lab.run(f"latency {transport} --proxy {PROXY} {SHORT}").result, [16, 64 << 10], 20)
    assert set(tunnels(proxy)) == {"127.0.0.1"}


@needs_proxy
@needs_namespaces
def test_a_proxy_and_a_publisher_may_have_ipv6_addresses(lab):
    proxy = start_proxy(lab, address="::1")
    lab.run(f"latency --transport websocket --nic ::1 --proxy [::1]:{PROXY_PORT} {SHORT}")
    assert set(tunnels(proxy)) == {"[::1]"}


@needs_proxy
@needs_namespaces
def test_conn_type_http_is_a_websocket_through_the_proxy(lab):
    proxy = start_proxy(lab)
    result = lab.run(f"market {SMALL} -connType http --proxy {PROXY}").result
    check_market(result, 500)
    assert result["path"]["transport"] == "websocket" and len(tunnels(proxy)) == 1
    assert f"to the proxy at {PROXY}" in result["path"]["evidence"]


@needs_namespaces
def test_a_proxy_in_the_environment_is_not_used(lab):
    lab.run(f"latency --transport websocket {SHORT}", wrapper=["env", f"http_proxy={PROXY}"])


# In these, a time-out of an hour proves that the cause came by itself.

@needs_namespaces
def test_a_missing_proxy_is_named(lab):
    lab.run(f"latency --transport websocket --proxy {PROXY} --timeout 1h", 1, f"cannot connect to the proxy at {PROXY}")


@needs_proxy
@needs_namespaces
def test_a_proxy_that_refuses_is_quoted(lab):
    start_proxy(lab, "ConnectPort 443")
    lab.run(f"latency --transport websocket --proxy {PROXY} --timeout 1h", 1, " 403 ", "allows CONNECT")


def test_an_unknown_authority_is_refused_unless_the_user_says_otherwise(lab, ours, theirs):
    line = f"latency --transport websocket-tls {ours.identity} {theirs.trust} --sizes 16 --num-iter 20 --timeout 1h"
    lab.run(line, 1, "is not trusted", "--no-verify")
    assert "certificate was not checked" in lab.run(f"{line} --no-verify").result["path"]["evidence"]


def test_a_listener_with_an_authority_wants_a_certificate_from_it(lab, ours, theirs):
    for identity in ("", theirs.identity):
        publisher = lab.start(f"publisher --transport websocket-tls {ours.identity} {ours.trust} --timeout 1h")
        lab.run(f"subscriber {identity} {ours.trust} --timeout 1h", 1, "refused the TLS connection", "--cert and --key")
        publisher.ends(1, "refused the TLS connection")


def test_a_listener_without_an_authority_takes_a_caller_without_a_certificate(lab, ours):
    publisher = lab.start(f"publisher --transport websocket-tls {ours.identity} {SHORT}")
    lab.run(f"subscriber {ours.trust} --timeout 60")
    check_complete(publisher.ends().result, [16, 64 << 10], 20)


def test_missing_credentials_are_named(lab, ours):
    publisher = lab.start(f"publisher --transport websocket-tls {ours.identity} --timeout 1h")
    lab.run("subscriber --timeout 1h", 1, "--castore", "--no-verify")
    publisher.ends(1)
    lab.run(f"latency --transport websocket-tls {ours.trust} --timeout 1h", 1, "--cert and --key")


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "stopped"])
def test_a_lost_subscriber_does_not_hang_the_publisher(lab, ours, number):
    listener = lab.start(f"subscriber --noecho {ours.trust}")
    echoer = lab.start(f"subscriber --cookie 2 {ours.trust}")
    publisher = lab.start(f"publisher --test throughput --transport websocket-tls {ours.identity} --subscribers 2 "
                          "--sizes 8K --msg-rate max --run-time 1h --timeout 4")
    await_traffic(listener.pid)
    listener.signal(number)
    publisher.ends(1, "subscriber 1")
    echoer.ends(1)
