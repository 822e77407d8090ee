#include "cli/plan/plan_size.h"

#include "cli/plan/plan.h"

/* Each cell has a copy of each value. */
enum { MAX_CHILDREN = 2 * MAX_CELLS, MAX_VALUE_BYTES = 32 << 10 };

static size_t count_words(const char *text)
{
    static const char space[] = " \t\r\n";
    size_t count = 0;
    if (!text)
        return 0;
    for (text += strspn(text, space); *text; text += strspn(text, space)) {
        text += strcspn(text, space);
        count++;
    }
    return count;
}

static bool check_values(const xmlNode *node, struct error *error)
{
    char *listed = xml_exact_attribute(node, "values");
    char *single = xml_is(node, "value") ? (char *)xmlNodeGetContent(node) : xml_exact_attribute(node, "value");
    size_t bytes = (listed ? strlen(listed) : 0) + (single ? strlen(single) : 0);
    if (xml_is(node, "axis") && count_words(listed) + xmlChildElementCount((xmlNode *)node) > MAX_CELLS)
        xml_refuse(node, error, "the plan has more than %d cells; shorten its axes, or split it", MAX_CELLS);
    else if (bytes > MAX_VALUE_BYTES)
        xml_refuse(node, error, "the value is longer than %s; shorten it", size_label(MAX_VALUE_BYTES).text);
    xmlFree(single);
    xmlFree(listed);
    return !error_is_set(error);
}

bool plan_check_size(const xmlNode *node, struct error *error)
{
    if (!check_values(node, error))
        return false;
    if (xmlChildElementCount((xmlNode *)node) > MAX_CHILDREN)
        return xml_refuse(node, error, "<%.60s> holds more than %d elements; split the plan", xml_name(node),
                          MAX_CHILDREN);
    xml_foreach_child(child, (xmlNode *)node)
        if (!plan_check_size(child, error))
            return false;
    return true;
}
