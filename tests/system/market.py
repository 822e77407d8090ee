"""What the market tests share."""
import signal

from harness import ROOT

FILES = f"-itemFile '{ROOT}/examples/items.xml' -msgFile '{ROOT}/examples/messages.xml'"
SMALL = "-itemCount 500 -updateRate 5k -steadyStateTime 0.5 --timeout 60"
PATIENT = "--timeout 60 -writeStatsInterval 100ms"
UPDATES_FLOW = r"^ +[\d.]+ +0 +[1-9]\d* "  # an interval with updates and no more images


def rows(result):
    return {row["phase"]: row for row in result["rows"]}


def check_market(result, images, consumers=1):
    """What must hold for every finished market result. Returns its rows by phase."""
    assert (result["format"], result["test"], result["status"]) == (1, "market", "ok")
    assert result["path"]["verified"] is True, result["path"]
    assert result["images"]["requested"] == result["images"]["received"] == images
    assert result["images"]["seconds"] > 0
    assert all(row["lost"] == 0 and row["complete"] for row in result["rows"])
    assert [each["cookie"] for each in result["subscribers"]] == list(range(1, consumers + 1))
    assert sum(each["received"] for each in result["subscribers"]) == rows(result)["overall"]["updates"]
    assert all(each["max_rss_bytes"] > 1e6 and each["cpu_percent"] > 0 for each in result["processes"])
    return rows(result)


def roles(result):
    return [each["role"] for each in result["processes"]]


def stop(process):
    """Ends a provider or a hub, and returns its totals."""
    process.signal(signal.SIGINT)
    return process.ends(130).result["rows"][0]
