/* Which middleware carries one end's samples, and how that end sets it up. docs/settings.md has the rules. */
#pragma once

#include "base/middleware_names.h"

#include <jansson.h>
#include <stdbool.h>

enum preset { PRESET_TUNED, PRESET_STOCK };

/* How the application takes samples from a DDS reader. */
enum receive_mode { RECEIVE_LISTENER, RECEIVE_WAITSET, RECEIVE_POLL };

/* By value, and ending with NULL. */
extern const char *const preset_names[], *const receive_names[];

struct user_config;

struct middleware {
    enum middleware_id id;
    enum middleware_id subscribers_id; /* at a publisher: what it asks of its subscribers */
    enum preset preset;
    enum receive_mode receive;
    const struct user_config *config;           /* from --cyclone-config; or NULL */
    const char *config_paths[MIDDLEWARE_COUNT]; /* --fastdds-config and --zenoh-config; or NULL */
    json_t *qos_not_applied;                    /* of the QoS profile, as a result lists them; or NULL */
    bool id_is_stated;                          /* by --middleware */
    bool preset_is_stated;                      /* by --preset */
    bool receive_is_stated;                     /* by --receive */
    bool interface_is_stated;                   /* by --nic or the configuration */
    bool has_loads;                             /* a link will be the host of others, for --load */
    bool direct_write;                          /* --direct-write */
    bool chose_output_buffers;                  /* ddsweep chose the link's output_buffers, and not --output-bufs */
};

/* What the end that leads asks of the others. All zero, it is what protocol 2 implies. */
struct middleware_request {
    enum middleware_id id;
    enum preset preset;
    enum receive_mode receive;
    bool has_loads;
};

struct middleware_request middleware_request_of(const struct middleware *leader);

/* Whether the user gave a settings file for the middleware that this end uses. */
bool middleware_has_settings_file(const struct middleware *middleware);

/* An end follows the request in all that its own user has not stated. */
struct middleware middleware_following(struct middleware own, struct middleware_request request);
