"""Samples that a reliable reader drops by its QoS count as lost, and hold nothing up."""
import pytest

from harness import wait_until

DEPTH = 4
# Cyclone's timer races with the application for each sample, so the tests run until it has won often enough.
LIFESPAN = f"""<qos_profile name="P"><topic_qos>
  <reliability><kind>RELIABLE_RELIABILITY_QOS</kind></reliability><history><depth>{DEPTH}</depth></history>
  <lifespan><duration><sec>0</sec><nanosec>20000</nanosec></duration></lifespan>
</topic_qos></qos_profile>"""


@pytest.mark.parametrize("options", ["", "--zero-copy"])
def test_a_stream_in_shared_memory_outlasts_more_expired_samples_than_its_queue_holds(lab, options):
    def lost():
        run = lab.run(f"throughput --transport shmem --qos-file q.xml --msg-rate 20k --msg-count 5000 {options}")
        counts = run.result["subscribers"][0]
        assert counts["sent"] == 5000 == counts["received"] + counts["lost"]
        return counts["lost"]
    lab.write("q.xml", LIFESPAN)
    wait_until(lambda: lost() > DEPTH, "more samples expire than the queue holds")


@pytest.mark.parametrize("transport", ["shmem", "udp"])
def test_a_closed_loop_goes_on_after_an_expired_ping(lab, transport):
    def lost():
        row = lab.run(f"latency --transport {transport} --qos-file q.xml --sizes 16 --num-iter 1000").result["rows"][0]
        assert row["sent"] == 1000 == row["received"] + row["lost"]
        return row["lost"]
    lab.write("q.xml", LIFESPAN)
    wait_until(lambda: lost() > 0, "a ping expires")
