/* What the files of all the ETA PerfTools have in common. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

#define ETA_MEGABYTE 1048576.0

struct eta_range {
    double min, max, sum;
};

/* CPU and memory, sampled each interval. Starts zeroed. */
struct eta_usage {
    double samples;
    struct eta_range cpu_percent, megabytes;
};

void eta_widen(struct eta_range *range, bool first, double min, double max, double sum);
void eta_usage_add(struct eta_usage *usage, const json_t *interval);
void eta_write_usage(FILE *file, const struct eta_usage *usage);

/* A statistics line starts with the time, and ends with CPU and memory. */
void eta_start_line(FILE *file);
void eta_end_line(FILE *file, const json_t *interval);

/* Five columns: count, mean, deviation, max and min. */
void eta_write_latency(FILE *file, const json_t *distribution);

struct eta_input {
    const char *label;
    const struct result_field *option;
};

/* Leaves out the options that the config lacks. */
void eta_write_inputs(FILE *file, const json_t *config, const struct eta_input *inputs, size_t count);
