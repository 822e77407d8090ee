#include "market/node/blockage.h"

#include "base/os/clock.h"
#include "transport/diagnosis.h"

#include <sys/param.h>

static struct label control_address(const struct peer *peer)
{
    const struct network_config *network = &peer->handshake->network;
    if (!peer->handshake->listens)
        return address_label(&network->peers[0]);
    struct label address;
    TEXT_COPY(address.text, network->family == AF_INET6 ? peer->endpoint.ipv6 : peer->endpoint.ipv4);
    return address;
}

void blockage_hint(const struct node *node, const struct peer *peer, struct error *error)
{
    const struct channel *channel = &peer->channel;
    const struct link_spec *spec = &channel->spec;
    uint64_t now_ns = clock_now_ns(), timeout_ns = node->setup->timeout_ns;
    uint64_t since_ns = MAX(peer->stage_ns, now_ns - MIN(now_ns, timeout_ns));
    const struct network_config *network = &peer->handshake->network;
    if (liveness_is_silent(&peer->liveness, now_ns))
        diagnose_silence(network, control_address(peer).text, 0, peer->liveness.heard_ns, error);
    else if (!channel->link)
        diagnose_failed_calls(peer->stage_ns, error);
    else if (peer->stage >= PEER_GREETING) /* probes have crossed both ways */
        diagnose_proven_link(spec, spec->config.max_size, SAMPLE_MIN_SIZE, since_ns, error);
    else
        diagnose_new_link(spec, &peer->endpoint, channel->heard ? BLOCKED_OUTWARD : BLOCKED_EITHER_WAY, peer->stage_ns,
                          error);
}

void blockage_hint_upstream(const struct node *node, struct error *error)
{
    for (size_t slot = 0; slot < MAX_PEERS_OF_NODE; slot++) {
        if (node->peers[slot] && !node->peers[slot]->handshake->listens) {
            blockage_hint(node, node->peers[slot], error);
            return;
        }
    }
}
