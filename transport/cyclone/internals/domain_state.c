#include "transport/cyclone/internals/domain_state.h"

#include "transport/cyclone/internals/release.h"

#define NOT_AS_BUILT                                                                                                   \
    "this Cyclone DDS is not laid out as the headers that ddsweep was built with say, so its TCP could deadlock\n"     \
    "  build ddsweep against it, or use --transport udp or raw-tcp"

#if CYCLONE_FROM_11 /* release_check_link has refused TCP */

bool domain_state_survive_handshakes(void *state, uint32_t domain_id)
{
    (void)state, (void)domain_id;
    return false;
}

bool domain_state_avoid_deadlock(dds_entity_t participant, uint16_t port, struct error *error)
{
    (void)participant, (void)port;
    return fail(error, NOT_AS_BUILT);
}

#else

#include <dds/ddsi/ddsi_domaingv.h>
#include <dds/ddsi/ddsi_serdata.h>
#include <dds/ddsi/q_addrset.h>

bool domain_state_survive_handshakes(void *state, uint32_t domain_id)
{
    struct ddsrt_log_cfg_common *log = &((struct ddsi_domaingv *)state)->logconfig.c;
    if (log->domid != domain_id || !(log->mask & DDS_LC_FATAL))
        return false;
    /* A failed handshake is logged as fatal, which aborts. What is truly fatal does not go through this mask. */
    log->mask &= ~(uint32_t)DDS_LC_FATAL;
    return true;
}

/* A sample leads to its type, and that to its domain. A participant can always read its own description. The
 * reader goes with the domain, since deleting it would wait for an announcement that a firewall may be holding up. */
static struct ddsi_domaingv *state_of(dds_entity_t participant)
{
    dds_entity_t reader = dds_create_reader(participant, DDS_BUILTIN_TOPIC_DCPSPARTICIPANT, NULL, NULL);
    struct ddsi_domaingv *state = NULL;
    struct ddsi_serdata *sample;
    dds_sample_info_t info;
    if (dds_takecdr(reader, &sample, 1, &info, DDS_ANY_STATE) == 1) {
        state = ddsrt_atomic_ldvoidp(&sample->type->gv);
        ddsi_serdata_unref(sample);
    }
    return state;
}

/* As it closes an accepted connection, Cyclone holds the connections' lock and wants that of the domain's peer list, to
 * remove the client from it. An announcement takes the two in the opposite order. The participant's announcer has a
 * reference of its own to the list, which names every peer from the start, so the domain can be given an empty one.
 * Unlike a replaced function, this also works in a library that is linked with -Bsymbolic-functions. */
bool domain_state_avoid_deadlock(dds_entity_t participant, uint16_t port, struct error *error)
{
    struct ddsi_domaingv *state = state_of(participant);
    /* These two lie on either side of the list. */
    if (!state || state->loc_default_uc.port != port || state->n_recv_threads != 1)
        return fail(error, NOT_AS_BUILT);
    /* Release: the receive thread sees the new list whole. */
    unref_addrset(__atomic_exchange_n(&state->as_disc, new_addrset(), __ATOMIC_RELEASE));
    return true;
}

#endif
