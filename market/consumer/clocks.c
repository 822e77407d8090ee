#include "market/consumer/clocks.h"

#include "base/text.h"

/* Both clocks were read while the question was out. A reading of the asker's own clock therefore lies between
 * `asked_ns` and `answered_ns`, and two readings of any other one clock differ by no more than that span. */
static bool agree(const json_t *consumer, const json_t *provider, uint64_t asked_ns, uint64_t answered_ns)
{
    uint64_t own_ns = json_get_count(consumer, "reading_ns"), theirs_ns = json_get_count(provider, "reading_ns");
    bool own_fits = asked_ns <= own_ns && own_ns <= answered_ns;
    bool theirs_fits = asked_ns <= theirs_ns && theirs_ns <= answered_ns;
    if (own_fits || theirs_fits)
        return own_fits && theirs_fits;
    uint64_t apart_ns = own_ns > theirs_ns ? own_ns - theirs_ns : theirs_ns - own_ns;
    return apart_ns <= answered_ns - asked_ns;
}

void clocks_compare(const json_t *answers, uint64_t asked_ns, uint64_t answered_ns, json_t *doubted)
{
    size_t i, j;
    const json_t *provider, *consumer;
    json_array_foreach(answers, i, provider) {
        if (!text_is(json_get_text(provider, "role"), "provider"))
            continue;
        /* A provider of an earlier release gives no reading, and so no proof. */
        bool silent = !json_object_get(provider, "reading_ns");
        json_array_foreach(answers, j, consumer) {
            bool same_clock_id = json_equal(json_object_get(consumer, "clock"), json_object_get(provider, "clock"));
            if (text_is(json_get_text(consumer, "role"), "consumer") &&
                (silent || (same_clock_id && !agree(consumer, provider, asked_ns, answered_ns))))
                json_array_append(doubted, json_object_get(consumer, "id"));
        }
    }
}
