#include "transport/cyclone/domain.h"

#include "base/os/clock.h"
#include "transport/cyclone/config/settings.h"
#include "transport/cyclone/internals/domain_state.h"
#include "transport/cyclone/internals/log.h"
#include "transport/cyclone/internals/release.h"
#include "transport/cyclone/internals/tcp.h"
#include "transport/cyclone/internals/tls.h"
#include "transport/cyclone/refusal.h"

#include <stdio.h>
#include <stdlib.h>

/* Cyclone has one log for the process. Its errors explain ours; none of it goes to the user's terminal. */
static _Thread_local char first_error[512];

static void on_log_line(const char *line, size_t length, bool is_error)
{
    refusal_note_log(line);
    if (is_error && !first_error[0])
        TEXT_FORMAT(first_error, "%.*s", (int)length, line);
}

bool domain_check(dds_return_t result, const char *action, struct error *error)
{
    return result >= 0 || fail(error, "Cyclone DDS cannot %s: %s", action,
                               first_error[0] ? text_trim(first_error) : dds_strretcode(result));
}

void domain_reset_error(void)
{
    first_error[0] = '\0';
    log_listen(on_log_line);
}

const char *domain_first_error(void)
{
    return text_trim(first_error);
}

dds_entity_t domain_create(uint32_t local_id, const char *configuration)
{
    domain_reset_error();
    log_domain_change_begin(configuration);
    dds_entity_t domain = dds_create_domain(local_id, configuration);
    log_domain_change_end();
    return domain;
}

#define put_addressing(settings, path, ...) settings_put(settings, path, CHOSEN_FOR_ADDRESSING, __VA_ARGS__)

static void put_interface(json_t *settings, const struct domain_setup *setup)
{
    put_addressing(settings, "General/Transport", "%s%s", setup->tcp ? "tcp" : "udp",
                   setup->family == AF_INET6 ? "6" : "");
    put_addressing(settings, DOMAIN_INTERFACE_SETTING, "%s",
                   address_label(interface_address(&setup->network->interface, setup->family)).text);
    /* "asm" keeps participant discovery off the group. */
    put_addressing(settings, "General/AllowMulticast", "%s", setup->group_port ? "asm" : "false");
    if (!setup->group_port)
        return;
    /* Loopback does not claim to multicast, but does. Without the preference, a lone reader gets unicast. */
    put_addressing(settings, "General/Interfaces/NetworkInterface[@multicast]", "true");
    put_addressing(settings, "General/Interfaces/NetworkInterface[@prefer_multicast]", "true");
}

/* One port serves discovery and data. Cookies go higher than Cyclone's participant index can, so the port is given
 * directly, as an offset from a base of 1. */
static void put_ports(json_t *settings, const struct domain_setup *setup)
{
    int offset = setup->port ? setup->port - 1 : 0;
    put_addressing(settings, "Discovery/ParticipantIndex", "%s", setup->port ? "0" : "none");
    put_addressing(settings, "Discovery/Ports/Base", "1");
    put_addressing(settings, "Discovery/Ports/DomainGain", "0");
    put_addressing(settings, "Discovery/Ports/UnicastMetaOffset", "%d", offset);
    put_addressing(settings, "Discovery/Ports/UnicastDataOffset", "%d", offset);
    if (!setup->group_port)
        return;
    put_addressing(settings, "Discovery/Ports/MulticastMetaOffset", "%d", network_base_port(setup->network) - 1);
    put_addressing(settings, "Discovery/Ports/MulticastDataOffset", "%d", setup->group_port - 1);
}

json_t *domain_addressing(const struct domain_setup *setup)
{
    json_t *settings = json_object();
    put_interface(settings, setup);
    put_addressing(settings, "Discovery/ExternalDomainId", "%u", setup->network->domain_id);
    put_ports(settings, setup);
    /* Cyclone 11 would also call ports on this host, and stop calling a peer that has not answered in 30 s. */
    if (CYCLONE_FROM_11) {
        put_addressing(settings, "Discovery/Peers[@AddLocalhost]", "false");
        put_addressing(settings, "Discovery/InitialLocatorPruneDelay", "inf");
    }
    for (size_t i = 0; i < setup->peer_count; i++) {
        struct label path = {"Discovery/Peers/Peer[@Address]"};
        if (i > 0)
            TEXT_FORMAT(path.text, "Discovery/Peers/Peer[%zu][@Address]", i + 1);
        put_addressing(settings, path.text, setup->family == AF_INET6 ? "[%s]:%u" : "%s:%u",
                       address_label(&setup->peers[i]).text, ntohs(setup->peers[i].v4.sin_port));
    }
    return settings;
}

bool domain_open(struct domain *domain, const struct domain_setup *setup, struct error *error)
{
    json_t *addressing = domain_addressing(setup);
    char *addresses = settings_to_xml(addressing), *configuration;
    int length = asprintf(&configuration, "<CycloneDDS><Domain>%s%s</Domain></CycloneDDS>", addresses, setup->settings);
    free(addresses);
    json_decref(addressing);
    if (length < 0)
        return fail(error, "out of memory");
    /* Each SPDP announcement goes to every peer, so with many peers they are sent less often. */
    *domain = (struct domain){.announce_interval_ns = (200 + setup->peer_count) * MILLISECOND};
    domain->next_announce_ns = clock_now_ns() + domain->announce_interval_ns;
    if (setup->tcp)
        tcp_opening(setup->port);
    if (setup->tls)
        tls_opening(setup->local_id);
    domain->domain = domain_create(setup->local_id, configuration);
    domain->has_tls = setup->tls && tls_opened(domain->domain > 0);
    free(configuration);
    domain->participant = domain->domain < 0 ? domain->domain : dds_create_participant(setup->local_id, NULL, NULL);
    bool is_open = domain_check(domain->participant, "start", error) &&
                   (!setup->tcp || domain_state_avoid_deadlock(domain->participant, setup->port, error));
    if (setup->tcp)
        tcp_opened();
    if (!is_open)
        domain_close(domain);
    return is_open;
}

/* The idlc of Cyclone 11 gives orders and reports other type ids than that of 0.10, and the two then fail to look each
 * other's types up. If either end sends no type information, they match by name. */
dds_entity_t domain_make_control_topic(const struct domain *domain, const dds_topic_descriptor_t *type,
                                       const char *name)
{
    const dds_topic_descriptor_t by_name = {.m_size = type->m_size,
                                            .m_align = type->m_align,
                                            .m_flagset = type->m_flagset & ~(uint32_t)DDS_TOPIC_XTYPES_METADATA,
                                            .m_nkeys = type->m_nkeys,
                                            .m_typename = type->m_typename,
                                            .m_keys = type->m_keys,
                                            .m_nops = type->m_nops,
                                            .m_ops = type->m_ops,
                                            .m_meta = type->m_meta};
    return dds_create_topic(domain->participant, CYCLONE_FROM_11 ? &by_name : type, name, NULL, NULL);
}

void domain_close(struct domain *domain)
{
    if (domain->domain <= 0)
        return;
    if (domain->has_tls)
        tls_closing();
    log_domain_change_begin(NULL);
    dds_delete(domain->domain);
    log_domain_change_end();
    domain->domain = 0;
}

uint64_t domain_announce(struct domain *domain)
{
    if (clock_now_ns() >= domain->next_announce_ns) {
        /* There is no call that announces a participant, but a change of its user data does. */
        dds_qos_t *qos = dds_create_qos();
        domain->announcements++;
        dds_qset_userdata(qos, &domain->announcements, sizeof domain->announcements);
        dds_set_qos(domain->participant, qos);
        dds_delete_qos(qos);
        /* Back off: a peer that is slow to answer may be swamped by other participants' announcements. */
        if (domain->announce_interval_ns < 800 * MILLISECOND)
            domain->announce_interval_ns += domain->announce_interval_ns / 4;
        domain->next_announce_ns = clock_now_ns() + domain->announce_interval_ns;
    }
    return domain->next_announce_ns;
}
