/* How one end sets up the middleware that carries its samples. docs/settings.md has the rules. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

enum preset { PRESET_TUNED, PRESET_STOCK };

/* By value, and ending with NULL. */
extern const char *const preset_names[];

struct user_config;

struct middleware {
    enum preset preset;
    const struct user_config *config; /* from --cyclone-config; or NULL */
    json_t *qos_not_applied;          /* of the QoS profile, as a result lists them; or NULL */
    bool preset_is_stated;            /* by --preset */
    bool interface_is_stated;         /* by --nic or the configuration */
    bool direct_write;                /* --direct-write */
    bool chose_output_buffers;        /* ddsweep chose the link's output_buffers, and not --output-bufs */
};

/* An end with neither a preset nor a configuration of its own takes the preset of the end that leads. */
static inline struct middleware middleware_following(struct middleware own, enum preset leaders)
{
    if (!own.preset_is_stated && !own.config)
        own.preset = leaders;
    return own;
}
