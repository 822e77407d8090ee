#include "market/input/values/symbols.h"

#include "market/input/values/scan.h"

/* clang-format off */
/* The types that only a set definition may have come first, and then the others in the order of enum field_type. */
enum { SET_ONLY_TYPES = 17 };
static const struct symbol types[] = {
    {"INT_1", 64}, {"UINT_1", 65}, {"INT_2", 66}, {"UINT_2", 67}, {"INT_4", 68}, {"UINT_4", 69}, {"INT_8", 70},
    {"UINT_8", 71}, {"FLOAT_4", 72}, {"DOUBLE_8", 73}, {"REAL_4RB", 74}, {"REAL_8RB", 75}, {"DATE_4", 76},
    {"TIME_3", 77}, {"TIME_5", 78}, {"DATETIME_7", 79}, {"DATETIME_9", 80},
    [SET_ONLY_TYPES] = {"INT", 3}, {"UINT", 4}, {"FLOAT", 5}, {"DOUBLE", 6}, {"REAL", 8}, {"DATE", 9}, {"TIME", 10},
    {"DATETIME", 11}, {"QOS", 12}, {"STATE", 13}, {"ENUM", 14}, {"BUFFER", 16}, {"ASCII_STRING", 17},
    {"UTF8_STRING", 18}, {"RMTES_STRING", 19}, {0}};

const struct symbols set_types = {"RSSL_DT_", types, -1};
const struct symbols data_types = {"RSSL_DT_", types + SET_ONLY_TYPES, -1};

const struct symbols map_actions = {"RSSL_MPEA_", (const struct symbol[]){
    {"UPDATE_ENTRY", ORDER_UPDATE}, {"ADD_ENTRY", ORDER_ADD}, {"DELETE_ENTRY", ORDER_DELETE}, {0}}, -1};

const struct symbols qos_timeliness = {"RSSL_QOS_TIME_", (const struct symbol[]){
    {"UNSPECIFIED", 0}, {"REALTIME", 1}, {"DELAYED_UNKNOWN", 2}, {"DELAYED", 3}, {0}}, -1};

const struct symbols qos_rates = {"RSSL_QOS_RATE_", (const struct symbol[]){
    {"UNSPECIFIED", 0}, {"TICK_BY_TICK", 1}, {"JIT_CONFLATED", 2}, {"TIME_CONFLATED", 3}, {0}}, -1};

const struct symbols stream_states = {"RSSL_STREAM_", (const struct symbol[]){
    {"UNSPECIFIED", 0}, {"OPEN", 1}, {"NON_STREAMING", 2}, {"CLOSED_RECOVER", 3}, {"CLOSED", 4}, {"REDIRECTED", 5},
    {0}}, -1};

const struct symbols data_states = {"RSSL_DATA_", (const struct symbol[]){
    {"NO_CHANGE", 0}, {"OK", 1}, {"SUSPECT", 2}, {0}}, -1};

const struct symbols state_codes = {"RSSL_SC_", (const struct symbol[]){
    {"NONE", 0}, {"NOT_FOUND", 1}, {"TIMEOUT", 2}, {"NOT_ENTITLED", 3}, {"INVALID_ARGUMENT", 4}, {"USAGE_ERROR", 5},
    {"PREEMPTED", 6}, {"JIT_CONFLATION_STARTED", 7}, {"REALTIME_RESUMED", 8}, {"FAILOVER_STARTED", 9},
    {"FAILOVER_COMPLETED", 10}, {"GAP_DETECTED", 11}, {"NO_RESOURCES", 12}, {"TOO_MANY_ITEMS", 13},
    {"ALREADY_OPEN", 14}, {"SOURCE_UNKNOWN", 15}, {"NOT_OPEN", 16}, {"NON_UPDATING_ITEM", 19},
    {"UNSUPPORTED_VIEW_TYPE", 20}, {"INVALID_VIEW", 21}, {"FULL_VIEW_PROVIDED", 22},
    {"UNABLE_TO_REQUEST_AS_BATCH", 23}, {"NO_BATCH_VIEW_SUPPORT_IN_REQ", 26}, {"EXCEEDED_MAX_MOUNTS_PER_USER", 27},
    {"ERROR", 28}, {"DACS_DOWN", 29}, {"USER_UNKNOWN_TO_PERM_SYS", 30}, {"DACS_MAX_LOGINS_REACHED", 31},
    {"DACS_USER_ACCESS_TO_APP_DENIED", 32}, {"GAP_FILL", 34}, {"APP_AUTHORIZATION_FAILED", 35}, {"MAX_RESERVED", 127},
    {0}}, 127};
/* clang-format on */

const char *symbol_name(const struct symbols *symbols, int code)
{
    const struct symbol *symbol = symbols->list;
    while (symbol->name && symbol->code != code)
        symbol++;
    return symbol->name;
}

bool symbol_parse(const struct symbols *symbols, const char *what, const char *text, int *code, struct error *error)
{
    wide_int number;
    if (scan_is_integer(text, &number) && number >= 0 && number <= UINT8_MAX) {
        *code = (int)number;
        if (*code <= symbols->max_unnamed || symbol_name(symbols, *code))
            return true;
    }
    size_t skip = strlen(symbols->prefix);
    bool prefixed = strncmp(text, symbols->prefix, skip) == 0;
    for (const struct symbol *symbol = symbols->list; prefixed && symbol->name; symbol++) {
        *code = symbol->code;
        if (text_is(text + skip, symbol->name))
            return true;
    }
    char names[700] = "";
    for (const struct symbol *symbol = symbols->list; symbol->name; symbol++)
        TEXT_APPEND(names, "%s%s", names[0] ? ", " : "", symbol->name);
    return refuse(error, "unknown %s '%.60s'\n  write %s and one of %s", what, text, symbols->prefix, names);
}

enum field_type field_type_of_code(int code)
{
    for (int type = FIELD_INT; type <= FIELD_RMTES; type++)
        if (data_types.list[type - FIELD_INT].code == code)
            return (enum field_type)type;
    return 0;
}

const char *field_type_name(enum field_type type)
{
    return type >= FIELD_INT && type <= FIELD_RMTES ? data_types.list[type - FIELD_INT].name : "unknown";
}
