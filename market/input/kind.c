#include "market/input/kind.h"

#include "market/input/values/scan.h"

enum { MOST_BEFORE_A_ROW = 4 << 20 };

static bool starts(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* The name of the next start tag, less its prefix. False if the text ends first. */
static bool next_element(const char **at, struct label *name)
{
    while (*at) {
        *at = strchr(*at, '<');
        if (!*at)
            break;
        const char *start = ++*at;
        size_t length = strcspn(start, SCAN_SPACE "/<>");
        if (starts(start, "!--")) {
            *at = strstr(start, "-->");
        } else if (length > 0 && start[length] && !strchr("!?", *start)) {
            const char *colon = memchr(start, ':', length), *local = colon ? colon + 1 : start;
            TEXT_FORMAT(name->text, "%.*s", (int)(start + length - local), local);
            return true;
        }
    }
    return false;
}

/* These two return whether the text so far is enough to tell. */
static bool classify_xml(const char *text, enum file_kind *kind)
{
    struct label element;
    const char *name = element.text;
    for (size_t index = 0; next_element(&text, &element); index++) {
        if (text_is(name, "qos_profile"))
            return true;
        if (index < 2 && text_is(name, index == 0 ? "itemList" : "item"))
            *kind = FILE_ITEMS;
        else if (text_is(name, "marketPriceMsgList") || text_is(name, "marketByOrderMsgList") ||
                 text_is(name, "refreshMsg") || (index == 0 && text_is(name, "msgFormat")))
            *kind = FILE_MESSAGES;
        if (*kind != FILE_OTHER)
            return true;
    }
    return false;
}

static enum file_kind classify_row(const char *at)
{
    if (*at == '!')
        return FILE_OTHER;
    at += strspn(at, " \t");
    if (*at == '"' || *at == '{') /* JSON, such as a result, looks much like a row */
        return FILE_OTHER;
    size_t length = strcspn(at, SCAN_SPACE);
    bool is_value = length > 0 && scan_digit_count(at) == length;
    at += length;
    at += strspn(at, " \t");
    if (*at == '"')
        return is_value ? FILE_ENUM_TYPES : FILE_DICTIONARY;
    scan_char(&at, '-');
    size_t digits = scan_digit_count(at);
    at += digits;
    at += strspn(at, " \t");
    return digits > 0 && strcspn(at, "\r\n") == 0 ? FILE_ENUM_TYPES : FILE_OTHER;
}

static bool classify_rows(const char *text, bool whole, enum file_kind *kind)
{
    for (const char *line = text; *line; line += strspn(line, "\r\n")) {
        const char *end = line + strcspn(line, "\r\n");
        if (!*end && !whole)
            return false;
        *kind = classify_row(line);
        if (*kind != FILE_OTHER)
            return true;
        line = end;
    }
    if (whole && text[strspn(text, SCAN_SPACE)] == '!')
        *kind = FILE_DICTIONARY;
    return false;
}

bool file_kind_find(struct input_stream *stream, enum file_kind *kind, struct error *error)
{
    for (;;) {
        const char *text = stream->held.text;
        *kind = FILE_OTHER;
        bool is_xml = text[strspn(text, SCAN_SPACE)] == '<';
        if ((is_xml ? classify_xml(text, kind) : classify_rows(text, stream->ended, kind)) || stream->ended)
            return true;
        if (!is_xml && stream->held.length > MOST_BEFORE_A_ROW)
            return true;
        /* Doubling the text each time keeps the total cost of scanning it linear. */
        for (size_t goal = 2 * stream->held.length + 1; stream->held.length < goal && !stream->ended;)
            if (!input_more(stream, error))
                return false;
    }
}
