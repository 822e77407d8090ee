#include "transport/middleware.h"

const char *const preset_names[] = {"tuned", "stock", NULL};
const char *const receive_names[] = {"listener", "waitset", "poll", NULL};

struct middleware_request middleware_request_of(const struct middleware *leader)
{
    return (struct middleware_request){leader->subscribers_id, leader->preset, leader->receive, leader->has_loads};
}

bool middleware_has_settings_file(const struct middleware *middleware)
{
    if (middleware->id == MIDDLEWARE_CYCLONE)
        return middleware->config != NULL;
    return middleware->config_paths[middleware->id] != NULL;
}

struct middleware middleware_following(struct middleware own, struct middleware_request request)
{
    if (!own.id_is_stated)
        own.id = request.id;
    if (!own.receive_is_stated)
        own.receive = request.receive;
    if (!own.preset_is_stated)
        own.preset = middleware_has_settings_file(&own) ? PRESET_STOCK : request.preset;
    own.has_loads = request.has_loads;
    return own;
}
