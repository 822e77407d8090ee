/* -h: one screen, with the examples and the options that most people need. */
#include "cli/options/help.h"

enum { MOST_OPTIONS = 12, ROLES = PUBLISHER | SUBSCRIBER | STORE | PROVIDER | CONSUMER | HUB };
enum { TAKE_LISTS = LATENCY | THROUGHPUT | MARKET };

/* A command shows the first dozen that it takes, less those that are `not_for` it. */
static const struct {
    const char *name, *help;
    unsigned not_for;
} essentials[] = {
    {"goal", "the figure to improve, such as p50 or p99"},
    {"budget", "how long to search"},
    {"out", "the settings file to write; cyclonedds.xml unless stated", RUN},
    {"out", "the folder for the results and the report", TUNE},
    {"cyclone-config", "your own cyclonedds.xml, to start from", ~(unsigned)TUNE},
    {"for", "how long to poll after each message"},
    {"peer", "the other end's address or name", ~(unsigned)ROLES},
    {"cookie", "this subscriber's number, from 1"},
    {"noecho", "receive only; for every subscriber but the last"},
    {"test", "latency or throughput"},
    {"upstream", "the provider or hub to take items from"},
    {"store-id", "this store's number, from 1"},
    {"store-dir", "where to keep the messages", ~(unsigned)STORE},
    {"transport", "udp, multicast, shmem, tcp and others; a list compares them", ~(unsigned)TAKE_LISTS},
    {"transport", "udp, multicast, shmem, tcp and others", TAKE_LISTS | SUBSCRIBER},
    {"middleware", "cyclone, fastdds or zenoh; a list compares them", ~(unsigned)TAKE_LISTS},
    {"middleware", "cyclone, fastdds or zenoh", TAKE_LISTS | SUBSCRIBER | TUNE},
    {"sizes", "message sizes, such as 200,64K; 16-8K doubles from one to the other"},
    {"rate", "send at this rate, such as 1kHz, without waiting for echoes", PUBLISHER},
    {"deadline", "count the messages that take longer than this, such as 500us", PUBLISHER | TUNE},
    {"msg-rate", "messages a second, such as 100k or max; a list gives latency against rate", PUBLISHER | TUNE},
    {"update-rate", "updates a second, such as 100k or max"},
    {"find-max", "search for the highest rate that can be sustained", PUBLISHER},
    {"item-count", "how many items to take"},
    {"consumers", "how many consumer processes"},
    {"hub", "put a caching hub between provider and consumers"},
    {"run-time", "how long to run each size or rate, such as 60s", MARKET | TUNE},
    {"steady-state-time", "how long to take updates"},
    {"reliability", "best-effort, reliable or both", SUBSCRIBER | MARKETS},
    {"cyclone-config", "your own cyclonedds.xml", TUNE},
    {"subscribers", "how many subscribers receive each message", LATENCY | THROUGHPUT},
    {"type", "your own message type, from an IDL or ROS 2 .msg file", SUBSCRIBER | PUBLISHER | THROUGHPUT},
    {"hosts", "run across these hosts, through ssh"},
    {"nic", "the network interface", WHOLE_TESTS},
    {"domain-id", "the DDS domain, 88 unless stated", WHOLE_TESTS},
    {"repeat", "run several times, which shows what is only noise"},
    {"dry-run", "list the commands, and run nothing"},
    {"fail-if", "exit with 3 on such a change, as in 'p99>+10%'"},
    {"figures", "what to compare, such as p50,p99.9"},
    {"html", "save a report with plots"},
    {"json", "save the result, for `report` and `compare`"},
    {"csv", "save a line for each row"},
    {"markdown", "save the finding and the tables"},
    {"require", "exit with 3 unless these hold, as in 'p99<200us,lost=0'"},
    {"qos-profile", "show one profile of a QoS file", ~(unsigned)INSPECT},
    {"cpus", "the CPUs to use, such as 2,3"},
};

static void print_essentials(FILE *out, enum command_id command)
{
    int shown = 0;
    for (size_t i = 0; i < COUNT_OF(essentials) && shown < MOST_OPTIONS; i++) {
        for (const struct option *option = options; option < options + OPTION_COUNT; option++) {
            if (!text_is(option->name, essentials[i].name) ||
                !(option_commands(option) & command & ~essentials[i].not_for))
                continue;
            struct label usage;
            TEXT_FORMAT(usage.text, "--%s %s", option->name, option->value_name ? option->value_name : "");
            fprintf(out, "%s  %-21s  %s\n", shown++ ? "" : "\n", usage.text, essentials[i].help);
        }
    }
}

void help_short_command(FILE *out, const struct command *command)
{
    fprintf(out, "%s\n\n%s", command->summary, command->examples);
    print_essentials(out, command->id);
    fprintf(out, "\n`ddsweep %s --help` has every option, with its default.\n", command->name);
}

void help_short_overview(FILE *out)
{
    fputs("ddsweep measures what a message costs between a publisher and its subscribers.\n\n"
          "  ddsweep latency --transport udp,shmem                  # UDP or shared memory?\n"
          "  ddsweep latency --middleware cyclone,fastdds,zenoh     # which middleware?\n"
          "  ddsweep latency --sizes 200 --rate 1kHz --run-time 60s --deadline 500us\n"
          "  ddsweep throughput --find-max --sizes 1K               # how many messages a second?\n"
          "  ddsweep tune --sizes 1M --reliable --out tuned.xml     # which settings are fastest?\n",
          out);
    print_essentials(out, LATENCY);
    fputs("\n`ddsweep --help` lists the commands, and `ddsweep COMMAND -h` a command's own options.\n", out);
}
