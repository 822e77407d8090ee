"""What the tests of `tune` share."""
import json

STREAM = "--sizes 4K --reliability best-effort --msg-rate 2k --msg-count 40 --warmup 0 --timeout 60"
TUNE = f"tune --test throughput {STREAM} --goal lost --budget 20min --out tuned.xml --json tune.json"
# It drops every other datagram of samples that needs IP fragments, and no other.
LOSES_FRAGMENTS = ("table ip wire {\nchain frames {\ntype filter hook prerouting priority -500\n"
                   "udp dport 29531 ip frag-off & 0x3fff == 0x2000 numgen inc mod 2 0 drop\n}\n}\n")


def result_of(lab):
    return json.loads((lab.folder / "tune.json").read_text())
