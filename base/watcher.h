/* Callbacks through which a role, which prints nothing itself, reports its progress. They run on the main thread. */
#pragma once

struct json_t;

struct watcher {
    /* What the role is waiting for. */
    void (*waiting)(void *context, const char *text);
    /* The result or the warnings may have grown. `fraction` is of the whole run, or negative if that has no end. */
    void (*progress)(void *context, double fraction, const char *text);
    /* A stream has closed an interval, which is lent for the call. */
    void (*interval)(void *context, const struct json_t *interval);
    void *context;
};
