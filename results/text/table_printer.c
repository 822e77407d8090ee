#include "results/text/table_printer.h"

#include "base/text.h"
#include "results/stats/distribution.h"

static const struct {
    const char *key, *heading;
} columns[] = {{"stddev", "stdev"}, {"mean", "ave"}, {"min", "min"},       {"p50", "50%"},
               {"p90", "90%"},      {"p99", "99%"},  {"p99_99", "99.99%"}, {"max", "max"}};

int table_decimals_for(double typical_ns)
{
    return typical_ns <= 0 || typical_ns >= 10000 ? 1 : typical_ns >= 2000 ? 2 : 3;
}

void table_heading(const struct table *table, const char *text)
{
    fprintf(table->out, " %8s ", text);
}

void table_figure(struct table *table, const json_t *distribution, const char *key)
{
    if (!json_is_number(get(distribution, key))) {
        table_heading(table, "n/a");
        table->missing = get(distribution, "note") ? get_text(distribution, "note") : "there were no samples";
        return;
    }
    bool thin = distribution_is_thin(distribution, key);
    double microseconds = get_number(distribution, key) / 1000;
    int decimals = table->decimals;
    while (decimals > 0 && snprintf(NULL, 0, "%.*f", decimals, microseconds) > 8)
        decimals--;
    fprintf(table->out, " %8.*f%c", decimals, microseconds, thin ? '*' : ' ');
    table->saw_thin |= thin;
}

void table_distribution_headings(const struct table *table)
{
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        table_heading(table, columns[i].heading);
}

void table_distribution(struct table *table, const json_t *distribution)
{
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        table_figure(table, distribution, columns[i].key);
}

void table_footnotes(struct table *table)
{
    if (table->saw_thin && !table->thin_explained)
        fputs("  * too few samples for this percentile: 99% needs 100, and 99.99% needs 10000\n", table->out);
    if (table->missing)
        fprintf(table->out, "  n/a: %s\n", table->missing);
    table->thin_explained |= table->saw_thin;
    table->missing = NULL;
}
