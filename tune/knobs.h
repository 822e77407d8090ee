/* Which of Cyclone's settings are searched, and at which values. A knob is a setting, or a few that only work together.
 */
#pragma once

#include "transport/cyclone/config/settings.h"
#include "tune/search/search.h"

/* What decides which knobs can matter, and their values. */
struct workload {
    unsigned cyclone_major;
    bool reliable, paced; /* paced: a sender does not wait for each echo */
    bool udp, tcp, ipv6;  /* neither UDP nor TCP is shared memory */
    bool spins;
    bool loses_fragments; /* datagrams of the start failed IP reassembly */
    uint32_t mtu;
    uint64_t largest_sample;
    const json_t *start;  /* the settings that the search starts from */
    const json_t *pinned; /* those of them that an option gives, which stay as they are */
};

struct space knobs_space(const struct workload *workload);

/* The settings in which the choice differs from the start. Each also has "knob", with the index of its knob. */
json_t *knobs_settings(const struct workload *workload, struct choice choice);

/* What a knob does at this level, as a sentence. */
const char *knobs_purpose(const struct workload *workload, size_t knob, uint8_t level);

/* Whether a setting is one that a knob turns. */
bool knobs_have_setting(const char *path);

/* The size that a setting has in the choice, or else at the start, or else by default. 0 if it has none. */
uint64_t knobs_bytes(const struct workload *workload, const json_t *changes, const char *path);

/* The largest datagram that needs no IP fragments. */
uint64_t knobs_frame_bytes(const struct workload *workload);

#define SETTING_DATAGRAM "General/MaxMessageSize"
#define SETTING_RECEIVE_BUFFER "Internal/SocketReceiveBufferSize[@max]"
#define SETTING_SEND_BUFFER "Internal/SocketSendBufferSize[@max]"
