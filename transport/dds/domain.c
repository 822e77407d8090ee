#include "transport/dds/domain.h"

#include "base/clock.h"
#include "transport/dds/refusal.h"
#include "transport/dds/tls.h"

#include <dds/ddsrt/log.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

/* Cyclone has one log for the process. Its errors explain ours; none of it goes to the user's terminal. */
static _Thread_local char first_complaint[512];

static void keep_complaint(void *unused, const dds_log_data_t *entry)
{
    (void)unused;
    refusal_note_log(entry->message);
    if (entry->priority & DDS_LC_FATAL)
        fprintf(stderr, "ddsweep: Cyclone DDS: %.*s", (int)entry->size, entry->message);
    else if (!first_complaint[0] && (entry->priority & DDS_LC_ERROR))
        TEXT_FORMAT(first_complaint, "%.*s", (int)entry->size, entry->message);
}

bool domain_check(dds_return_t result, const char *action, struct error *error)
{
    return result >= 0 || fail(error, "Cyclone DDS cannot %s: %s", action,
                               first_complaint[0] ? text_trim(first_complaint) : dds_strretcode(result));
}

static void write_general(FILE *xml, const struct domain_setup *setup)
{
    /* Without prefer_multicast, Cyclone sends to a lone reader by unicast. "asm" keeps participant discovery off the
     * group. Loopback does not claim to multicast, but does. */
    fprintf(xml,
            "<General><Transport>%s%s</Transport><AllowMulticast>%s</AllowMulticast>"
            "<Interfaces><NetworkInterface address='%s'%s/></Interfaces></General>",
            setup->tcp ? "tcp" : "udp", setup->family == AF_INET6 ? "6" : "", setup->group_port ? "asm" : "false",
            address_label(interface_address(&setup->place->interface, setup->family)).text,
            setup->group_port ? " multicast='true' prefer_multicast='true'" : "");
}

static void write_discovery(FILE *xml, const struct domain_setup *setup)
{
    fprintf(xml,
            "<Discovery><ExternalDomainId>%u</ExternalDomainId>"
            "<SPDPInterval>10min</SPDPInterval><LeaseDuration>1hr</LeaseDuration>",
            setup->place->domain_id);
    /* One port serves discovery and data. Ours follow the cookie further than Cyclone's participant index can, so each
     * is given whole, as an offset from 1. */
    int offset = setup->port ? setup->port - 1 : 0;
    fprintf(xml,
            "<ParticipantIndex>%s</ParticipantIndex><Ports><Base>1</Base><DomainGain>0</DomainGain>"
            "<UnicastMetaOffset>%d</UnicastMetaOffset><UnicastDataOffset>%d</UnicastDataOffset>",
            setup->port ? "0" : "none", offset, offset);
    if (setup->group_port)
        fprintf(xml, "<MulticastMetaOffset>%d</MulticastMetaOffset><MulticastDataOffset>%d</MulticastDataOffset>",
                place_base_port(setup->place) - 1, setup->group_port - 1);
    fputs("</Ports>", xml);
    fputs("<Peers>", xml);
    for (size_t i = 0; i < setup->peer_count; i++)
        fprintf(xml, setup->family == AF_INET6 ? "<Peer address='[%s]:%u'/>" : "<Peer address='%s:%u'/>",
                address_label(&setup->peers[i]).text, ntohs(setup->peers[i].v4.sin_port));
    fputs("</Peers></Discovery>", xml);
}

static dds_entity_t create(uint32_t local_id, const char *configuration)
{
    first_complaint[0] = '\0';
    dds_set_log_sink(keep_complaint, NULL);
    return dds_create_domain(local_id, configuration);
}

bool domain_open(struct domain *domain, const struct domain_setup *setup, struct error *error)
{
    char *configuration = NULL;
    size_t length;
    FILE *xml = open_memstream(&configuration, &length);
    if (!xml)
        return fail(error, "out of memory");
    fputs("<CycloneDDS><Domain>", xml);
    write_general(xml, setup);
    write_discovery(xml, setup);
    fputs("<Internal><WriterLingerDuration>0s</WriterLingerDuration></Internal></Domain></CycloneDDS>", xml);
    fprintf(xml, ",<CycloneDDS><Domain>%s</Domain></CycloneDDS>", setup->settings);
    if (setup->user_settings)
        fprintf(xml, ",%s", setup->user_settings);
    fclose(xml);
    /* Each knock goes to every peer's port, so a long list is called less often. */
    *domain = (struct domain){.knock_interval_ns = (200 + setup->peer_count) * MILLISECOND};
    domain->next_knock_ns = clock_now_ns() + domain->knock_interval_ns;
    if (setup->tls)
        tls_opening();
    domain->domain = create(setup->local_id, configuration);
    domain->has_tls = setup->tls && tls_opened(domain->domain > 0);
    free(configuration);
    domain->participant = domain->domain < 0 ? domain->domain : dds_create_participant(setup->local_id, NULL, NULL);
    if (domain_check(domain->participant, "start", error))
        return true;
    domain_close(domain);
    return false;
}

void domain_close(struct domain *domain)
{
    if (domain->domain > 0 && domain->has_tls)
        tls_closing();
    if (domain->domain > 0)
        dds_delete(domain->domain);
    domain->domain = 0;
}

uint64_t domain_knock(struct domain *domain)
{
    if (clock_now_ns() >= domain->next_knock_ns) {
        /* There is no call that announces a participant, but a change of its user data does. */
        dds_qos_t *qos = dds_create_qos();
        domain->knocks++;
        dds_qset_userdata(qos, &domain->knocks, sizeof domain->knocks);
        dds_set_qos(domain->participant, qos);
        dds_delete_qos(qos);
        /* A peer that is slow to answer may be swamped by its other callers. */
        if (domain->knock_interval_ns < 800 * MILLISECOND)
            domain->knock_interval_ns += domain->knock_interval_ns / 4;
        domain->next_knock_ns = clock_now_ns() + domain->knock_interval_ns;
    }
    return domain->next_knock_ns;
}

bool domain_check_user_settings(const char *settings, uint32_t domain_id, struct error *error)
{
    /* Cyclone has no call that only reads a configuration. It reads all before it opens a socket, so a known mistake
     * at the end stops it there, and any earlier complaint is about the user's part. */
    static const char stopper[] = "EndOfUserSettings";
    char *configuration;
    if (asprintf(&configuration, "%s,<CycloneDDS><Domain><%s/></Domain></CycloneDDS>", settings, stopper) < 0)
        return fail(error, "out of memory");
    create(domain_id, configuration);
    free(configuration);
    if (strstr(first_complaint, stopper))
        return true;
    char *place = strstr(first_complaint, " (");
    const char *line = strstr(first_complaint, " line ");
    long number = line ? strtol(line + 6, NULL, 10) : 0;
    if (place && line)
        *place = '\0';
    if (number)
        refuse(error, "line %ld: %s", number, text_trim(first_complaint));
    else
        refuse(error, "%s", text_trim(first_complaint));
    error_hint(error, "Cyclone DDS's configuration guide lists its settings");
    return false;
}
