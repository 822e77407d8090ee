#include "cli/options.h"

#include "base/clock.h"
#include "publisher/plan.h"

#include <sched.h>

#define DRIVERS (LATENCY | PUBLISHER)
#define TESTS (DRIVERS | SUBSCRIBER)
#define EVERY_COMMAND (~0U)
#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})
#define SAMPLE_SIZE .unit = UNIT_BYTES, .min = SAMPLE_MIN_SIZE, .max = SAMPLE_MAX_SIZE
#define BUFFER_SIZE .unit = UNIT_BYTES, .min = 1024, .max = 1 << 30, .needs = USES_SOCKETS

/* clang-format off */
const struct option options[OPTION_COUNT] = {
    [OPTION_TRANSPORT] = {"transport", TESTS, TYPE_TEXT, "NAME",
        "what carries the samples: udp (or 1), udp6 (or 8), multicast, shmem (or 2), iceoryx, ring, raw-udp, "
        "raw-tcp, null", "udp", .heading = "The test"},
    [OPTION_CONN_TYPE] = {"conn-type", TESTS, TYPE_CHOICE, "TYPE",
        "the ETA PerfTools' name for a transport: reliableMCast or shmem",
        .choices = LIST("socket", "encrypted", "websocket", "http", "reliableMCast", "shmem"),
        .stands_for = OPTION_TRANSPORT, .meanings = LIST("tcp", "tls", "websocket", "websocket", "multicast", "shmem")},
    [OPTION_SUBSCRIBERS] = {"subscribers", DRIVERS, TYPE_NUMBERS, "N,...",
        "how many subscribers take part; a list gives latency against fan-out", "1", .min = 1, .max = MAX_SUBSCRIBERS,
        .usually_one = true},
    [OPTION_COOKIE] = {"cookie", SUBSCRIBER, TYPE_NUMBER, "N",
        "this subscriber's number, from 1 to the publisher's --subscribers", "1", .min = 1, .max = MAX_SUBSCRIBERS},
    [OPTION_NOECHO] = {"noecho", SUBSCRIBER, TYPE_FLAG, NULL,
        "receive only; give it to every subscriber but the highest cookie"},
    [OPTION_NUM_ITER] = {"num-iter", TESTS, TYPE_NUMBER, "N",
        "timed samples of each size", "10000", UNIT_COUNT, 1, SEQUENCE_MAX_COUNT},
    [OPTION_WARMUP] = {"warmup", DRIVERS, TYPE_NUMBER, "N",
        "untimed samples before them (default: a tenth as many, from 5 to 1000)", NULL, UNIT_COUNT, 0, SEQUENCE_MAX_COUNT},
    [OPTION_MIN_SIZE] = {"min-size", TESTS, TYPE_NUMBER, "SIZE",
        "the first size, with the 16-byte header; each next one is double", "16", SAMPLE_SIZE},
    [OPTION_MAX_SIZE] = {"max-size", TESTS, TYPE_NUMBER, "SIZE",
        "where the doubling stops, up to 16M", "8K", SAMPLE_SIZE},
    [OPTION_SIZES] = {"sizes", DRIVERS, TYPE_NUMBERS, "LIST",
        "these sizes instead, such as 16,1500,64K", NULL, SAMPLE_SIZE},
    [OPTION_BASELINE] = {"baseline", DRIVERS, TYPE_INPUT_FILE, "FILE",
        "take a one-to-N test's return leg from this one-to-one result, and do not measure it"},
    [OPTION_ROTATE_ECHOER] = {"rotate-echoer", DRIVERS, TYPE_FLAG, NULL,
        "let each subscriber echo in turn, and name the slowest"},
    [OPTION_RATE] = {"rate", DRIVERS, TYPE_NUMBER, "N",
        "send N pings a second without waiting for echoes, and time each from when it was due", NULL, UNIT_COUNT, 1,
        1000000000},
    [OPTION_WHEN_FULL] = {"when-full", DRIVERS, TYPE_CHOICE, "ACTION",
        "block a paced sender that finds the transport full, or let the send would-block and count the message as lost",
        "block", .choices = LIST("block", "would-block")},
    [OPTION_TOUCH] = {"touch", DRIVERS, TYPE_FLAG, NULL, "write and verify every byte of each payload"},
    [OPTION_ZERO_COPY] = {"zero-copy", DRIVERS, TYPE_FLAG, NULL, "use Cyclone's loaned samples on shmem"},
    [OPTION_EXPLAIN] = {"explain", DRIVERS, TYPE_FLAG, NULL,
        "also measure the floors beneath the transport, and show where the median goes"},
    [OPTION_RUN_TIME] = {"run-time", JITTER, TYPE_NUMBER, "DURATION",
        "how long to spin on each CPU (default: 2s)", NULL, UNIT_DURATION, MILLISECOND, 1000 * (3600 * SECOND),
        .alias = "duration"},

    [OPTION_RELIABILITY] = {"reliability", TESTS, TYPE_CHOICE, "KIND",
        "best-effort, reliable, or both side by side", "best-effort", .choices = reliability_names,
        .heading = "Quality of service"},
    [OPTION_RELIABLE] = {"reliable", TESTS, TYPE_FLAG, NULL,
        "short for --reliability reliable", .stands_for = OPTION_RELIABILITY, .means = "reliable"},
    [OPTION_HISTORY] = {"history", TESTS, TYPE_TEXT, "N|all",
        "keep the last N samples, or all (default: all if reliable, except on shmem)", .needs = USES_DDS},
    [OPTION_MAX_SAMPLES] = {"max-samples", TESTS, TYPE_NUMBER, "N",
        "the resource limit on samples that a reader or writer holds", NULL, UNIT_COUNT, 1, INT32_MAX,
        .needs = USES_DDS},
    [OPTION_SEND_BUF_SIZE] = {"send-buf-size", TESTS, TYPE_NUMBER, "SIZE",
        "socket send buffer (default: the kernel's)", NULL, BUFFER_SIZE},
    [OPTION_RECV_BUF_SIZE] = {"recv-buf-size", TESTS, TYPE_NUMBER, "SIZE",
        "socket receive buffer (default: 4M, or two of the largest samples)", NULL, BUFFER_SIZE},
    [OPTION_QOS_FILE] = {"qos-file", TESTS, TYPE_INPUT_FILE, "FILE",
        "QoS profiles in OMG DDS-XML; the options above override them", .needs = USES_DDS},
    [OPTION_QOS_PROFILE] = {"qos-profile", TESTS | INSPECT, TYPE_TEXT, "NAME",
        "Profile or Library::Profile (default: the file's default or only one)", .needs = USES_DDS},
    [OPTION_CYCLONE_CONFIG] = {"cyclone-config", TESTS, TYPE_INPUT_FILE, "FILE",
        "Cyclone DDS settings in its own XML, which override ddsweep's for the samples", .needs = USES_DDS},

    [OPTION_DOMAIN_ID] = {"domain-id", TESTS, TYPE_NUMBER, "N",
        "the DDS domain; a whole test moves on to a free one unless this is given", "88", .max = MAX_DOMAIN_ID,
        .heading = "Network"},
    [OPTION_NIC] = {"nic", TESTS | DOCTOR, TYPE_TEXT, "NAME|ADDRESS",
        "the interface (default: the one that routes to the peers, or loopback)", .alias = "if"},
    [OPTION_PEER] = {"peer", TESTS | DOCTOR, TYPE_TEXTS, "HOST",
        "the other end's address or host name, or shmem://; repeat it for each host", .alias = "h"},
    [OPTION_MCAST_RCV_ADDR] = {"mcast-rcv-addr", TESTS, TYPE_TEXT, "GROUP",
        "receive samples on this multicast group", .needs = CAN_MULTICAST},
    [OPTION_MULTICAST_TTL] = {"multicast-ttl", TESTS, TYPE_NUMBER, "HOPS",
        "how far multicast samples travel", "1", .max = 255, .needs = CAN_MULTICAST},
    [OPTION_TIMEOUT] = {"timeout", TESTS, TYPE_NUMBER, "DURATION",
        "how long to wait for a missing or silent peer (default: 30s for one end, 10s for a whole test)", NULL,
        UNIT_DURATION, 100 * MILLISECOND, 12 * (3600 * SECOND)},

    [OPTION_WAIT] = {"wait", TESTS, TYPE_CHOICE, "MODE",
        "block, or spin on a core to save the wake-up", "block", .choices = LIST("block", "spin"), .heading = "Tuning"},
    [OPTION_BUSY_READ] = {"busy-read", TESTS, TYPE_FLAG, NULL,
        "short for --wait spin", .stands_for = OPTION_WAIT, .means = "spin"},
    [OPTION_CPUS] = {"cpus", TESTS | DOCTOR | JITTER, TYPE_NUMBERS, "LIST",
        "run on these CPUs, such as 2,4-6; a whole test deals one to each process, the publisher first",
        .max = CPU_SETSIZE - 1},
    [OPTION_PRIORITY] = {"priority", TESTS | JITTER, TYPE_NUMBER, "N",
        "run under real-time scheduling (SCHED_FIFO) at this priority, from 2 to 99", .min = 2, .max = 99},
    [OPTION_LOCK_MEMORY] = {"lock-memory", TESTS | JITTER, TYPE_FLAG, NULL, "keep every page in memory"},

    [OPTION_JSON] = {"json", DRIVERS | DOCTOR | JITTER, TYPE_OUTPUT_FILE, "FILE",
        "save the result; - prints it instead of the tables", .heading = "Output"},
    [OPTION_SAMPLES] = {"samples", DRIVERS, TYPE_OUTPUT_FILE, "FILE", "save every timed round trip as CSV"},
    [OPTION_QUIET] = {"quiet", TESTS, TYPE_FLAG, NULL, "show no progress; results, warnings and errors remain"},
    [OPTION_HELP] = {"help", EVERY_COMMAND, TYPE_FLAG, NULL, "show this help"},
    /* How a whole-test command tells its publisher that --cpus is for all the processes. */
    [OPTION_WHOLE_TEST] = {"whole-test", PUBLISHER, TYPE_FLAG},
};

const struct foreign_option foreign_options[] = {
    {"pub", "the command `ddsweep publisher`"},
    {"sub", "the command `ddsweep subscriber`"},
    {"latencyTest", "the command `ddsweep latency`"},
    {"dataLen", "--sizes"},
    {"scan", "--sizes, or --min-size and --max-size"},
    {"bestEffort", "--reliability best-effort"},
    {"numSubscribers", "--subscribers"},
    {"sidMultiSubTest", "--cookie, which counts from 1"},
    {"domain", "--domain-id"},
    {"multicast", "--transport multicast"},
    {"multicastAddr", "--mcast-rcv-addr"},
    {"qosLibrary", "--qos-profile Library::Profile"},
    {0},
};
/* clang-format on */
