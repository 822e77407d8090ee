"""What the tests of presets and Cyclone configurations share."""
import re

SWEEP = "--sizes 16,8K --num-iter 50 --timeout 60"
TESTS = {"latency": f"latency {SWEEP}",
         "throughput": "throughput --sizes 8K --msg-rate 1k --msg-count 100 --publishers 2 --timeout 60",
         "market": "market --hub --item-count 200 --update-rate 5k --max-pack-count 30 --tick-rate 20 "
                   "--steady-state-time 0.3 --timeout 60"}


def document(inside, domain="any"):
    return f'<CycloneDDS>\n<Domain Id="{domain}">\n{inside}\n</Domain>\n</CycloneDDS>\n'


def chosen_by(middleware, chooser):
    return {name: setting["value"] for name, setting in middleware["settings"].items()
            if setting["from"] == chooser and not setting.get("addressing")}


def not_applied(middleware):
    assert all(len(entry["why"]) > 10 for entry in middleware["not_applied"])
    return [entry["setting"] for entry in middleware["not_applied"]]


def traced_settings(text):
    """What Cyclone's own trace says that it was given, as opposed to its defaults."""
    found = re.findall(r"config: Domain/(\S+?)(?:/#text)?: .* \{\d.*\}$", text, re.M)
    return {name.replace("CycloneDDS/Domain/", "") for name in found}
