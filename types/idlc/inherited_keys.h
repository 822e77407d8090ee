/* The keys of a message that is a derived struct, once it is the key member of our sample. */
#pragma once

#include "types/idlc/descriptor.h"

/* In a key member that is a derived struct, idlc 0.10 takes every member that is not inherited for a key too. The
 * sample must then be compiled without keys, and be given the message's with inherited_keys_adopt(). */
bool inherited_keys_need_adopting(const struct descriptor *message);

/* Gives the sample's last member, which is named `member`, the message's own instructions and keys. */
bool inherited_keys_adopt(struct descriptor *sample, const char *member, const struct descriptor *message,
                          struct error *error);
