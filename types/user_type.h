/* --type: the user's own message type, compiled into a sample that has our 16-byte header and then their message. The
 * header keeps the message's alignment, so its bytes on the wire are those that it has in their application. */
#pragma once

#include "base/notes.h"
#include "base/text.h"
#include "types/growth.h"

#include <limits.h>

struct type_request {
    const char *stated; /* FILE, FILE:NAME, or a ROS 2 name such as sensor_msgs/msg/Image */
    const char *const *includes;
    size_t include_count;
    const char *grow; /* or NULL */
};

struct user_type {
    char name[600]; /* scoped */
    char file[PATH_MAX];
    uint32_t line;   /* of its definition there; 0 if that is not known */
    uint32_t id;     /* the same wherever the type has the same members */
    char *whole_idl; /* one text that defines it, for a host that lacks its files */
    struct descriptor descriptor;
    struct shape_graph graph;
    const struct shape_member *message;
    bool uses_xcdr2;
    struct growth growth;
    bool growth_is_stated;
};

/* It starts processes, so call it before any thread starts. NULL if the type is refused. */
struct user_type *user_type_load(const struct type_request *request, struct notes *warnings, struct error *error);
void user_type_free(struct user_type *type);

/* Puts the type's file and line in front of the error, and returns false. */
bool user_type_blame(const struct user_type *type, struct error *error);
