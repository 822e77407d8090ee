#include "transport/cyclone/config/check.h"

#include "base/io/output.h"
#include "base/os/clock.h"
#include "base/os/process.h"
#include "transport/cyclone/config/ownership.h"
#include "transport/cyclone/domain.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

enum { START_SECONDS = 20 };

/* What Cyclone says is wrong; empty if nothing is. */
struct complaint {
    char text[400];
};

typedef struct complaint question(const json_t *settings, uint32_t domain_id);

/* Strips the position from Cyclone's message. It refers to generated XML, which the user has never seen. */
static struct complaint plain_complaint(const char *text)
{
    struct complaint complaint;
    const char *after_path = strstr(text, "//CycloneDDS") ? strstr(strstr(text, "//CycloneDDS"), ": ") : NULL;
    TEXT_COPY(complaint.text, after_path ? after_path + 2 : text);
    char *position = strstr(complaint.text, " (CYCLONEDDS_URI+");
    if (position)
        *position = '\0';
    complaint.text[strcspn(complaint.text, "\n")] = '\0';
    return complaint;
}

/* Cyclone has no call that only reads a configuration. It reads all before it opens a socket, so a known mistake at the
 * end stops it there, and any earlier complaint is about the user's part. */
static struct complaint ask_to_read(const json_t *settings, uint32_t domain_id)
{
    static const char stopper[] = "EndOfUserSettings";
    char *xml = settings_to_xml(settings), *configuration;
    if (asprintf(&configuration, "<CycloneDDS><Domain>%s<%s/></Domain></CycloneDDS>", xml, stopper) < 0)
        abort();
    domain_create(domain_id, configuration);
    free(configuration);
    free(xml);
    return plain_complaint(strstr(domain_first_error(), stopper) ? "" : domain_first_error());
}

static _Noreturn void start_on_loopback(const json_t *settings, uint32_t domain_id, int complaints)
{
    struct error error = {0};
    struct network_config network = {.domain_id = domain_id};
    struct domain domain;
    dup2(complaints, STDERR_FILENO);
    signal(SIGALRM, SIG_DFL);
    alarm(START_SECONDS);
    bool started =
        network_choose(&network, NULL, NULL, 0, false, &error) &&
        domain_open(&domain,
                    &(struct domain_setup){domain_id, &network, AF_INET, .settings = settings_to_xml(settings)},
                    &error);
    if (!started)
        dprintf(complaints, "%s", domain_first_error()[0] ? domain_first_error() : error.text);
    _exit(!started);
}

/* In a process of its own, since Cyclone aborts on some settings, such as a scheduling class that is not permitted. */
static struct complaint ask_to_start(const json_t *settings, uint32_t domain_id)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return (struct complaint){""}; /* the run itself will meet the shortage, and name it */
    pid_t child = fork();
    if (child == 0)
        start_on_loopback(settings, domain_id, ends[1]);
    close(ends[1]);
    struct process_status status = {0};
    if (child > 0)
        status = process_wait(child, PROCESS_END, NEVER);
    char said[sizeof(struct complaint)] = "";
    if (read(ends[0], said, sizeof said - 1) <= 0)
        TEXT_COPY(said, "it crashes, or hangs");
    close(ends[0]);
    bool interrupted = status.signal == SIGINT || status.signal == SIGTERM;
    return plain_complaint(!process_failed(status) || interrupted ? "" : said);
}

static json_t *first_of(const json_t *settings, size_t count)
{
    json_t *first = json_object(), *setting;
    const char *path;
    json_object_foreach((json_t *)settings, path, setting)
        if (json_object_size(first) < count)
            json_object_set(first, path, setting);
    return first;
}

/* The setting with which the complaint first appears, by bisection. */
static const char *find_culprit(question *ask, const json_t *settings, uint32_t domain_id,
                                const struct complaint *complaint)
{
    size_t innocent = 0, guilty = json_object_size(settings);
    while (guilty - innocent > 1) {
        size_t middle = (innocent + guilty) / 2;
        json_t *some = first_of(settings, middle);
        *(text_is(ask(some, domain_id).text, complaint->text) ? &guilty : &innocent) = middle;
        json_decref(some);
    }
    void *entry = json_object_iter((json_t *)settings);
    while (--guilty > 0)
        entry = json_object_iter_next((json_t *)settings, entry);
    return json_object_iter_key(entry);
}

static const char *cure_for(const char *path)
{
    if (path_is_within(path, "Internal/SocketReceiveBufferSize"))
        return "lower it, or raise the kernel's limit to as many bytes with: sysctl -w net.core.rmem_max=BYTES";
    if (path_is_within(path, "Internal/SocketSendBufferSize"))
        return "lower it, or raise the kernel's limit to as many bytes with: sysctl -w net.core.wmem_max=BYTES";
    if (path_is_within(path, "Internal/Watermarks"))
        return "WhcLow, WhcHighInit and WhcHigh must rise in that order; their defaults are 1 kB, 30 kB and 500 kB";
    if (path_is_within(path, "Security"))
        return "check the files that <Security> names; or use --secure, which sets up DDS Security by itself";
    return "correct it, or take it out; Cyclone DDS's configuration guide lists the values";
}

static bool check(question *ask, const char *verb, const json_t *settings, uint32_t domain_id, struct error *error)
{
    if (json_object_size(settings) == 0)
        return true;
    struct complaint complaint = ask(settings, domain_id);
    if (!complaint.text[0])
        return true;
    const char *path = find_culprit(ask, settings, domain_id, &complaint);
    return refuse(error, "%s: Cyclone DDS cannot %s %s = '%.60s': %s\n  %s", user_config_where(settings, path), verb,
                  path, settings_shown_value(path, settings_value(settings, path)), complaint.text, cure_for(path));
}

bool user_config_check_values(const struct user_config *config, struct error *error)
{
    return check(ask_to_read, "read", config->settings, 0, error);
}

static bool check_trace_file(const json_t *settings, const char *path, struct error *error)
{
    const char *file = settings_value(settings, path);
    if (!file[0] || settings_have(settings, path, "stdout") || settings_have(settings, path, "stderr") ||
        output_check(file, error))
        return true;
    error_prefix(error, "%s: %s", user_config_where(settings, path), path);
    return false;
}

bool user_config_check_start(const struct user_config *config, uint32_t domain_id, bool secured, struct error *error)
{
    json_t *applied = json_object(), *setting;
    const char *path;
    json_object_foreach(config->settings, path, setting)
        if (!ownership_reason(path, settings_value(config->settings, path), secured) &&
            !path_is_within(path, "Tracing")) /* a check must not overwrite the user's trace */
            json_object_set(applied, path, setting);
    bool starts = check(ask_to_start, "start here with", applied, domain_id, error);
    json_decref(applied);
    bool traces =
        user_config_sets(config, "Tracing/Category") || (user_config_sets(config, "Tracing/Verbosity") &&
                                                         !settings_have(config->settings, "Tracing/Verbosity", "none"));
    return starts && (!traces || check_trace_file(config->settings, "Tracing/OutputFile", error));
}
