/* QoS profiles in the OMG DDS-XML format. */
#pragma once

#include "base/notes.h"
#include "qos/qos.h"

/* Lays a profile, and those that it inherits from, over `qos`. The name is "Profile" or "Library::Profile"; NULL
 * takes the file's default or only profile. Each policy that cannot be applied is named in `warnings`. */
bool qos_profile_load(const char *path, const char *name, ddsweep_Qos *qos, struct notes *warnings,
                      struct error *error);

/* The full name of every profile in the file. */
bool qos_profile_list(const char *path, struct notes *names, struct error *error);
