#include "cli/commands.h"

const struct command commands[] = {
    {"latency", LATENCY, command_whole, "", "Sweep message sizes on this host, and print round-trip and one-way times.",
     "  ddsweep latency --transport shmem --reliability both\n"
     "  ddsweep latency --transport multicast --subscribers 4 --json fan-out.json\n"
     "  ddsweep latency --wait spin --cpus 0,1 --sizes 64,1500\n"
     "  ddsweep latency --explain --sizes 16,8K\n"},
    {"throughput", THROUGHPUT, command_throughput, "",
     "Stream at a rate, at several, or search for the highest that can be sustained, on this host.",
     "  ddsweep throughput --msg-rate 1k,10k,100k\n"
     "  ddsweep throughput --find-max --sizes 700 --pack 8 --max-p99 5ms\n"
     "  ddsweep throughput -appType server -p 15000 -msgRate 10000   # and, in another terminal:\n"
     "  ddsweep throughput -appType client -p 15000 -msgRate 0 -runTime 10\n"},
    {"publisher", PUBLISHER, command_publisher, "", "Drive a test across hosts, and report it.",
     "  ddsweep publisher --peer host-b --peer host-c --subscribers 2\n"
     "  ddsweep publisher --peer host-b --test throughput --find-max\n"},
    {"subscriber", SUBSCRIBER, command_subscriber, "",
     "Receive and echo a publisher's samples. What is not stated here follows the publisher.",
     "  ddsweep subscriber --peer host-a --cookie 1 --noecho\n"
     "  ddsweep subscriber --peer host-a --cookie 2\n"},
    {"doctor", DOCTOR, command_doctor, "",
     "Check this host's settings, and say what each does to the numbers. It changes nothing.",
     "  ddsweep doctor --nic eth0 --cpus 2,3\n"},
    {"jitter", JITTER, command_jitter, "", "Measure the clock, and the stalls that a spinning pinned thread sees.",
     "  ddsweep jitter --cpus 2,3 --run-time 10s\n"},
    {"inspect", INSPECT, command_inspect, " FILE", "Print, as JSON, what a QoS file was understood to hold.",
     "  ddsweep inspect examples/qos.xml --qos-profile StrictReliable\n"},
    {0},
};

const char *command_name(enum command_id id)
{
    const struct command *command = commands;
    while (command->name && command->id != id)
        command++;
    return command->name;
}
