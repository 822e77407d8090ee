#include "types/idlc/expression.h"

#include "types/files/bundle.h"

#include <ctype.h>
#include <dds/dds.h>
#include <dds/version.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_PARENTHESES = 8 };

/* clang-format off */
#define NAMED(constant) {#constant, (uint32_t)(constant)}
#define TYPE_CODE(code) NAMED(DDS_OP_TYPE_##code), NAMED(DDS_OP_SUBTYPE_##code)

static const struct {
    const char *name;
    uint32_t value;
} constants[] = {
    NAMED(DDS_OP_ADR), NAMED(DDS_OP_DLC), NAMED(DDS_OP_JEQ4), NAMED(DDS_OP_KOF), NAMED(DDS_OP_PLC),
    NAMED(DDS_OP_PLM), NAMED(DDS_OP_RTS), NAMED(DDS_OP_FLAG_BASE), NAMED(DDS_OP_FLAG_DEF), NAMED(DDS_OP_FLAG_EXT),
    NAMED(DDS_OP_FLAG_FP), NAMED(DDS_OP_FLAG_KEY), NAMED(DDS_OP_FLAG_MU), NAMED(DDS_OP_FLAG_OPT),
    NAMED(DDS_OP_FLAG_SGN), NAMED(DDS_OP_FLAG_SZ_SHIFT), NAMED(DDS_OP_TYPE_EXT), TYPE_CODE(1BY), TYPE_CODE(2BY),
    TYPE_CODE(4BY), TYPE_CODE(8BY), TYPE_CODE(ARR), TYPE_CODE(BLN), TYPE_CODE(BMK), TYPE_CODE(BSQ), TYPE_CODE(BST),
    TYPE_CODE(ENU), TYPE_CODE(SEQ), TYPE_CODE(STR), TYPE_CODE(STU), TYPE_CODE(UNI), NAMED(DDS_TOPIC_CONTAINS_UNION),
    NAMED(DDS_TOPIC_FIXED_KEY), NAMED(DDS_TOPIC_FIXED_KEY_XCDR2), NAMED(DDS_TOPIC_FIXED_SIZE),
    NAMED(DDS_TOPIC_XTYPES_METADATA), NAMED(DDS_TOPIC_RESTRICT_DATA_REPRESENTATION), {"true", 1}, {"false", 0},
#if DDS_VERSION_MAJOR > 0
    NAMED(DDS_OP_MID),
#endif
};
/* clang-format on */

static void skip_blanks(struct expression *expression)
{
    for (;;) {
        expression->at += strspn(expression->at, " \n");
        const char *end = strncmp(expression->at, "/*", 2) == 0 ? strstr(expression->at + 2, "*/") : NULL;
        if (!end)
            return;
        expression->at = end + 2;
    }
}

bool expression_accept(struct expression *expression, const char *token)
{
    skip_blanks(expression);
    bool found = strncmp(expression->at, token, strlen(token)) == 0;
    if (found)
        expression->at += strlen(token);
    return found;
}

static bool read_offset(struct expression *expression, uint32_t *value)
{
    char type[1024], path[256], key[1300];
    int length = 0;
    if (sscanf(expression->at, "%1023[^,], %255[^)])%n", type, path, &length) != 2 || length == 0)
        return false;
    TEXT_FORMAT(key, "%s.%s", type, path);
    TEXT_COPY(expression->member, strrchr(key, '.') + 1);
    expression->at += length;
    return c_layout_number(expression->layout, key, value);
}

static bool read_size(struct expression *expression, uint32_t *value)
{
    char type[1024];
    size_t length = strcspn(expression->at, ")");
    TEXT_FORMAT(type, "%.*s", (int)length, expression->at);
    struct c_extent extent = c_layout_extent(expression->layout, type);
    expression->saw_too_large |= extent.size >= C_LAYOUT_TOO_LARGE;
    *value = (uint32_t)extent.size;
    if (extent.alignment == 0)
        return false;
    expression->at += length;
    return expression_accept(expression, ")");
}

/* idlc writes a printable character as it is, even a quote or a backslash, and any other in octal. */
static bool read_character(struct expression *expression, uint32_t *value)
{
    const char *at = expression->at;
    char *end;
    if (at[0] && at[1] == '\'') {
        *value = (uint32_t)at[0];
        expression->at += 2;
        return true;
    }
    if (at[0] != '\\')
        return false;
    *value = (uint32_t)strtoul(at + 1, &end, 8);
    expression->at = end;
    return expression_accept(expression, "'");
}

static bool read_name(struct expression *expression, uint32_t *value)
{
    char name[1024];
    size_t length = strspn(expression->at, IDENTIFIER_CHARACTERS), i = 0;
    TEXT_FORMAT(name, "%.*s", (int)length, expression->at);
    while (i < COUNT_OF(constants) && !text_is(constants[i].name, name))
        i++;
    if (i < COUNT_OF(constants))
        *value = constants[i].value;
    else if (!c_layout_number(expression->layout, name, value))
        return false;
    expression->at += length;
    return true;
}

static bool read_terms(struct expression *expression, uint32_t *value);

static bool read_term(struct expression *expression, uint32_t *value)
{
    if (expression_accept(expression, "offsetof ("))
        return read_offset(expression, value);
    if (expression_accept(expression, "sizeof ("))
        return read_size(expression, value);
    if (expression_accept(expression, "'"))
        return read_character(expression, value);
    if (expression_accept(expression, "(")) {
        bool valid = ++expression->depth <= MAX_PARENTHESES && read_terms(expression, value);
        expression->depth--;
        return valid && expression_accept(expression, ")");
    }
    if (!isdigit((unsigned char)expression->at[expression->at[0] == '-']))
        return read_name(expression, value);
    char *end;
    *value = (uint32_t)strtoll(expression->at, &end, 0);
    expression->at = end + strspn(end, "ul");
    return true;
}

/* Left to right, since idlc puts parentheses wherever precedence would matter. */
static bool read_terms(struct expression *expression, uint32_t *value)
{
    bool valid = read_term(expression, value);
    while (valid) {
        uint32_t term = 0;
        if (expression_accept(expression, "|")) {
            valid = read_term(expression, &term);
            *value |= term;
        } else if (expression_accept(expression, "+")) {
            valid = read_term(expression, &term);
            *value += term;
        } else if (expression_accept(expression, "<<")) {
            valid = read_term(expression, &term) && term < 32;
            *value <<= term % 32;
        } else {
            break;
        }
    }
    return valid;
}

bool expression_read(struct expression *expression, uint32_t *value)
{
    expression->member[0] = '\0';
    return read_terms(expression, value);
}
