#include "results/page/page.h"

void page_write_html(FILE *out, const json_t *results, const char *title)
{
    (void)out, (void)results, (void)title;
}

void page_write_markdown(FILE *out, const json_t *results, const char *title)
{
    (void)out, (void)results, (void)title;
}
