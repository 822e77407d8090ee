#include "control/type_claim.h"

#include "types/files/bundle.h"

#include <stdlib.h>

struct type_claim type_claim_of(const struct user_type *type, bool is_publisher)
{
    struct type_claim claim = {.knows_types = true};
    if (!type)
        return claim;
    claim.id = type->id;
    TEXT_COPY(claim.name, type->name);
    if (is_publisher || type->growth_is_stated)
        TEXT_COPY(claim.grows, type->growth.paths);
    return claim;
}

void type_claim_append(char *words, size_t capacity, const struct type_claim *claim)
{
    if (claim->knows_types)
        text_append(words, capacity, " types");
    if (claim->id)
        text_append(words, capacity, " type-id=%x type=%s grows=%s", claim->id, claim->name, claim->grows);
}

static void read_value(const char *words, const char *key, char *value, size_t capacity)
{
    const char *word = strstr(words, key), *start = word ? word + strlen(key) : "";
    text_format(value, capacity, "%.*s", (int)strspn(start, IDENTIFIER_CHARACTERS ":.,"), start);
}

struct type_claim type_claim_read(const char *words)
{
    struct type_claim claim = {.knows_types = strstr(words, " types ") != NULL};
    struct label id;
    read_value(words, " type-id=", id.text, sizeof id.text);
    claim.id = (uint32_t)strtoul(id.text, NULL, 16);
    read_value(words, " type=", claim.name, sizeof claim.name);
    read_value(words, " grows=", claim.grows, sizeof claim.grows);
    return claim;
}

static const char *name_of(const struct type_claim *claim)
{
    return claim->id ? claim->name : "plain octets";
}

bool type_claims_agree(const struct type_claim *publisher, const struct type_claim *subscriber, const char *who,
                       struct error *error)
{
    if (publisher->id && !subscriber->knows_types)
        return fail(error,
                    "%s speaks only protocol 2, which has no message types, so it cannot follow --type\n"
                    "  run this version of ddsweep there, or leave --type out",
                    who);
    if (publisher->id != subscriber->id)
        return fail(error,
                    "the ends disagree on the type: the publisher has %s, and %s has %s\n"
                    "  give both the same --type and --include, with copies of the same files",
                    name_of(publisher), who,
                    text_is(publisher->name, subscriber->name) ? "one of that name with other members"
                                                               : name_of(subscriber));
    return !subscriber->grows[0] || text_is(subscriber->grows, publisher->grows) ||
           fail(error,
                "the ends disagree on --grow: the publisher grows %s, and %s grows %s\n"
                "  give both the same, or leave it out at the subscriber, which then follows the publisher",
                publisher->grows[0] ? publisher->grows : "nothing", who, subscriber->grows);
}
