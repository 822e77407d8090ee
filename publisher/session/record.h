/* Writes what a session knows into a result: the path, the QoS and the subscribers' counts. */
#pragma once

#include "publisher/session/session.h"
#include "results/model/result.h"

/* What is known before anyone joins. */
void record_config(json_t *result, const struct run_config *config);

void record_members(json_t *result, const struct roster *roster);

json_t *record_describe_qos(const struct link_config *link, const struct transport *transport);

/* For an end that learns its path from another. */
void record_link(json_t *result, const struct link_spec *spec);
void record_verdict(json_t *path, enum path_verdict verdict, const char *evidence);

/* Keeps the worst verdict of the run. */
void record_path(json_t *result, const struct session *session);

/* Adds the last step to the row: each subscriber's tally, and how much the hosts got in the way. */
void record_tallies(json_t *row, const struct session *session, uint64_t sent);

void record_compression(json_t *row, struct compression_stats compression_stats);

/* Adds a finished row's tallies to the result's subscribers. */
void record_totals(json_t *result, const json_t *row);

/* These look at all the rows. */
void record_disturbed_rows(const json_t *result, struct notes *warnings);
void record_slowest_echoer(json_t *result);

/* The result's `middleware` for the run's first link; a JSON null on a transport that has none. */
json_t *record_describe_middleware(const struct run_config *config);
