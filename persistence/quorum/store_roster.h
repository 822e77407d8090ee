/* The publisher's list of stores: admits them, and checks that each topic still has a majority of its stores. */
#pragma once

#include "control/server.h"
#include "persistence/quorum/quorum.h"

struct store_member {
    uint64_t id; /* 0 until it has joined */
    ddsweep_Store join;
    ddsweep_Goodbye goodbye; /* why it left, if it has */
};

/* Fill in the members up to `pack`, and leave the rest zeroed. */
struct store_roster {
    ddsweep_Persist order; /* gains each store's endpoint as it joins */
    struct control_server *server;
    const struct network_config *network;
    uint64_t timeout_ns, flight_size;
    uint32_t pack;

    struct quorum *quorum; /* NULL until it is needed */
    struct store_member stores[MAX_STORES];
    struct error failure; /* from a store's join, for the next poll to report */
};

/* Does nothing if the quorum is open already. */
bool store_roster_open_quorum(struct store_roster *roster, struct error *error);
void store_roster_close_quorum(struct store_roster *roster);

/* Handles a store's join or goodbye, and ignores other reports. */
void store_roster_on_report(struct store_roster *roster, const ddsweep_Report *report, struct notes *warnings);

/* Fails if some topic's messages can no longer become stable, or none has for the timeout. */
bool store_roster_check_quorum(const struct store_roster *roster, const struct quorum_reading *reading,
                               struct error *error);

/* For a store, counted from 0, that is not connected yet. Fails if it has left, or if the deadline has passed. */
bool store_roster_check_awaited(const struct store_roster *roster, uint32_t index, uint64_t deadline_ns,
                                uint64_t now_ns, struct error *error);
