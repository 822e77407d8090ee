/* The C that idlc writes, with its header and source in one text, through to the choice of what grows. */
#include "tests/fuzz/given.h"
#include "types/growth.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = given_text(data, size);
    struct generated generated = {text, text};
    struct descriptor descriptor;
    struct shape_graph graph = {0};
    struct growth growth;
    struct error error = {0};
    json_decref(descriptor_list_types(&generated));
    judged(descriptor_read(&descriptor, &generated, "Given", &error) &&
               shape_graph_decode(&graph, &descriptor, &error) && growth_choose(&growth, graph.root, NULL, &error),
           &error);
    shape_graph_free(&graph);
    descriptor_free(&descriptor);
    free(text);
    return 0;
}
