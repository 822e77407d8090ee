/* --verify: checks a decoded message against the templates. */
#pragma once

#include "market/states.h"
#include "market/wire/message.h"

/* The error says which value differs. The dictionary may be NULL. */
bool verify_content(struct states *states, const struct dictionary *dictionary, const struct message *message,
                    const struct content *content, struct error *error);
