#include "types/files/dialect.h"

#include "types/files/bundle.h"

#include <ctype.h>
#include <stdio.h>

#define SPACES " \t\n\f\v"
#define NOWHERE SIZE_MAX

enum { MAX_BRACES = 128, MAX_DECLARATION_BYTES = 1 << 16 };

struct respeller {
    const char *at;
    struct bundle_text out;
    bool line_has_begun, in_directive, after_const, after_case, in_enum;
    bool ended_on_this_line; /* the last declaration */
    unsigned open_templates, open_braces;
    /* Where in `out` declarations start: the one being read, the last that has ended, and those around them. */
    size_t current, last, enclosing[MAX_BRACES];
};

static void emit(struct respeller *respeller, const char *text)
{
    bundle_text_insert(&respeller->out, respeller->out.length, text, strlen(text));
}

static void copy(struct respeller *respeller, size_t length)
{
    bundle_text_insert(&respeller->out, respeller->out.length, respeller->at, length);
    respeller->at += length;
}

/* Keeps only the line breaks. */
static void skip_to(struct respeller *respeller, const char *end)
{
    for (; respeller->at < end; respeller->at++)
        if (*respeller->at == '\n')
            emit(respeller, "\n");
    emit(respeller, " ");
}

static bool is_listed(const char *list, const char *word)
{
    char spaced[80];
    TEXT_FORMAT(spaced, " %s ", word);
    return strstr(list, spaced) != NULL;
}

static struct label word_at(const char *text)
{
    struct label word;
    TEXT_FORMAT(word.text, "%.*s", (int)strspn(text, IDENTIFIER_CHARACTERS), text);
    return word;
}

static struct label lowered(struct label word)
{
    for (char *at = word.text; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return word;
}

/* RTI's comments follow the declaration that they are about. */
static void annotate_last(struct respeller *respeller, const char *annotation)
{
    size_t start = respeller->current != NOWHERE ? respeller->current : respeller->last;
    if (start == NOWHERE)
        start = respeller->out.length;
    if (respeller->out.length - start > MAX_DECLARATION_BYTES)
        return;
    const char *declaration = respeller->out.bytes + start;
    if (!memmem(declaration, strcspn(declaration, "{"), annotation, strlen(annotation) - 1) &&
        strncmp(declaration, "enum", 4) != 0)
        bundle_text_insert(&respeller->out, start, annotation, strlen(annotation));
}

/* `text` follows a //@. On a line of its own, `//@key long id;` is a member that was commented out. */
static void apply_rti_comment(struct respeller *respeller, const char *text)
{
    struct label name = lowered(word_at(text));
    const char *rest = text + strlen(name.text);
    rest += strspn(rest, " \t");
    struct label value = lowered(word_at(rest));
    bool is_directive = respeller->ended_on_this_line || strchr("\n/", *rest);
    if (text_is(name.text, "key") && is_directive && !text_is(value.text, "false"))
        annotate_last(respeller, "@key ");
    else if (text_is(name.text, "optional") && is_directive && !text_is(value.text, "false"))
        annotate_last(respeller, "@optional ");
    else if (text_is(name.text, "extensibility") && text_is(value.text, "mutable_extensibility"))
        annotate_last(respeller, "@mutable ");
    else if (text_is(name.text, "extensibility") && text_is(value.text, "extensible_extensibility"))
        annotate_last(respeller, "@appendable ");
}

static void read_line_comment(struct respeller *respeller)
{
    const char *end = strchrnul(respeller->at, '\n');
    for (const char *at = respeller->at; at + 3 < end && strncmp(respeller->at, "//@", 3) == 0; at++)
        if (strncmp(at, "//@", 3) == 0)
            apply_rti_comment(respeller, at + 3);
    skip_to(respeller, end);
}

/* Past the closing quote, or at the end of the line if there is none. */
static const char *end_of_literal(const char *start)
{
    const char *at = start + 1;
    while (*at && *at != '\n' && *at != *start)
        at += *at == '\\' && at[1] && at[1] != '\n' ? 2 : 1;
    return *at == *start ? at + 1 : at;
}

/* Past the parentheses that follow, if any do. */
static const char *end_of_parameters(const char *name_end)
{
    const char *at = name_end + strspn(name_end, SPACES);
    if (*at != '(')
        return name_end;
    for (size_t depth = 0; *at;) {
        depth += *at == '(';
        depth -= *at == ')';
        at = *at == '"' || *at == '\'' ? end_of_literal(at) : at + 1;
        if (depth == 0)
            break;
    }
    return at;
}

/* read_token empties every string, but this one gives the member its id. Without one, the member's name does. */
static void read_hashed_name(struct respeller *respeller)
{
    const char *end = end_of_parameters(respeller->at);
    if (!*end) {
        copy(respeller, strlen(respeller->at)); /* so that idlc reports an open parenthesis */
        return;
    }
    const char *quote = memchr(respeller->at, '"', (size_t)(end - respeller->at));
    size_t length = quote ? strspn(quote + 1, IDENTIFIER_CHARACTERS " .:/-") : 0;
    if (length > 0 && quote[length + 1] == '"') {
        emit(respeller, "(");
        bundle_text_insert(&respeller->out, respeller->out.length, quote, length + 2);
        emit(respeller, ")");
    }
    skip_to(respeller, end);
}

static void read_annotation(struct respeller *respeller)
{
    static const char kept[] = " key optional external final appendable mutable extensibility id hashid autoid "
                               "must_understand bit_bound value position data_representation annotation ";
    const char *name = respeller->at + 1, *end = name + strspn(name, IDENTIFIER_CHARACTERS ":");
    struct label word = lowered(word_at(name));
    if (is_listed(kept, word.text) && (respeller->in_enum || !text_is(word.text, "value"))) {
        emit(respeller, "@");
        emit(respeller, word.text);
        respeller->at = name + strlen(word.text);
        if (text_is(word.text, "hashid"))
            read_hashed_name(respeller);
    } else if (*end_of_parameters(end)) {
        skip_to(respeller, end_of_parameters(end));
    } else {
        copy(respeller, strlen(respeller->at)); /* so that idlc reports the open parenthesis */
    }
}

/* A wide string has the bytes of a sequence of 16-bit numbers, and not every idlc knows it. */
static void read_wide_string(struct respeller *respeller, const char *next)
{
    emit(respeller, "sequence<uint16");
    emit(respeller, *next == '<' ? "," : "> ");
    if (*next == '<') {
        skip_to(respeller, next + 1);
        respeller->open_templates++;
    }
}

/* RTI's `NAME = 5` is `@value(5) NAME`. */
static void read_numbered_enumerator(struct respeller *respeller, size_t name_length, const char *equals)
{
    size_t value_length = strcspn(equals + 1, ",}/\n");
    emit(respeller, "@value(");
    bundle_text_insert(&respeller->out, respeller->out.length, equals + 1, value_length);
    emit(respeller, ") ");
    copy(respeller, name_length);
    skip_to(respeller, equals + 1 + value_length);
}

/* A union that switches on a wchar switches on a number here, so its labels are numbers too. */
static void read_wide_label(struct respeller *respeller)
{
    struct label number;
    TEXT_FORMAT(number.text, "%d", (unsigned char)respeller->at[2]);
    emit(respeller, number.text);
    respeller->at += strlen("L'a'");
}

static const char *replacement_of(const struct respeller *respeller, const char *word, const char *end)
{
    if (text_is(word, "wchar"))
        return respeller->after_const ? "char" : "uint16";
    if (text_is(word, "wstring"))
        return "string";
    if (text_is(word, "L") && (*end == '"' || *end == '\''))
        return "";
    if (text_is(word, "true") && *end == ')')
        return "TRUE";
    if (text_is(word, "false") && *end == ')')
        return "FALSE";
    if (text_is(word, "EXTENSIBLE_EXTENSIBILITY"))
        return "APPENDABLE";
    if (text_is(word, "MUTABLE_EXTENSIBILITY"))
        return "MUTABLE";
    return text_is(word, "FINAL_EXTENSIBILITY") ? "FINAL" : NULL;
}

static void read_word(struct respeller *respeller)
{
    /* ROS 2's generated IDL names members so without the escape. */
    static const char keywords[] = " map sequence string default module struct union enum fixed any const case switch "
                                   "bitmask bitset bitfield octet boolean char long short double float typedef ";
    size_t length = strspn(respeller->at, IDENTIFIER_CHARACTERS);
    const char *end = respeller->at + length, *next = end + strspn(end, SPACES);
    struct label word = word_at(respeller->at);
    const char *replacement = replacement_of(respeller, word.text, end);
    if (text_is(word.text, "wstring") && !respeller->after_const) {
        respeller->at = end;
        read_wide_string(respeller, next);
    } else if (respeller->in_enum && *next == '=' && !text_is(word.text, "value")) {
        read_numbered_enumerator(respeller, length, next);
    } else if (respeller->after_case && text_is(word.text, "L") && *end == '\'' && end_of_literal(end) == end + 3) {
        read_wide_label(respeller);
    } else if (replacement) {
        respeller->at = end;
        emit(respeller, replacement);
    } else {
        if ((*next == ';' || *next == '[') && is_listed(keywords, word.text))
            emit(respeller, "_");
        copy(respeller, length);
        respeller->open_templates += *next == '<' && is_listed(" sequence string map ", word.text);
    }
    respeller->after_const = text_is(word.text, "const");
    respeller->after_case = text_is(word.text, "case");
    respeller->in_enum |= text_is(word.text, "enum");
}

static void read_punctuation(struct respeller *respeller)
{
    char mark = *respeller->at;
    copy(respeller, 1);
    if (mark == '>' && respeller->open_templates > 0) {
        respeller->open_templates--;
        emit(respeller, " "); /* idlc takes >> for a shift */
    } else if (mark == '{') {
        respeller->enclosing[respeller->open_braces++ % MAX_BRACES] = respeller->current;
        respeller->current = respeller->last = NOWHERE;
    } else if (mark == '}' && respeller->open_braces > 0) {
        respeller->current = respeller->enclosing[--respeller->open_braces % MAX_BRACES];
    } else if (mark == ';') {
        respeller->last = respeller->current;
        respeller->current = NOWHERE;
        respeller->ended_on_this_line = true;
        respeller->in_enum = false;
    }
}

static void read_token(struct respeller *respeller)
{
    char first = *respeller->at;
    if (respeller->current == NOWHERE)
        respeller->current = respeller->out.length;
    if (first == '"') { /* its text is no part of a sample, and idlc would copy it into its C unescaped */
        respeller->at = end_of_literal(respeller->at);
        emit(respeller, respeller->at[-1] == '"' ? "\"\"" : "\"");
    } else if (first == '\'') {
        copy(respeller, (size_t)(end_of_literal(respeller->at) - respeller->at));
    } else if (first == '@') {
        read_annotation(respeller);
    } else if (strchr(IDENTIFIER_CHARACTERS, first)) {
        read_word(respeller);
    } else {
        read_punctuation(respeller);
    }
}

static void step(struct respeller *respeller)
{
    const char *at = respeller->at;
    if (strncmp(at, "//", 2) == 0) {
        read_line_comment(respeller);
    } else if (strncmp(at, "/*", 2) == 0) {
        const char *end = strstr(at + 2, "*/");
        if (end)
            skip_to(respeller, end + 2);
        else
            copy(respeller, strlen(at));
    } else if (strncmp(at, "\\\n", 2) == 0) {
        copy(respeller, 2);
    } else if (*at == '\n') {
        respeller->line_has_begun = respeller->in_directive = respeller->ended_on_this_line = false;
        copy(respeller, 1);
    } else if (strchr(SPACES, *at)) {
        copy(respeller, 1);
    } else {
        respeller->in_directive |= *at == '#' && !respeller->line_has_begun;
        respeller->line_has_begun = true;
        if (respeller->in_directive)
            copy(respeller, *at == '"' ? (size_t)(end_of_literal(at) - at) : 1);
        else
            read_token(respeller);
    }
}

char *dialect_to_plain(const char *text)
{
    struct respeller respeller = {text, .current = NOWHERE, .last = NOWHERE};
    emit(&respeller, "");
    while (*respeller.at)
        step(&respeller);
    return respeller.out.bytes;
}
