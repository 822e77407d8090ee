/* Tells what kind of input a file is from its content. */
#pragma once

#include "base/io/input.h"

/* FILE_OTHER is everything that is not market data, such as QoS profiles. */
enum file_kind { FILE_OTHER, FILE_MESSAGES, FILE_ITEMS, FILE_DICTIONARY, FILE_ENUM_TYPES };

/* Reads only as far as it must and consumes nothing, so the stream can then be parsed. The kind is a guess that
 * tolerates a broken file, so that the right parser reports what is wrong. */
bool file_kind_find(struct input_stream *stream, enum file_kind *kind, struct error *error);
