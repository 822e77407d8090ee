/* Any samples for a sink, in a step of any sound shape. It must never count more messages than the step has. */
#include "stream/end.h"
#include "tests/fuzz/wire_input.h"

static ddsweep_Step read_step(struct script *script)
{
    uint8_t flags = script_byte(script);
    ddsweep_Flow flow = {.size = SAMPLE_MIN_SIZE + script_byte(script) % 40U};
    flow.pack = 1 + script_byte(script) % 4U;
    flow.count = 1 + script_number(script) % SEQUENCE_MAX_COUNT;
    flow.rate = script_number(script) % 1000000001;
    flow.tick_rate = script_number(script) % 1000000001;
    flow.start_ns = script_number(script);
    return (ddsweep_Step){1, false, flow, flow, flags & 1, flags & 2, flags & 4};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct link_spec spec = {
        .config = {.transport = "ring", .max_size = 220}, .self.cookie = 1, .peer_count = 1};
    static struct stream_end end;
    struct script script = {data, size};
    struct sink *sink = end.count ? &end.connections[0]->sink : stream_end_add(&end, &spec);
    sink->topics = 1 + script_byte(&script) % (unsigned)MAX_TOPICS;
    spec.config.touch = script_byte(&script) & 1;
    ddsweep_Step step = read_step(&script);
    stream_end_expect(&end, &step);
    while (script.left >= 1 + SAMPLE_MIN_SIZE) {
        struct script bytes = script_bytes(&script, SAMPLE_MIN_SIZE + script_byte(&script));
        struct sample *sample = script_copy(bytes, 0);
        sink_on_sample(sink, sample, bytes.left);
        free(sample);
    }
    ddsweep_Tally tally;
    stream_end_read(&end, false, &tally);
    MUST(tally.received <= step.forward.count && tally.missing <= step.forward.count - tally.received);
    MUST(tally.reordered <= tally.received && sink->times[TIME_ARRIVAL].count <= tally.received);
    return 0;
}
