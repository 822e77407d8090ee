/* Histograms as text: HdrHistogram's compressed V2 encoding in Base64, which its libraries read as it is. */
#pragma once

#include "results/stats/histogram.h"

/* The buckets alone. The caller frees the text. */
char *histogram_encode(const struct histogram *histogram);

/* Fills the buckets and the count; the exact extremes and sums are not part of the encoding and stay 0. */
bool histogram_decode(const char *text, struct histogram *histogram);

/* The whole histogram, for another process: count, min, max and the two sums in hexadecimal, then the encoding. */
char *histogram_export(const struct histogram *histogram);
bool histogram_import(const char *text, struct histogram *histogram);
