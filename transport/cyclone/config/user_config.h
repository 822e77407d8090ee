/* The user's Cyclone configuration, read as Cyclone reads CYCLONEDDS_URI for one domain. */
#pragma once

#include "transport/cyclone/config/settings.h"

#include <stdint.h>

struct user_config {
    /* By current name, with variables expanded. Each also has "where" (its file and line) and "is_default". */
    json_t *settings;
    json_t *other_domains; /* the ids of the blocks that were skipped */
    json_t *files;         /* that were read */
    json_t *not_applied;   /* settings that apply to no link */
    bool names_domain;     /* a block applies by the domain's number */
};

/* `uri` is a list of paths, file:// URIs and inline XML. Free the configuration whatever the outcome. */
bool user_config_read(struct user_config *config, const char *uri, uint32_t domain_id, struct error *error);
void user_config_free(struct user_config *config);

/* Whether it has the setting, or any within that section. `config` may be NULL. */
bool user_config_sets(const struct user_config *config, const char *section);

/* Such as "robot.xml:12", for one of a configuration's settings. */
const char *user_config_where(const json_t *settings, const char *path);

/* One document that reads as the same configuration, without the files and variables. Free the text. */
char *user_config_to_xml(const struct user_config *config);

/* The URI with `folder`, which ends in a slash, before each relative path. Free the text. */
char *user_config_relocate(const char *uri, const char *folder);
