/* The profiles that need no file: ROS 2's, and the libraries that are built into RTI Connext. */
#pragma once

#include "qos/reading.h"

bool qos_builtin_exists(const char *name);

/* Whether it is a ROS 2 profile, which an application applies on top of its middleware's default profile. */
bool qos_builtin_is_ros2(const char *name);

/* Applies the writer's or the reader's policies of a profile, which must exist, on top of the reading. */
void qos_builtin_apply(const char *name, enum qos_side side, struct qos_reading *reading);

/* If the name is of a built-in library, adds the profiles that were perhaps meant to the error, and returns true. */
bool qos_builtin_hint(const char *name, struct error *error);
