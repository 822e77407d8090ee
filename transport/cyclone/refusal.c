#include "transport/cyclone/refusal.h"

#include "base/os/clock.h"
#include "base/text.h"
#include "transport/security/control_security.h"

#include <pthread.h>

static struct {
    pthread_mutex_t lock;
    uint64_t at_ns;
    char cause[300];
} latest = {PTHREAD_MUTEX_INITIALIZER};

void refusal_note(const char *cause)
{
    pthread_mutex_lock(&latest.lock);
    latest.at_ns = clock_now_ns();
    TEXT_FORMAT(latest.cause, "%.*s", (int)strcspn(cause, "\n"), cause);
    pthread_mutex_unlock(&latest.lock);
}

void refusal_note_log(const char *line)
{
    static const char *const signs[] = {
        "failed to verify certificate", "Begin handshake",       "Process handshake",
        "permissions from plugin",      "does not allow remote", "Validate remote identity",
        "security_attributes mismatch"};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strcasestr(line, signs[i]))
            refusal_note(line);
}

bool refusal_latest(char *cause, size_t capacity)
{
    pthread_mutex_lock(&latest.lock);
    bool any = latest.at_ns != 0;
    text_format(cause, capacity, "%s", latest.cause);
    pthread_mutex_unlock(&latest.lock);
    return any;
}

static bool check_since(uint64_t since_ns, struct error *error)
{
    pthread_mutex_lock(&latest.lock);
    bool none = latest.at_ns < since_ns ||
                fail(error, "the ends do not accept each other's credentials: %s\n  " CREDENTIALS_CURE, latest.cause);
    pthread_mutex_unlock(&latest.lock);
    return none;
}

bool refusal_check(uint64_t since_ns, struct error *error)
{
    return control_is_secured() || check_since(since_ns, error);
}

void refusal_warn(uint64_t since_ns, struct notes *warnings)
{
    struct error error = {0};
    if (!check_since(since_ns, &error))
        notes_add(warnings, CREDENTIALS_CURE ", because %.*s", (int)strcspn(error.text, "\n"), error.text);
    else if (clock_now_ns() > since_ns + SECOND)
        notes_add(warnings,
                  CREDENTIALS_CURE ", if the ends do not accept each other's credentials: the link never came up");
}
