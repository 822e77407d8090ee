"""A heading says only what the run saw."""
import json

QUEUED_DELIVERY = ("<CycloneDDS><Domain><Internal>"
                   "<SynchronousDeliveryPriorityThreshold>1</SynchronousDeliveryPriorityThreshold>"
                   "</Internal></Domain></CycloneDDS>")


def test_not_copied_is_said_only_of_a_result_that_proves_it(lab):
    run = lab.run("latency --transport shmem --zero-copy --sizes 4K --num-iter 20")
    assert "loaned, not copied" in run.out and "or copied its loaned sample" in run.out
    result = run.result
    assert result["path"].pop("zero_copy") is True
    lab.write("unproven.json", json.dumps(result))
    report = lab.run("report unproven.json").out
    assert "loaned, but not proven" in report and "not copied" not in report


def test_spinning_that_does_not_happen_is_not_vouched_for(lab):
    lab.write("queued.xml", QUEUED_DELIVERY)
    path = lab.run("latency --wait spin --cyclone-config queued.xml --sizes 16 --num-iter 200").result["path"]
    assert path["verdict"] == "unverified" and "not seen to poll" in path["evidence"]


def test_a_subscriber_that_waits_in_its_own_way_shows_in_the_heading(lab):
    subscriber = lab.start("subscriber --wait spin")
    assert "wait       block; spin at 1 subscriber" in lab.run("publisher --wait block --sizes 16 --num-iter 20").out
    subscriber.ends()
