/* Translates a ROS 2 .msg file into the IDL that ROS 2 itself puts on the wire. */
#pragma once

#include "types/files/bundle.h"

/* The text is cut up in place. */
bool msg_file_add(struct bundle *bundle, uint32_t file, char *text, struct error *error);
