/* The remote proxy, `ddsweep via HOST SSH PATH TIMEOUT DELAY ddsweep ROLE ...`, stands for a role on another host. It
 * relays the output, files, signals and exit code, so the launcher treats it as a local role. */
#include "base/io/output.h"
#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/wake.h"
#include "cli/config/cyclone_options.h"
#include "cli/config/file_options.h"
#include "cli/launch/remote/remote_type.h"
#include "cli/launch/remote/ssh.h"
#include "cli/options/command_line.h"
#include "cli/options/command_table.h"

#include <inttypes.h>
#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>

struct proxy {
    struct ssh ssh;
    struct arguments arguments;
    struct frame frame;
    struct output output; /* the file that is being received; its `file` is NULL if none is */
    char output_name[PATH_MAX];
};

static bool names_file(const struct arguments *arguments, enum option_id id)
{
    const char *text = text_of(arguments, id);
    if (!is_given(arguments, id) || (id == OPTION_PAYLOAD && (text_is(text, "zeros") || text_is(text, "random"))))
        return false;
    return id == OPTION_CREDENTIALS || options[id].type == TYPE_INPUT_FILE ||
           (options[id].type == TYPE_OUTPUT_FILE && !text_is(text, "-") && !text_is(text, "/dev/stdout"));
}

static const char *last_part(const char *path)
{
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

/* As one file, since the other host has neither the files of a list nor this host's variables. */
static bool send_cyclone_config(struct proxy *proxy, const char *word, const char *uri)
{
    char *xml = cyclone_options_flatten(&proxy->arguments), name[PATH_MAX], moved[PATH_MAX + 64], held_path[64];
    int held = memfd_create("cyclone-config", MFD_CLOEXEC);
    TEXT_FORMAT(held_path, "/proc/self/fd/%d", held);
    TEXT_FORMAT(name, "cyclone-config/%s", access(uri, F_OK) == 0 ? last_part(uri) : "merged.xml");
    TEXT_FORMAT(moved, "%.*s%s", (int)(uri - word), word, name);
    bool sent = xml && dprintf(held, "%s", xml) > 0 && wire_send_file(&proxy->ssh.wire, held_path, name) &&
                wire_send(&proxy->ssh.wire, FRAME_WORD, moved, strlen(moved));
    close(held);
    free(xml);
    return sent;
}

/* Each file lives there in a folder named after its option, with a number if the option has several. */
static bool send_path(struct wire *wire, enum option_id id, size_t index, const char *word, const char *path)
{
    char name[PATH_MAX], moved[PATH_MAX + 64];
    bool folder = id == OPTION_CREDENTIALS || id == OPTION_INCLUDE;
    bool stays_empty = options[id].type == TYPE_OUTPUT_FILE || id == OPTION_INCLUDE; /* the type goes as one file */
    TEXT_FORMAT(name, index ? "%s-%zu/" : "%s/", options[id].name, index + 1);
    bool sent = wire_send(wire, FRAME_FILE, name, strlen(name) + 1);
    TEXT_APPEND(name, "%s", folder ? "" : last_part(path));
    TEXT_FORMAT(moved, "%.*s%s", (int)(path - word), word, name);
    return sent &&
           (stays_empty ||
            (folder ? wire_send_folder(wire, path, options[id].name) : wire_send_file(wire, path, name))) &&
           wire_send(wire, FRAME_WORD, moved, strlen(moved));
}

static bool send_word(struct proxy *proxy, const char *word)
{
    struct wire *wire = &proxy->ssh.wire;
    const char *equals = strchr(word, '=');
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        const struct value *value = &proxy->arguments.values[id];
        size_t count = options[id].several_files ? value->count : 1;
        for (size_t i = 0; i < count && names_file(&proxy->arguments, id); i++) {
            const char *path = options[id].several_files ? value->texts[i] : value->text;
            if (path != word && !(equals && path == equals + 1))
                continue;
            if (id == OPTION_CYCLONE_CONFIG)
                return send_cyclone_config(proxy, word, path);
            if (id == OPTION_TYPE)
                return remote_type_send(wire, &proxy->arguments, word, path);
            return send_path(wire, id, i, word, path);
        }
    }
    return wire_send(wire, FRAME_WORD, word, strlen(word));
}

/* A file may come back under a numbered name. The other host chooses nothing else about where it goes. */
static bool local_path(const struct proxy *proxy, const char *name, char path[PATH_MAX])
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        size_t length = strlen(options[id].name);
        if (options[id].type != TYPE_OUTPUT_FILE || !names_file(&proxy->arguments, id) ||
            strncmp(name, options[id].name, length) != 0 || name[length] != '/')
            continue;
        for (uint32_t number = 1; number <= MAX_CONNECTIONS; number++) {
            file_options_path(&proxy->arguments, id, number, path);
            if (text_is(last_part(path), name + length + 1))
                return true;
        }
    }
    return false;
}

static void keep_file(struct proxy *proxy, struct error *error)
{
    const struct frame *frame = &proxy->frame;
    char path[PATH_MAX];
    size_t start = strlen(frame->bytes) + 1;
    if (!text_is(frame->bytes, proxy->output_name)) {
        if (proxy->output.file)
            output_commit(&proxy->output, error);
        TEXT_COPY(proxy->output_name, frame->bytes);
        if (local_path(proxy, frame->bytes, path))
            output_open(&proxy->output, path, error);
    }
    if (proxy->output.file && start <= frame->length)
        fwrite(frame->bytes + start, 1, frame->length - start, proxy->output.file);
}

/* False if the session ends before the role's exit has come. */
static bool relay(struct proxy *proxy, struct error *error)
{
    struct wire *wire = &proxy->ssh.wire;
    const struct frame *frame = &proxy->frame;
    struct error signal = {0};
    for (bool told = false; wire_keep_alive(wire);) {
        if (!error_is_set(&signal) && !wake_check(&signal))
            wire_send(wire, FRAME_SIGNAL, (uint8_t[]){(uint8_t)(signal.exit_code - EXIT_SIGNAL_BASE), 0}, 2);
        if (!told && wake_ended_peer())
            told = wire_send(wire, FRAME_SIGNAL, (uint8_t[]){SIGNAL_PEER_ENDED, (uint8_t)wake_ended_peer()}, 2);
        if (poll(&(struct pollfd){wire->in, POLLIN}, 1, 250) <= 0)
            continue;
        if (!wire_receive(wire, &proxy->frame))
            return false;
        if (frame->kind == FRAME_EXIT && frame->length == 2)
            return true;
        if (frame->kind == FRAME_FILE)
            keep_file(proxy, error);
        if (frame->kind != FRAME_OUTPUT && frame->kind != FRAME_ERRORS)
            continue;
        FILE *stream = frame->kind == FRAME_OUTPUT ? stdout : stderr;
        if (fwrite(frame->bytes, 1, frame->length, stream))
            fflush(stream);
    }
    return false;
}

static int run_there(struct proxy *proxy, char **words, struct error *error)
{
    struct wire *wire = &proxy->ssh.wire;
    struct label timeout;
    TEXT_FORMAT(timeout.text, "%" PRIu64, wire->timeout_ns);
    bool sent = true;
    for (char **word = words; sent && *word; word++)
        sent = send_word(proxy, *word);
    bool ended = sent && wire_send(wire, FRAME_GO, timeout.text, strlen(timeout.text)) && relay(proxy, error);
    if (proxy->output.file && ended)
        output_commit(&proxy->output, error);
    else if (proxy->output.file)
        output_discard(&proxy->output);
    if (!ended)
        ssh_fail_lost(&proxy->ssh, error);
    else if (proxy->frame.bytes[1])
        fail(error, "the %s on %s was ended by SIG%s", words[1], proxy->ssh.host,
             sigabbrev_np(proxy->frame.bytes[1]) ? sigabbrev_np(proxy->frame.bytes[1]) : "NAL");
    return error_is_set(error) ? error->exit_code : (uint8_t)proxy->frame.bytes[0];
}

int remote_proxy_run(char **words, struct error *error)
{
    struct proxy *proxy = allocate_scratch(sizeof *proxy);
    struct ssh_setup setup = {words[1], words[2], strtoull(words[3], NULL, 10)};
    const struct command *command = command_find(words[6]);
    wake_wait(clock_now_ns() + strtoull(words[4], NULL, 10));
    int exit_code = EXIT_FAILED;
    if (wake_check(error) && arguments_parse(&proxy->arguments, command ? command->id : 0, words + 7, error)) {
        if (ssh_start(&proxy->ssh, words[0], &setup, error) && ssh_greet(&proxy->ssh, error))
            exit_code = run_there(proxy, words + 5, error);
        ssh_close(&proxy->ssh);
    }
    free(proxy);
    return error_is_set(error) ? error->exit_code : exit_code;
}
