#include "results/model/result.h"
#include "stream/end.h"
#include "stream/stamps.h"
#include "tests/check.h"

#include "base/os/clock.h"

TEST(counts_pass_32_bits_from_the_sink_to_the_result)
{
    const uint64_t before = UINT32_MAX - 4;
    struct link_spec spec = {.config = {.transport = "ring", .max_size = 64}, .self.cookie = 1, .peer_count = 1};
    struct stream_end end = {0};
    struct sink *sink = stream_end_add(&end, &spec);
    stream_end_expect(&end,
                      &(ddsweep_Step){.number = 9, .forward = {.size = 16, .pack = 1, .count = UINT64_C(1) << 40}});
    sink->counts.timed[0].received = sink->counts.timed[0].next = before;
    for (uint64_t index = before; index < before + 20; index += 2)
        sink_on_sample(sink, &(struct sample){sequence_make(9, PHASE_TIMED, index)}, 16);
    ddsweep_Tally tally;
    stream_end_read(&end, false, &tally);
    CHECK_EQUAL(tally.received, before + 10);
    CHECK_EQUAL(tally.missing, 9);
    json_t *row = json_object();
    add_count(row, FIELD_RECEIVED, tally.received);
    CHECK_EQUAL(get_count(row, FIELD_RECEIVED), UINT64_C(0x100000005));
    json_decref(row);
    stream_end_free(&end);
}

TEST(each_burst_has_one_stamp_at_a_random_place)
{
    ddsweep_Flow flow = {.rate = 100000, .tick_rate = 1000, .stamp_rate = 1000, .start_ns = 7};
    struct pacer pacer = flow_pacer(&flow);
    struct stamps stamps = stamps_start(&flow);
    uint64_t by_quarter[4] = {0}, misplaced = 0;
    for (uint64_t tick = 0; tick < 4000; tick++, stamps_advance(&stamps, &flow)) {
        misplaced += pacer_due_ns(&pacer, stamps.next) != 7 + tick * MILLISECOND;
        by_quarter[stamps.next % 100 / 25]++;
    }
    CHECK_EQUAL(misplaced, 0);
    for (int quarter = 0; quarter < 4; quarter++)
        CHECK(by_quarter[quarter] > 850);
}

TEST(each_topic_numbers_its_messages_without_gaps)
{
    ddsweep_Flow flow = {.pack = 5};
    uint64_t next[3] = {0}, wrong = 0;
    for (uint64_t index = 0; index < 1000; index++)
        wrong += flow_number_in_topic(&flow, 3, index) != next[flow_topic(&flow, 3, index)]++;
    CHECK_EQUAL(wrong, 0);
}
