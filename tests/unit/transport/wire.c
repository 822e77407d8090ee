#include "transport/wire.h"
#include "tests/check.h"

#include <stddef.h>
#include <string.h>

#define FILL_PADDING(link, before, after)                                                                              \
    memset((char *)&(link).before + sizeof(link).before, 1,                                                            \
           offsetof(ddsweep_Link, after) - offsetof(ddsweep_Link, before) - sizeof(link).before)

/* Every byte is 1, which is valid for a boolean. A member that the conversion leaves out comes back as zeros. */
TEST(every_member_of_a_link_survives_the_wire)
{
    ddsweep_Link sent;
    memset(&sent, 1, sizeof sent);
    struct link_config config = link_config_from_wire(&sent);
    ddsweep_Link back = link_config_to_wire(&config);
    FILL_PADDING(back, tcp_delay, protection);
    FILL_PADDING(back, zero_copy, max_size);
    FILL_PADDING(back, group, qos);
    CHECK_EQUAL(memcmp((const char *)&back, (const char *)&sent, sizeof sent), 0);
}
