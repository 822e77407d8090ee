#include "cli/options/suggestions.h"

#include "cli/options/command_table.h"
#include "cli/options/lookup.h"

/* What people type for an idea, and the options that stand for it. Each of those also counts as such a word, and the
 * first that the command takes is suggested. */
static const struct {
    const char *words, *options;
} meanings[] = {
    {"count n num number iterations iters pings messages num-samples", "num-iter msg-count item-count"},
    {"frequency freq hz period pub-rate r", "rate msg-rate update-rate"},
    {"time seconds secs d execution-time", "budget run-time steady-state-time"},
    {"size bytes length len payload-size message-size m", "sizes"},
    {"output o outfile output-file file save result results export format", "out json html"},
    {"plot graph chart report", "html"},
    {"interface iface device dev", "nic"},
    {"host address ip server remote connect", "peer hosts"},
    {"affinity pin core cores", "cpus"},
    {"realtime rt prio sched", "priority"},
    {"config settings xml uri cyclonedds", "cyclone-config"},
    {"qos profile", "qos-profile"},
    {"rmw vendor dds library implementation", "middleware"},
    {"protocol proto shm shared-memory udp tcp", "transport"},
    {"idl msg message-type datatype", "type"},
    {"readers receivers subs clients", "subscribers consumers"},
    {"writers senders pubs", "publishers"},
    {"depth keep-last keep-all", "history"},
    {"best-effort unreliable", "reliability"},
    {"spin poll polling busy-poll busy-wait", "wait"},
    {"waitset listener executor", "receive"},
    {"runs repetitions reps trials", "repeat"},
    {"threshold assert check gate limit", "require fail-if"},
    {"background noise traffic", "load"},
    {"encrypt encryption security", "secure"},
    {"objective metric target minimize optimize", "goal"},
    {"silent", "quiet"},
};

static const struct {
    const char *words, *command;
} command_meanings[] = {
    {"ping pingpong rtt roundtrip sweep bench benchmark test measure", "latency"},
    {"bandwidth stream rate", "throughput"},
    {"pong echo server", "subscriber"},
    {"optimize optimise autotune", "tune"},
    {"diff", "compare"},
    {"show plot html", "report"},
    {"check diagnose", "doctor"},
    {"plan matrix", "run"},
};

/* Takes the next word off a list of words that are separated by spaces. */
static bool next_word(const char **list, struct label *word)
{
    size_t length = strcspn(*list, " ");
    TEXT_FORMAT(word->text, "%.*s", (int)length, *list);
    *list += length + ((*list)[length] == ' ');
    return length > 0;
}

static bool is_listed(const char *name, const char *list)
{
    for (struct label word; next_word(&list, &word);)
        if (names_match(name, word.text))
            return true;
    return false;
}

static const struct option *find_taken(const char *name, enum command_id command)
{
    for (const struct option *option = options; option < options + OPTION_COUNT; option++)
        if ((option_commands(option) & command) && text_is(option->name, name))
            return option;
    return NULL;
}

static const struct option *find_by_meaning(const char *name, enum command_id command)
{
    for (size_t i = 0; i < COUNT_OF(meanings); i++) {
        const char *candidates = meanings[i].options;
        if (!is_listed(name, meanings[i].words) && !is_listed(name, candidates))
            continue;
        for (struct label candidate; next_word(&candidates, &candidate);)
            if (find_taken(candidate.text, command))
                return find_taken(candidate.text, command);
    }
    return NULL;
}

/* The greatest distance from a name that a slip of the fingers explains. */
static unsigned slip_limit(const char *name)
{
    size_t letters = strlen(name + strspn(name, "-"));
    return letters < 3 ? 0 : 1 + (unsigned)(letters + 1) / 5;
}

/* NULL unless one is near enough to be a slip of the fingers. */
static const struct option *find_by_spelling(const char *name, enum command_id command)
{
    const struct option *nearest = NULL;
    unsigned limit = slip_limit(name);
    for (const struct option *option = options; option < options + OPTION_COUNT; option++) {
        unsigned distance = names_distance(name, option->name);
        if ((option_commands(option) & command) && option->help && distance <= limit) {
            nearest = option;
            limit = distance - 1;
        }
    }
    return nearest;
}

/* Whether the command takes every option that the advice names. Advice that names a command is about that one. */
static bool can_follow(const char *advice, enum command_id command)
{
    if (strstr(advice, "`ddsweep "))
        return true;
    for (const char *at = strstr(advice, "--"); at; at = strstr(at + 2, "--")) {
        struct label name;
        TEXT_FORMAT(name.text, "%.*s", (int)strspn(at + 2, "abcdefghijklmnopqrstuvwxyz0123456789-"), at + 2);
        if (!find_taken(name.text, command))
            return false;
    }
    return true;
}

/* Keeps those of the advice's alternatives that the command can follow. */
static void keep_followable(const char *advice, enum command_id command, char *kept, size_t capacity)
{
    text_format(kept, capacity, "%s", can_follow(advice, command) ? advice : "");
    for (const char *rest = kept[0] ? NULL : advice; rest;) {
        const char *end = strstr(rest, ", or ");
        char alternative[256];
        TEXT_FORMAT(alternative, "%.*s", end ? (int)(end - rest) : (int)strlen(rest), rest);
        if (can_follow(alternative, command))
            text_append(kept, capacity, "%s%s", kept[0] ? ", or " : "", alternative);
        rest = end ? end + strlen(", or ") : NULL;
    }
}

static const struct foreign_option *find_foreign(const char *name)
{
    for (const struct foreign_option *foreign = foreign_options; foreign->name; foreign++)
        if (names_match(name, foreign->name))
            return foreign;
    return NULL;
}

/* Where this command has nothing of the kind, the advice names the first that has. */
static void refuse_foreign(const char *name, const struct foreign_option *foreign, enum command_id command,
                           struct error *error)
{
    const struct command *owner = commands;
    while (owner->name && !can_follow(foreign->instead, owner->id))
        owner++;
    refuse(error, "%s has no meaning for `ddsweep %s`\n  use `ddsweep %s` with %s", name, command_name(command),
           owner->name ? owner->name : "publisher", foreign->instead);
}

static void refuse_misplaced(const struct option *option, enum command_id command, struct error *error)
{
    char owners[512] = "";
    for (const struct command *owner = commands; owner->name; owner++)
        if (option_commands(option) & owner->id)
            TEXT_APPEND(owners, "%s`ddsweep %s`", owners[0] ? " or " : "", owner->name);
    refuse(error, "--%s has no meaning for `ddsweep %s`\n  give it to %s", option->name, command_name(command), owners);
}

static void refuse_unknown(const char *name, enum command_id command, struct error *error)
{
    const struct option *nearest = find_by_spelling(name, command);
    if (nearest)
        refuse(error, "unknown option %s; the nearest is --%s", name, nearest->name);
    else
        refuse(error, "unknown option %s", name);
    error_hint(error, "`ddsweep %s -h` lists the common options, and --help all", command_name(command));
}

void suggestions_refuse(const char *name, const struct option *misplaced, enum command_id command, struct error *error)
{
    const struct foreign_option *foreign = find_foreign(name);
    const struct option *meant = find_by_meaning(name, command);
    char advice[256] = "";
    if (foreign)
        keep_followable(foreign->instead, command, advice, sizeof advice);
    if (advice[0])
        refuse(error, "%s has no meaning for `ddsweep %s`\n  use %s", name, command_name(command), advice);
    else if (meant)
        refuse(error, "%s has no meaning for `ddsweep %s`\n  use --%s%s%s", name, command_name(command), meant->name,
               meant->value_name ? " " : "", meant->value_name ? meant->value_name : "");
    else if (foreign)
        refuse_foreign(name, foreign, command, error);
    else if (misplaced)
        refuse_misplaced(misplaced, command, error);
    else
        refuse_unknown(name, command, error);
}

static const char *find_meant_command(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(command_meanings); i++)
        if (is_listed(name, command_meanings[i].words))
            return command_meanings[i].command;
    const struct command *nearest = commands;
    for (const struct command *command = commands; command->name; command++)
        if (names_distance(name, command->name) < names_distance(name, nearest->name))
            nearest = command;
    return names_distance(name, nearest->name) <= slip_limit(name) ? nearest->name : NULL;
}

void suggestions_refuse_command(const char *name, struct error *error)
{
    const char *meant = find_meant_command(name);
    if (meant)
        refuse(error, "unknown command '%s'; the nearest is '%s'", name, meant);
    else
        refuse(error, "unknown command '%s'", name);
    error_hint(error, "`ddsweep --help` lists them all");
}
