#include "stream/end.h"
#include "tests/check.h"

#include <sys/param.h>

enum { STEP = 3, SIZE = 19, MOST_PACKED = 8, MESSAGES = 300000 };

static const struct link_spec one_topic = {
    .config = {.transport = "ring", .max_size = SIZE * MOST_PACKED}, .self.cookie = 1, .peer_count = 1};

/* It remembers every message, and numbers each topic's by counting them. */
struct model {
    uint32_t numbers[MESSAGES];
    bool seen[MESSAGES];
    uint64_t next[MAX_TOPICS];
    ddsweep_Tally tally;
};

static void model_arrival(struct model *model, uint32_t topic, uint64_t index)
{
    uint64_t number = model->numbers[index], *next = &model->next[topic];
    if (number + SEQUENCE_TRACKER_WINDOW < *next) {
        model->tally.late++;
    } else if (model->seen[index]) {
        model->tally.duplicates++;
    } else {
        model->seen[index] = true;
        model->tally.received++;
        model->tally.reordered += number < *next;
        model->tally.missing += number < *next ? UINT64_MAX : number - *next;
        *next = MAX(*next, number + 1);
    }
}

static void deliver(struct sink *sink, uint32_t step, enum phase phase, uint64_t first, uint32_t count)
{
    _Alignas(struct sample) uint8_t bytes[SIZE * MOST_PACKED] = {0};
    for (size_t i = 0; i < count; i++)
        memcpy(bytes + i * SIZE, &(struct sample){sequence_make(step, phase, first + i), 1}, sizeof(struct sample));
    sink_on_sample(sink, (const struct sample *)bytes, (size_t)count * SIZE);
}

/* A pack is lost, or comes in its turn; or an earlier one comes, from near or far, of this step or of the last. */
static void run_network(struct sink *sink, struct model *model, uint32_t topics, uint32_t pack)
{
    for (uint64_t turn = 0, seed = topics; turn < MESSAGES / pack; turn++) {
        uint64_t fate = random_next(&seed) % 20, back = random_next(&seed) % (fate % 2 ? 20 : turn + 1);
        uint64_t number = fate < 6 ? turn - MIN(turn, back) : turn;
        if (fate >= 17)
            continue;
        deliver(sink, fate == 0 ? STEP - 1 : STEP, PHASE_TIMED, number * pack, pack);
        model->tally.late += fate == 0;
        for (uint32_t i = 0; fate != 0 && i < pack; i++)
            model_arrival(model, (uint32_t)(number % topics), number * pack + i);
    }
}

static void compare_with_model(uint32_t topics, uint32_t pack)
{
    struct link_spec spec = one_topic;
    struct stream_end end = {0};
    struct model *model = allocate_scratch(sizeof *model);
    for (uint32_t index = 0, counts[MAX_TOPICS] = {0}; index < MESSAGES; index++)
        model->numbers[index] = counts[index / pack % topics]++;
    spec.config.topics = topics;
    struct sink *sink = stream_end_add(&end, &spec);
    stream_end_expect(&end, &(ddsweep_Step){STEP, .forward = {SIZE, pack, .warmup = pack, .count = MESSAGES}});
    deliver(sink, STEP, PHASE_WARMUP, 0, pack);
    deliver(sink, STEP, PHASE_WARMUP, 0, pack);
    run_network(sink, model, topics, pack);
    ddsweep_Tally tally;
    stream_end_read(&end, false, &tally);
    CHECK_EQUAL(tally.received, model->tally.received);
    CHECK_EQUAL(tally.missing, model->tally.missing);
    CHECK_EQUAL(tally.duplicates, model->tally.duplicates);
    CHECK_EQUAL(tally.reordered, model->tally.reordered);
    CHECK_EQUAL(tally.late, model->tally.late);
    CHECK_EQUAL(tally.warmup_received, pack);
    CHECK_EQUAL(sink->times[TIME_ARRIVAL].count, tally.received);
    CHECK(tally.missing > 0 && tally.duplicates > 0 && tally.reordered > 0);
    stream_end_free(&end);
    free(model);
}

TEST(a_tally_matches_a_model_under_loss_duplication_and_any_reordering)
{
    compare_with_model(1, 1);
    compare_with_model(1, MOST_PACKED);
    compare_with_model(3, 5);
    compare_with_model(MAX_TOPICS, 2);
}

TEST(a_message_beyond_the_count_does_not_push_the_others_out_of_the_window)
{
    struct stream_end end = {0};
    struct sink *sink = stream_end_add(&end, &one_topic);
    stream_end_expect(&end, &(ddsweep_Step){STEP, .forward = {SIZE, 4, .count = 3}});
    deliver(sink, STEP, PHASE_TIMED, 2 * SEQUENCE_TRACKER_WINDOW, 1);
    deliver(sink, STEP, PHASE_TIMED, 0, 4);
    ddsweep_Tally tally;
    stream_end_read(&end, false, &tally);
    CHECK_EQUAL(tally.received, 3);
    CHECK_EQUAL(tally.missing, 0);
    CHECK_EQUAL(tally.late, 2);
    stream_end_free(&end);
}
