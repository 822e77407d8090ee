#include "cli/plan/lists.h"

#include "base/memory.h"
#include "cli/config/file_options.h"
#include "cli/config/settings.h"
#include "cli/plan/variant.h"
#include "results/model/series.h"
#include "transport/modules/module.h"

/* As a label names them. The last turns fastest. */
static const enum option_id listed[] = {OPTION_MIDDLEWARE, OPTION_TRANSPORT, OPTION_PRESET, OPTION_WAIT,
                                        OPTION_RECEIVE};

struct axis {
    const char *values[MAX_VALUES]; /* as the tables spell them; one that is NULL if the option has no value */
    size_t count;
};

struct expansion {
    struct plan *plan;
    json_t *skipped;
    struct axis axes[COUNT_OF(listed)];
    json_t *labels; /* of the variants so far */

    /* For each option: whether a variant that can run takes it, and otherwise why the first that takes it cannot. */
    bool used[OPTION_COUNT];
    struct error obstacles[OPTION_COUNT];
};

/* A value that no variant could have is a mistake, as is a middleware that is not installed. Neither is skipped. */
static const char *check_value(enum option_id id, const char *text, struct error *error)
{
    if (id == OPTION_TRANSPORT) {
        const struct transport *transport = common_options_find_transport(text, error);
        return transport ? transport->name : NULL;
    }
    struct command_line line = {0};
    struct arguments *alone = allocate_scratch(sizeof *alone);
    command_line_add(&line, "--%s=%s", options[id].name, text);
    bool valid = arguments_parse(alone, LATENCY, line.words, error);
    uint64_t choice = number_of(alone, id);
    free(alone);
    command_line_free(&line);
    if (valid && id == OPTION_MIDDLEWARE && choice != MIDDLEWARE_CYCLONE)
        valid = module_load((enum middleware_id)choice, error) != NULL;
    return valid ? options[id].choices[choice] : NULL;
}

static bool has_value(const struct axis *axis, const char *value)
{
    for (size_t i = 0; i < axis->count; i++)
        if (axis->values[i] && text_is(axis->values[i], value))
            return true;
    return false;
}

static bool read_axis(struct axis *axis, const struct arguments *arguments, enum option_id id, struct error *error)
{
    if (!is_given(arguments, id)) {
        axis->values[axis->count++] = id == OPTION_TRANSPORT ? NULL : text_of(arguments, id);
        return true;
    }
    for (const char *text = text_of(arguments, id);; text++) {
        struct label item;
        size_t length = strcspn(text, ",");
        TEXT_FORMAT(item.text, "%.*s", (int)length, text);
        const char *spelled = text_trim(item.text);
        if (!spelled[0])
            return refuse(error, "--%s: the list has an empty place; give it without spaces or a last comma",
                          options[id].name);
        const char *value = check_value(id, spelled, error);
        if (!value)
            return false;
        if (has_value(axis, value))
            return refuse(error, "--%s has %s twice; to run it again, use --repeat", options[id].name, value);
        axis->values[axis->count++] = value;
        text += length;
        if (!*text)
            return true;
    }
}

static struct variant variant_at(const struct expansion *expansion, size_t index)
{
    struct variant variant = {expansion->plan->run};
    for (size_t i = COUNT_OF(listed); i-- > 0;) {
        const struct axis *axis = &expansion->axes[i];
        variant.values[listed[i]] = axis->values[index % axis->count];
        index /= axis->count;
        variant.multicast_is_listed |= listed[i] == OPTION_TRANSPORT && has_value(axis, "multicast");
    }
    if (variant.values[OPTION_TRANSPORT])
        variant.transport = transport_find(variant.values[OPTION_TRANSPORT]);
    return variant;
}

static void note_options(struct expansion *expansion, const struct variant *variant, const struct error *refusal)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (!variant_takes(variant, id))
            continue;
        expansion->used[id] |= !error_is_set(refusal);
        if (!error_is_set(&expansion->obstacles[id]))
            expansion->obstacles[id] = *refusal;
    }
}

/* A part that this build lacks is not skipped, since the user can install it. A module has transports of its own. */
static bool check_built(const struct variant *variant, struct error *error)
{
    const struct transport *transport = variant->transport;
    bool is_cyclone = text_is(variant->values[OPTION_MIDDLEWARE], middleware_names[MIDDLEWARE_CYCLONE]);
    return !transport || (!is_cyclone && (transport->traits & IS_MIDDLEWARE)) ||
           transport_check_built(transport, error);
}

/* A transport without a middleware has the same label under each, and runs once. */
static void add_variant(struct expansion *expansion, const struct variant *variant, struct error *error)
{
    if (!check_built(variant, error))
        return;
    struct plan *plan = expansion->plan;
    struct cell cell = variant_to_cell(variant, listed, COUNT_OF(listed));
    json_t *label = json_text(cell.label);
    TEXT_COPY(cell.label, json_string_value(label));
    bool is_new = !json_object_get(expansion->labels, cell.label);
    json_object_set_new(expansion->labels, cell.label, label);
    struct error refusal = {0};
    if (is_new) {
        struct arguments *arguments = cell_arguments(&cell, &refusal);
        if (!error_is_set(&refusal))
            settings_check_repeatable(arguments, &refusal);
        free(arguments);
        note_options(expansion, variant, &refusal);
    }
    if (is_new && !error_is_set(&refusal)) {
        plan->cells = grow(plan->cells, &plan->capacity, plan->count + 1, sizeof cell);
        plan->cells[plan->count++] = cell;
        return;
    }
    if (refusal.exit_code == EXIT_USAGE) {
        refusal.text[strcspn(refusal.text, "\n")] = '\0'; /* the cure is for one who runs this variant alone */
        series_add_skipped(expansion->skipped, cell.label, refusal.text);
    } else if (is_new) {
        error_set(error, refusal.exit_code, "%s: %s", cell.label, refusal.text);
    }
    cell_free(&cell);
}

static bool refuse_all(const struct expansion *expansion, struct error *error)
{
    const json_t *first = get(json_array_get(expansion->skipped, 0), FIELD_WHY), *each;
    bool alike = true;
    size_t i;
    json_array_foreach(expansion->skipped, i, each)
        alike &= json_equal(get(each, FIELD_WHY), first);
    if (alike) /* every variant takes --transport, so this is the first one's whole refusal */
        return refuse(error, "%s", expansion->obstacles[OPTION_TRANSPORT].text);
    refuse(error, "none of the variants can run");
    json_array_foreach(expansion->skipped, i, each)
        error_hint(error, "%s: %s", get_text(each, FIELD_LABEL), get_text(each, FIELD_WHY));
    return false;
}

/* A faulty settings file stops just the variants that read it. That must not pass for a pair that does not exist. */
static bool check_every_option_is_used(const struct expansion *expansion, struct error *error)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (!is_given(expansion->plan->run, id) || expansion->used[id])
            continue;
        if (error_is_set(&expansion->obstacles[id]))
            return refuse(error, "no variant that takes --%s can run: %s", options[id].name,
                          expansion->obstacles[id].text);
        return refuse(error, "--%s has no effect on any of these variants\n  leave it out, or add one that takes it",
                      options[id].name);
    }
    return true;
}

static bool check_fits_a_series(const struct arguments *arguments, struct error *error)
{
    static const enum option_id of_one_run[] = {OPTION_APP_TYPE,   OPTION_BASELINE,     OPTION_SAMPLES,
                                                OPTION_STATS_FILE, OPTION_SUMMARY_FILE, OPTION_LATENCY_FILE};
    for (size_t i = 0; i < COUNT_OF(of_one_run); i++)
        if (is_given(arguments, of_one_run[i]))
            return refuse(error,
                          "--%s is for one run, so it does not go with a list in --%s\n  run each variant by itself",
                          options[of_one_run[i]].name, arguments_first_list(arguments)->name);
    return file_options_check_outputs(arguments, error);
}

bool plan_from_lists(struct plan *plan, const struct arguments *arguments, json_t *skipped, struct error *error)
{
    plan->run = arguments;
    if (!check_fits_a_series(arguments, error))
        return false;
    struct expansion *expansion = allocate_scratch(sizeof *expansion);
    expansion->plan = plan;
    expansion->skipped = skipped;
    expansion->labels = json_object();
    size_t combinations = 1;
    for (size_t i = 0; i < COUNT_OF(listed) && read_axis(&expansion->axes[i], arguments, listed[i], error); i++)
        combinations *= expansion->axes[i].count;
    for (size_t index = 0; index < combinations && !error_is_set(error); index++) {
        struct variant variant = variant_at(expansion, index);
        add_variant(expansion, &variant, error);
    }
    if (!error_is_set(error) && plan->count == 0)
        refuse_all(expansion, error);
    if (!error_is_set(error))
        check_every_option_is_used(expansion, error);
    json_decref(expansion->labels);
    free(expansion);
    return !error_is_set(error);
}
