#include "tune/knobs.h"

#include "base/io/json_keys.h"
#include "base/number.h"

#include <inttypes.h>
#include <sys/param.h>

#define SETTING_FRAGMENT "General/FragmentSize"
#define SETTING_RESEND "General/MaxRexmitMessageSize"

enum { LARGEST_DATAGRAM = 65000, RTPS_HEADERS = 200, SMALLEST_FRAGMENT = 1025, SMALLEST_FRAME = 1232 };
enum { MAX_LEVELS = 2, MAX_PATHS = 4, KNOB_DATAGRAM = 0 };

/* The sets that race first. */
enum seed { SEED_FRAMES, SEED_LARGE, SEED_MODERATE, SEED_QUICK, SEED_LARGE_AND_QUICK };

/* The conditions under which a level can have an effect. */
enum condition {
    RELIABLE = 1 << 0,
    QUEUES = 1 << 1,        /* several samples, or the many datagrams of one, are under way at once */
    SOCKETS = 1 << 2,       /* not shared memory */
    UDP = 1 << 3,           /* nor TCP */
    FRAGMENTED = 1 << 4,    /* a sample is larger than the start's fragment */
    OVER_DATAGRAM = 1 << 5, /* or than the start's datagram */
    OVER_FRAME = 1 << 6,    /* or than a frame, and so is the start's datagram */
    /* On a network, a resend must fit a frame: the IP fragments of lost datagrams soon fill the receiving kernel's
     * reassembly memory, and then no fragmented datagram gets through. A trial without loss would not show it. */
    RESENDS_WHOLE = 1 << 7,
    BLOCKS = 1 << 8, /* --wait spin needs the data socket's own thread */
    CYCLONE_11 = 1 << 9,
    KEEPS_FRAGMENTS = 1 << 10, /* where IP fragments get lost, larger datagrams only fill that memory sooner */
};

/* A value is Cyclone's own text, or one of these sizes, which value_of works out. */
#define ONE_FRAME "=frame"
#define AT_MOST_A_FRAME "=within a frame"
#define DATAGRAM "=datagram"
#define FILLS_DATAGRAM "=fills the datagram"
#define SOME_SAMPLES "=samples"

struct level {
    const char *values[MAX_PATHS]; /* NULL leaves that setting alone */
    unsigned conditions, seeds;
    const char *purpose;
};

#define IN(seed) (1U << (seed))
#define IN_LARGE (IN(SEED_LARGE) | IN(SEED_LARGE_AND_QUICK))
#define IN_QUICK (IN(SEED_FRAMES) | IN(SEED_QUICK) | IN(SEED_LARGE_AND_QUICK))

/* None changes what an application observes. WriteBatch is missing for that reason: with it, a sample stays unsent
 * until the application flushes. A value may depend on those above it. */
/* clang-format off */
static const struct knob {
    const char *paths[MAX_PATHS];
    struct level levels[MAX_LEVELS];
} knobs[] = {
    {{SETTING_DATAGRAM, SETTING_RESEND, SETTING_FRAGMENT},
     {{{"65000B"}, SOCKETS | OVER_DATAGRAM | KEEPS_FRAGMENTS, IN_LARGE,
       "Larger datagrams take fewer system calls."},
      {{ONE_FRAME, AT_MOST_A_FRAME, AT_MOST_A_FRAME}, UDP | OVER_FRAME, IN(SEED_FRAMES),
       "A datagram that fits one frame needs no IP reassembly, and a lost frame costs only itself."}}},
    {{SETTING_FRAGMENT},
     {{{FILLS_DATAGRAM}, SOCKETS | FRAGMENTED | RESENDS_WHOLE, IN_LARGE,
       "A fragment that fills its datagram leaves less to reassemble."}}},
    {{SETTING_RESEND},
     {{{DATAGRAM}, SOCKETS | RELIABLE | QUEUES | RESENDS_WHOLE, IN(SEED_LARGE_AND_QUICK),
       "Resends are as large as first sends."}}},
    {{"Internal/HeartbeatInterval", "Internal/HeartbeatInterval[@min]", "Internal/HeartbeatInterval[@minsched]"},
     {{{"10ms", "200us", "1ms"}, RELIABLE, IN(SEED_MODERATE),
       "An earlier heartbeat reveals a loss, and brings acknowledgements, sooner."},
      {{"1ms", "100us", "500us"}, RELIABLE, IN_QUICK,
       "A much earlier heartbeat reveals a loss, and brings acknowledgements, sooner."}}},
    {{"Internal/NackDelay"},
     {{{"5ms"}, SOCKETS | RELIABLE, IN(SEED_MODERATE), "A reader asks again sooner for what is still missing."},
      {{"500us"}, SOCKETS | RELIABLE, IN_QUICK, "A reader asks again much sooner for what is still missing."}}},
    {{"Internal/Watermarks/WhcHigh", "Internal/Watermarks/WhcHighInit", "Internal/Watermarks/WhcAdaptive"},
     {{{SOME_SAMPLES, SOME_SAMPLES, "false"}, RELIABLE, IN_LARGE | IN(SEED_MODERATE),
       "A writer goes on for longer before it waits for acknowledgements."},
      {{"128KiB", "128KiB", "false"}, RELIABLE | QUEUES, 0,
       "A small, fixed window keeps a writer from overrunning its readers."}}},
    {{SETTING_RECEIVE_BUFFER},
     {{{SOME_SAMPLES}, SOCKETS | QUEUES, IN_LARGE | IN(SEED_MODERATE) | IN(SEED_FRAMES),
       "A larger socket buffer holds a burst until it is read."}}},
    {{"Internal/BurstSize/MaxFragsRexmitSample"},
     {{{"64"}, CYCLONE_11 | UDP | RELIABLE | FRAGMENTED, IN_QUICK,
       "A sample that is wholly missing is resent at once, and not only its first fragment."}}},
    {{"Internal/MultipleReceiveThreads"},
     {{{"false"}, UDP | BLOCKS, 0, "One thread receives on every socket."},
      {{"true"}, UDP, 0, "The data socket has a receive thread of its own."}}},
    {{"Internal/PrimaryReorderMaxSamples", "Internal/DefragReliableMaxSamples"},
     {{{"4096", "256"}, UDP | RELIABLE | QUEUES, 0,
       "A reader keeps more of what follows a loss, so less is sent again."}}},
    {{"Internal/MaxQueuedRexmitBytes", "Internal/MaxQueuedRexmitMessages", "Internal/BurstSize/MaxRexmit"},
     {{{SOME_SAMPLES, "4096", SOME_SAMPLES}, UDP | RELIABLE | QUEUES, 0,
       "A writer answers more of a request for resends at once."}}},
    {{SETTING_SEND_BUFFER},
     {{{SOME_SAMPLES}, SOCKETS | QUEUES, 0, "A larger socket buffer takes a burst without making the writer wait."}}},
    {{"Sizing/ReceiveBufferSize"},
     {{{"16MiB"}, SOCKETS | OVER_DATAGRAM, 0, "Cyclone allocates the memory that it receives into less often."}}},
};
/* clang-format on */

_Static_assert(COUNT_OF(knobs) <= MAX_KNOBS, "a choice has a level for each knob");

static const char *value_at_start(const struct workload *workload, const char *path)
{
    const char *const defaults[][2] = {
        {SETTING_DATAGRAM, "14720B"},
        {SETTING_FRAGMENT, "1344B"},
        {SETTING_RESEND, "1456B"},
        {SETTING_RECEIVE_BUFFER, "1MiB"},
        {"Internal/MultipleReceiveThreads", workload->cyclone_major >= 11 ? "false" : "true"}};
    const char *value = settings_value(workload->start, path);
    for (size_t i = 0; i < COUNT_OF(defaults); i++)
        if (text_is(path, defaults[i][0]) && (!value[0] || settings_have(workload->start, path, "default")))
            return defaults[i][1];
    return value;
}

/* Cyclone allows a space before the unit. 0 if the text is no size. */
static uint64_t bytes_of(const char *text)
{
    struct label joined;
    size_t digits = strcspn(text, " ");
    uint64_t bytes;
    TEXT_FORMAT(joined.text, "%.*s%s", (int)digits, text, text + digits + strspn(text + digits, " "));
    return number_parse(joined.text, UNIT_BYTES, &bytes) ? bytes : 0;
}

uint64_t knobs_bytes(const struct workload *workload, const json_t *changes, const char *path)
{
    return bytes_of(json_object_get(changes, path) ? settings_value(changes, path) : value_at_start(workload, path));
}

/* Cyclone's own 1,456 B for resends leaves 44 B of an Ethernet frame to the headers, and IPv6 needs 20 more. */
uint64_t knobs_frame_bytes(const struct workload *workload)
{
    uint32_t headers = workload->ipv6 ? 64 : 44;
    return MAX(workload->mtu, SMALLEST_FRAME + headers) - headers;
}

static unsigned conditions_of(const struct workload *workload)
{
    uint64_t sample = workload->largest_sample, frame = knobs_frame_bytes(workload);
    uint64_t datagram = knobs_bytes(workload, NULL, SETTING_DATAGRAM);
    const struct {
        enum condition condition;
        bool holds;
    } facts[] = {{RELIABLE, workload->reliable},
                 {QUEUES, workload->paced || sample > datagram},
                 {SOCKETS, workload->udp || workload->tcp},
                 {UDP, workload->udp},
                 {FRAGMENTED, sample > knobs_bytes(workload, NULL, SETTING_FRAGMENT)},
                 {OVER_DATAGRAM, sample > datagram},
                 {OVER_FRAME, sample > frame && datagram > frame},
                 {RESENDS_WHOLE, !workload->reliable || workload->tcp || frame >= LARGEST_DATAGRAM},
                 {BLOCKS, !workload->spins},
                 {KEEPS_FRAGMENTS, !workload->loses_fragments},
                 {CYCLONE_11, workload->cyclone_major >= 11}};
    unsigned conditions = 0;
    for (size_t i = 0; i < COUNT_OF(facts); i++)
        if (facts[i].holds)
            conditions |= facts[i].condition;
    return conditions;
}

static struct label value_of(const struct workload *workload, const json_t *changes, const char *path,
                             const char *value)
{
    struct label label;
    uint64_t datagram = knobs_bytes(workload, changes, SETTING_DATAGRAM), bytes;
    uint64_t fragment = MAX(MIN(datagram, LARGEST_DATAGRAM), SMALLEST_FRAGMENT + RTPS_HEADERS) - RTPS_HEADERS;
    if (text_is(value, ONE_FRAME)) {
        bytes = knobs_frame_bytes(workload);
    } else if (text_is(value, DATAGRAM)) {
        bytes = datagram;
    } else if (text_is(value, FILLS_DATAGRAM)) {
        bytes = fragment;
    } else if (text_is(value, AT_MOST_A_FRAME)) {
        bytes = MIN(knobs_bytes(workload, NULL, path), text_is(path, SETTING_FRAGMENT) ? datagram - 112 : datagram);
    } else if (text_is(value, SOME_SAMPLES)) {
        bytes = MAX(4 << 20, 8 * workload->largest_sample);
    } else {
        TEXT_COPY(label.text, value);
        return label;
    }
    if (bytes % (1 << 20) == 0)
        TEXT_FORMAT(label.text, "%" PRIu64 "MiB", bytes >> 20);
    else
        TEXT_FORMAT(label.text, "%" PRIu64 "B", bytes);
    return label;
}

static bool is_as_at_start(const struct workload *workload, const char *path, const char *value)
{
    const char *before = value_at_start(workload, path);
    return text_is(before, value) || (bytes_of(value) && bytes_of(value) == bytes_of(before));
}

static void put_level(const struct workload *workload, json_t *changes, size_t knob, uint8_t level)
{
    const char *const *paths = knobs[knob].paths, *const *values = knobs[knob].levels[level - 1].values;
    for (size_t i = 0; i < MAX_PATHS && values[i]; i++) {
        struct label value = value_of(workload, changes, paths[i], values[i]);
        if (is_as_at_start(workload, paths[i], value.text))
            continue;
        settings_put(changes, paths[i], CHOSEN_BY_DDSWEEP, "%s", value.text);
        json_put_count(json_object_get(changes, paths[i]), "knob", knob);
    }
}

/* The level of the table that is a knob's nth usable one for this workload, counted from 1. 0 if it has no such. */
static uint8_t usable_level(const struct workload *workload, size_t knob, uint8_t nth)
{
    for (uint8_t level = 1; level <= MAX_LEVELS && nth > 0; level++) {
        const struct level *entry = &knobs[knob].levels[level - 1];
        if (!entry->purpose || (entry->conditions & ~conditions_of(workload)))
            continue;
        json_t *changes = json_object(), *change;
        const char *path;
        put_level(workload, changes, knob, level);
        bool usable = json_object_size(changes) > 0;
        json_object_foreach(changes, path, change)
            usable &= !json_object_get(workload->pinned, path);
        json_decref(changes);
        nth -= usable;
        if (nth == 0)
            return level;
    }
    return 0;
}

struct space knobs_space(const struct workload *workload)
{
    struct space space = {{0}};
    for (size_t knob = 0; knob < COUNT_OF(knobs); knob++) {
        for (uint8_t nth = 1; usable_level(workload, knob, nth); nth++) {
            space.levels[knob] = nth;
            for (unsigned seed = 0; seed < MAX_SEEDS; seed++)
                if (knobs[knob].levels[usable_level(workload, knob, nth) - 1].seeds & IN(seed))
                    space.seeds[seed].levels[knob] = nth;
        }
    }
    /* Lost IP fragments do their harm only once they have piled up, which is after the seeds have raced. */
    for (unsigned seed = 0; workload->loses_fragments && seed <= SEED_LARGE_AND_QUICK; seed++)
        if (seed != SEED_QUICK)
            space.seeds[seed].levels[KNOB_DATAGRAM] = space.seeds[SEED_FRAMES].levels[KNOB_DATAGRAM];
    return space;
}

json_t *knobs_settings(const struct workload *workload, struct choice choice)
{
    json_t *changes = json_object();
    for (size_t knob = 0; knob < COUNT_OF(knobs); knob++)
        if (choice.levels[knob])
            put_level(workload, changes, knob, usable_level(workload, knob, choice.levels[knob]));
    return changes;
}

const char *knobs_purpose(const struct workload *workload, size_t knob, uint8_t level)
{
    return knobs[knob].levels[usable_level(workload, knob, level) - 1].purpose;
}

bool knobs_have_setting(const char *path)
{
    for (size_t knob = 0; knob < COUNT_OF(knobs); knob++)
        for (size_t i = 0; i < MAX_PATHS && knobs[knob].paths[i]; i++)
            if (text_is(path, knobs[knob].paths[i]))
                return true;
    return false;
}
