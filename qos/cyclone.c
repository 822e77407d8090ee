#include "qos/cyclone.h"

#include "base/number.h"
#include "base/xml.h"

#include <stdio.h>
#include <strings.h>

static int32_t length_of(int64_t value)
{
    return value > INT32_MAX ? DDS_LENGTH_UNLIMITED : (int32_t)value;
}

dds_qos_t *qos_to_cyclone(const ddsweep_Policies *policies, bool for_writer)
{
    dds_qos_t *qos = dds_create_qos();
    /* A handler may write, and a blocked handler would hold up the very thread that reads the acknowledgements. */
    dds_qset_reliability(qos, (dds_reliability_kind_t)policies->reliability, 0);
    dds_qset_history(qos, (dds_history_kind_t)policies->history, length_of(policies->depth));
    dds_qset_resource_limits(qos, length_of(policies->max_samples), length_of(policies->max_instances),
                             length_of(policies->max_samples_per_instance));
    dds_qset_durability(qos, (dds_durability_kind_t)policies->durability);
    dds_qset_deadline(qos, policies->deadline);
    dds_qset_latency_budget(qos, policies->latency_budget);
    dds_qset_liveliness(qos, (dds_liveliness_kind_t)policies->liveliness, policies->lease_duration);
    dds_qset_destination_order(qos, (dds_destination_order_kind_t)policies->destination_order);
    dds_qset_ownership(qos, (dds_ownership_kind_t)policies->ownership);
    if (for_writer) {
        dds_qset_lifespan(qos, policies->lifespan);
        dds_qset_ownership_strength(qos, (int32_t)policies->ownership_strength);
        dds_qset_transport_priority(qos, (int32_t)policies->transport_priority);
    }
    return qos;
}

/* Cyclone skips the settings of another domain without a word. */
static bool check_domains(xmlNode *root, uint32_t domain_id, struct error *error)
{
    xmlNode *other = NULL;
    xml_foreach_child(domain, root) {
        struct xml_text id = xml_attribute(domain, xmlHasProp(domain, (const xmlChar *)"Id") ? "Id" : "id");
        if (!id.text[0] || strcasecmp(id.text, "any") == 0 ||
            text_is(id.text, number_label(domain_id, UNIT_PLAIN).text))
            return true;
        other = domain;
    }
    return !other || xml_refuse(other, error,
                                "these settings are for another domain than %u, so Cyclone DDS would ignore them\n"
                                "  write Id=\"any\", or give the same --domain-id",
                                domain_id);
}

static char *serialize(xmlDoc *document, xmlNode *root)
{
    xmlBuffer *buffer = xmlBufferCreate();
    for (long line = 1; line < xmlGetLineNo(root); line++)
        xmlBufferCCat(buffer, "\n");
    xmlNodeDump(buffer, document, root, 0, 0);
    char *text = strdup((const char *)xmlBufferContent(buffer));
    xmlBufferFree(buffer);
    return text;
}

char *qos_read_cyclone_config(const char *path, uint32_t domain_id, struct error *error)
{
    xmlDoc *document = xml_read(path, error);
    if (!document)
        return NULL;
    xmlNode *root = xmlDocGetRootElement(document);
    char *text = NULL;
    if (xml_is(root, "dds"))
        xml_refuse(root, error, "this holds QoS profiles, not Cyclone DDS settings; give it to --qos-file");
    else if (strcasecmp(xml_name(root), "CycloneDDS") != 0 || check_domains(root, domain_id, error))
        text = serialize(document, root);
    xmlFreeDoc(document);
    return text;
}
