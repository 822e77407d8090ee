/* What all roles do first and last: choose whether control is secured, and tell whom that kept out. */
#include "base/memory.h"
#include "cli/commands/commands.h"
#include "cli/config/stream_options.h"
#include "transport/security/control_security.h"

#include <stdio.h>

static bool read_credentials(struct credentials *credentials, const struct arguments *arguments, struct error *error)
{
    if (!is_given(arguments, OPTION_CREDENTIALS))
        return refuse(error, "--secure-control needs credentials\n  " CREDENTIALS_CURE);
    if (!credentials_find(credentials, text_of(arguments, OPTION_CREDENTIALS), error))
        return false;
    if (is_given(arguments, OPTION_CERT))
        TEXT_COPY(credentials->certificate, text_of(arguments, OPTION_CERT));
    if (is_given(arguments, OPTION_KEY))
        TEXT_COPY(credentials->key, text_of(arguments, OPTION_KEY));
    if (is_given(arguments, OPTION_CASTORE))
        TEXT_COPY(credentials->authority, text_of(arguments, OPTION_CASTORE));
    return credentials_check(credentials, error);
}

static void say(const char *text)
{
    fprintf(stderr, "ddsweep: %s\n", text);
}

static int play(struct arguments *arguments, struct error *error)
{
    switch (arguments->command) {
    case PUBLISHER:
        return command_publisher(arguments, error);
    case SUBSCRIBER:
        return command_subscriber(arguments, error);
    case STORE:
        return command_store(arguments, error);
    case THROUGHPUT:
        return stream_options_leads(arguments) ? command_publisher(arguments, error)
                                               : command_subscriber(arguments, error);
    default:
        return command_market(arguments, error);
    }
}

int command_role(struct arguments *arguments, struct error *error)
{
    struct credentials *credentials = is_given(arguments, OPTION_SECURE_CONTROL) ? allocate(sizeof *credentials) : NULL;
    if (!credentials || read_credentials(credentials, arguments, error)) {
        control_security_choose(credentials, is_given(arguments, OPTION_QUIET) ? NULL : say);
        play(arguments, error);
        control_security_report(NULL, error);
        control_security_choose(NULL, NULL);
    }
    free(credentials);
    return error->exit_code;
}
