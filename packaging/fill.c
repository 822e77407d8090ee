/* Run by the build: copies a template from standard input, and replaces each line @PART@ with that part. */
#include "packaging/parts.h"

#include <stdio.h>
#include <stdlib.h>

static void manual_title(void)
{
    puts(".TH DDSWEEP 1 \"\" \"ddsweep " DDSWEEP_VERSION "\" \"User Commands\"");
}

static const struct {
    const char *line;
    void (*print)(void);
} parts[] = {
    {"@manual_title@\n", manual_title},         {"@manual_commands@\n", manual_commands},
    {"@manual_options@\n", manual_options},     {"@bash_commands@\n", bash_commands},
    {"@bash_values@\n", bash_values},           {"@zsh_summaries@\n", zsh_summaries},
    {"@zsh_commands@\n", zsh_commands},         {"@markdown_commands@\n", markdown_commands},
    {"@markdown_options@\n", markdown_options}, {"@markdown_fields@\n", markdown_fields},
};

static bool print_part(const char *line)
{
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (text_is(line, parts[i].line)) {
            parts[i].print();
            return true;
        }
    fprintf(stderr, "fill: there is no part %s", line);
    return false;
}

int main(void)
{
    char *line = NULL;
    size_t capacity = 0;
    bool ok = true;
    while (ok && getline(&line, &capacity, stdin) > 0)
        ok = line[0] == '@' ? print_part(line) : fputs(line, stdout) >= 0;
    free(line);
    return ok && fflush(stdout) == 0 && !ferror(stdout) ? EXIT_OK : EXIT_FAILED;
}
