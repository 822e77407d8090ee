/* The Cyclone that this process has loaded: whether its internals are known, and what it can do. */
#pragma once

#include "base/notes.h"
#include "transport/transport.h"

#include <dds/features.h>
#include <dds/version.h>

/* 0 for the 0.10 series. */
#define CYCLONE_FROM_11 (DDS_VERSION_MAJOR >= 11)

/* Whether this room was written for the loaded release, or the user trusts it. If not, each replaced function only
 * passes its call on. It is set before main. */
extern bool release_is_known;

/* Refuses `what`, with the cure, on an unknown release. */
bool release_check_known(const char *what, struct error *error);

/* Refuses by name what this Cyclone was built without, and what needs internals that are not known. */
bool release_check_link(const struct link_spec *spec, struct error *error);

/* A writer with a latency budget sends through a queue, whose thread Cyclone 0.10 wakes only for a second packet. A
 * lone ping would never leave, so on sockets such a writer gets no budget. */
bool release_drops_latency_budget(const struct link_spec *spec);
#define LATENCY_BUDGET_FAULT "with one, Cyclone DDS 0.10 holds a sample back until the next is written"

/* Says what follows from an unknown release. */
void release_warn(struct notes *warnings);

/* The path by which Cyclone can load a plugin of its own, such as dds_security_auth. */
void release_find_plugin(const char *name, char *path, size_t capacity);
