#include "cli/options/command_table.h"

const struct command commands[] = {
    {"latency", LATENCY, "", "Sweep message sizes, and print round-trip and one-way times.",
     "  ddsweep latency --transport shmem --reliability both\n"
     "  ddsweep latency --transport multicast --subscribers 4 --json fan-out.json\n"
     "  ddsweep latency --wait spin --cpus 0,1 --sizes 64,1500\n"
     "  ddsweep latency --explain --sizes 16,8K\n"
     "  ddsweep latency --hosts a,b,c\n"},
    {"throughput", THROUGHPUT, "", "Stream at a rate, at several, or search for the highest that can be sustained.",
     "  ddsweep throughput --msg-rate 1k,10k,100k\n"
     "  ddsweep throughput --find-max --sizes 700 --pack 8 --max-p99 5ms\n"
     "  ddsweep throughput -appType server -p 15000 -msgRate 10000   # and, in another terminal:\n"
     "  ddsweep throughput -appType client -p 15000 -msgRate 0 -runTime 10\n"},
    {"market", MARKET, "", "Run a market-data provider and its consumers, directly or through a caching hub.",
     "  ddsweep market --item-file examples/items.xml --msg-file examples/messages.xml --verify\n"
     "  ddsweep market --find-max --max-pack-count 64 --max-mean 1ms\n"
     "  ddsweep market --hub --consumers 10 --common-share 50% --update-rate 10k,100k\n"},
    {"tune", TUNE, "", "Search Cyclone's settings for your test, and write the best as a cyclonedds.xml.",
     "  ddsweep tune --sizes 1M --reliable --goal p50 --budget 30s --out tuned.xml\n"
     "  ddsweep tune --hosts a,b --sizes 64K --reliable --cyclone-config robot.xml --out tuned.xml\n"
     "  ddsweep tune --test throughput --sizes 8K --goal rate --require 'p99<20ms'\n"},
    {"publisher", PUBLISHER, "", "Drive a latency or throughput test for subscribers started by hand, and report it.",
     "  ddsweep publisher --peer host-b --peer host-c --subscribers 2\n"
     "  ddsweep publisher --peer host-b --test throughput --find-max\n"},
    {"subscriber", SUBSCRIBER, "",
     "Receive and echo a publisher's samples. What is not stated here follows the publisher.",
     "  ddsweep subscriber --peer host-a --cookie 1 --noecho\n"
     "  ddsweep subscriber --peer host-a --cookie 2\n"},
    {"store", STORE, "", "Keep a publisher's stream, and give subscribers what they missed.",
     "  ddsweep store --peer host-a --store-id 1 --store-dir /data/ddsweep\n"},
    {"provider", PROVIDER, "", "Answer requests for market data, or publish it to a hub unasked.",
     "  ddsweep provider --nic eth0 -p 17008 -serviceName TEST_FEED\n"
     "  ddsweep provider --non-interactive -h hub-host -itemFile 350k.xml -msgFile MsgData.xml\n"},
    {"consumer", CONSUMER, "", "Request market data from a provider or a hub, over its transport, and report it.",
     "  ddsweep consumer -h hub-host -serviceName TEST_FEED -steadyStateTime 60\n"
     "  ddsweep consumer -postingRate 10000 -postingLatencyRate 10\n"},
    {"hub", HUB, "", "Open market data upstream once, cache it, and fan it out.",
     "  ddsweep hub --nic eth0 --upstream provider-host:17008\n"
     "  ddsweep hub --nic eth0   # for non-interactive providers, on port 14003\n"},
    {"run", RUN, " PLAN.xml", "Run a matrix of tests, and write a folder of results with one report over them all.",
     "  ddsweep run examples/plans/transports.xml --dry-run\n"
     "  ddsweep run examples/plans/fan-out.xml --repeat 5 --out fan-out\n"},
    {"report", REPORT, " RESULT.json...",
     "Show saved results as tables, or write them as HTML, Markdown, CSV or a histogram log.",
     "  ddsweep report udp.json shmem.json --html report.html\n"
     "  ddsweep report udp.json --require 'p99<200us,lost=0' --junit checks.xml\n"},
    {"compare", COMPARE, " BASE.json NEW.json", "Say what is faster or slower, beyond the noise of its repetitions.",
     "  ddsweep latency --repeat 5 --json base.json   # and new.json likewise\n"
     "  ddsweep compare base.json new.json --fail-if 'p99>+10%' --junit compare.xml\n"},
    {"spin", SPIN, " -- COMMAND...", "Run any Cyclone DDS program with the polling receive thread of --wait spin.",
     "  ddsweep spin -- ddsperf pong\n"
     "  ddsweep spin --for 15ms -- ros2 run demo_nodes_cpp listener\n"},
    {"credentials", CREDENTIALS, " FOLDER",
     "Make a test authority, a certificate and permissions, for TLS and --secure.",
     "  ddsweep credentials lab   # copy the folder to each host, and give each role --credentials lab\n"},
    {"doctor", DOCTOR, "", "Check this host's settings, and say what each does to the numbers. It changes nothing.",
     "  ddsweep doctor --nic eth0 --cpus 2,3\n"},
    {"jitter", JITTER, "", "Measure the clock, and the stalls that a spinning pinned thread sees.",
     "  ddsweep jitter --cpus 2,3 --run-time 10s\n"},
    {"inspect", INSPECT, " FILE", "Print, as JSON, what a QoS, message, item or dictionary file holds, or a store.",
     "  ddsweep inspect examples/qos.xml --qos-profile StrictReliable\n"
     "  ddsweep inspect examples/messages.xml\n"},
    {0},
};

const char *command_name(enum command_id id)
{
    const struct command *command = commands;
    while (command->name && !(command->id & id))
        command++;
    return command->name;
}

const struct command *command_find(const char *name)
{
    for (const struct command *command = commands; command->name; command++)
        if (text_is(command->name, name))
            return command;
    return NULL;
}
