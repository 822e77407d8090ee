/* Values as people read them. They may come off the wire, so nothing here trusts a value to be in range. */
#include "market/input/describe.h"

#include "market/input/values/symbols.h"

#include <float.h>
#include <inttypes.h>
#include <locale.h>
#include <stdlib.h>

/* The fewest digits that give the same value back. */
static void format_floating(struct label *label, const struct field *field)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL), before = uselocale(plain);
    bool single = field->type == FIELD_FLOAT;
    for (int digits = single ? FLT_DIG : DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        TEXT_FORMAT(label->text, "%.*g", digits, field->floating);
        if ((single ? strtof(label->text, NULL) : strtod(label->text, NULL)) == field->floating)
            break;
    }
    uselocale(before);
    freelocale(plain);
}

static void format_real(struct label *label, int64_t mantissa, int scale)
{
    const char *sign = mantissa < 0 ? "-" : "";
    uint64_t size = mantissa < 0 ? -(uint64_t)mantissa : (uint64_t)mantissa;
    if (scale == REAL_INFINITY) {
        TEXT_COPY(label->text, "Inf");
    } else if (scale == REAL_MINUS_INFINITY) {
        TEXT_COPY(label->text, "-Inf");
    } else if (scale >= REAL_NAN) {
        TEXT_COPY(label->text, "NaN");
    } else if (scale >= REAL_FRACTION) {
        unsigned denominator = 1U << (scale - REAL_FRACTION);
        TEXT_COPY(label->text, sign);
        if (size >= denominator)
            TEXT_APPEND(label->text, "%" PRIu64 " ", size / denominator);
        TEXT_APPEND(label->text, "%" PRIu64 "/%u", size % denominator, denominator);
    } else if (scale >= 0) {
        TEXT_FORMAT(label->text, "%" PRId64 "%.*s", mantissa, mantissa ? scale : 0, "0000000");
    } else {
        char digits[160];
        TEXT_FORMAT(digits, "%0*" PRIu64, 1 - scale, size);
        int whole = (int)strlen(digits) + scale;
        TEXT_FORMAT(label->text, "%s%.*s.%s", sign, whole, digits, digits + whole);
    }
}

static void format_datetime(struct label *label, enum field_type type, const struct datetime *datetime)
{
    if (type != FIELD_TIME)
        TEXT_FORMAT(label->text, "%04u-%02u-%02u", datetime->year, datetime->month, datetime->day);
    if (type == FIELD_DATE)
        return;
    TEXT_APPEND(label->text, "%s%02u:%02u:%02u", type == FIELD_TIME ? "" : "T", datetime->hour, datetime->minute,
                datetime->second);
    const uint16_t groups[] = {datetime->milli, datetime->micro, datetime->nano};
    int count = (int)COUNT_OF(groups);
    while (count > 0 && groups[count - 1] == 0)
        count--;
    for (int i = 0; i < count; i++)
        TEXT_APPEND(label->text, "%s%03u", i == 0 ? "." : "", groups[i]);
}

static void append_symbol(struct label *label, const char *before, const struct symbols *symbols, int code)
{
    const char *name = symbol_name(symbols, code);
    if (name)
        TEXT_APPEND(label->text, "%s%s", before, name);
    else
        TEXT_APPEND(label->text, "%s%d", before, code);
}

static void append_text(struct label *label, struct text text)
{
    TEXT_APPEND(label->text, "\"");
    size_t i = 0;
    for (; i < text.length && strlen(label->text) + sizeof "\\xff...\"" <= sizeof label->text; i++)
        TEXT_APPEND(label->text, text.bytes[i] >= ' ' && text.bytes[i] <= '~' ? "%c" : "\\x%02x", text.bytes[i]);
    TEXT_APPEND(label->text, "%s\"", i < text.length ? "..." : "");
}

static void format_qos(struct label *label, const struct field *field)
{
    append_symbol(label, "", &qos_timeliness, field->qos.timeliness);
    if (field->qos.time_info)
        TEXT_APPEND(label->text, "(%u)", field->qos.time_info);
    append_symbol(label, "/", &qos_rates, field->qos.rate);
    if (field->qos.rate_info)
        TEXT_APPEND(label->text, "(%u)", field->qos.rate_info);
}

static void format_state(struct label *label, const struct field *field)
{
    append_symbol(label, "", &stream_states, field->state.stream);
    append_symbol(label, "/", &data_states, field->state.data);
    append_symbol(label, "/", &state_codes, field->state.code);
    if (field->state.text.length) {
        TEXT_APPEND(label->text, " ");
        append_text(label, field->state.text);
    }
}

struct label field_label(const struct field *field)
{
    struct label label = {""};
    enum field_type type = field->type;
    if (field->blank)
        TEXT_COPY(label.text, "blank");
    else if (type == FIELD_INT)
        TEXT_FORMAT(label.text, "%" PRId64, field->integer);
    else if (type == FIELD_UINT || type == FIELD_ENUM)
        TEXT_FORMAT(label.text, "%" PRIu64, field->natural);
    else if (type == FIELD_FLOAT || type == FIELD_DOUBLE)
        format_floating(&label, field);
    else if (type == FIELD_REAL)
        format_real(&label, field->real.mantissa, field->real.scale);
    else if (type >= FIELD_DATE && type <= FIELD_DATETIME)
        format_datetime(&label, type, &field->datetime);
    else if (type == FIELD_QOS)
        format_qos(&label, field);
    else if (type == FIELD_STATE)
        format_state(&label, field);
    else if (field_type_is_text(type))
        append_text(&label, field->text);
    return label;
}
