#include "cli/launch/remote/remote_type.h"

#include "cli/config/type/type_options.h"
#include "types/files/search.h"

#include <sys/mman.h>
#include <unistd.h>

bool remote_type_send(struct wire *wire, const struct arguments *arguments, const char *word, const char *value)
{
    struct type_request request = type_options_request(arguments);
    struct notes warnings = {0};
    struct error error = {0};
    struct user_type *type = user_type_load(&request, &warnings, &error);
    notes_free(&warnings);
    if (!type) { /* it has changed since the launcher compiled it */
        fprintf(stderr, "ddsweep: %s\n", error.text);
        return false;
    }
    char stem[256], name[PATH_MAX], moved[2 * PATH_MAX], held_path[64];
    int held = memfd_create("type", MFD_CLOEXEC);
    stem_of(type->file, stem);
    TEXT_FORMAT(held_path, "/proc/self/fd/%d", held);
    TEXT_FORMAT(name, "type/%.200s.idl", stem);
    TEXT_FORMAT(moved, "%.*s%s:%s", (int)(value - word), word, name, type->name);
    bool sent = dprintf(held, "%s", type->whole_idl) > 0 && wire_send_file(wire, held_path, name) &&
                wire_send(wire, FRAME_WORD, moved, strlen(moved));
    close(held);
    user_type_free(type);
    return sent;
}
