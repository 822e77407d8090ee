/* The profiles that need no file: ROS 2's, and the libraries that are built into RTI Connext. */
#pragma once

#include "qos/reading.h"

bool qos_builtin_exists(const char *name);

/* Whether it is one of ROS 2's, which an application lays over its middleware's default profile. */
bool qos_builtin_is_ros2(const char *name);

/* Lays one side of a profile that exists over the reading. */
void qos_builtin_apply(const char *name, enum qos_side side, struct qos_reading *reading);

/* If the name is of a built-in library, adds the profiles that were perhaps meant to the error, and returns true. */
bool qos_builtin_hint(const char *name, struct error *error);
