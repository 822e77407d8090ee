#include "market/node/proof.h"

#include "market/node/survey.h"

static void keep_worse(struct proof *proof, struct evidence evidence)
{
    if (!proof->exists || evidence.verdict > proof->worst.verdict)
        *proof = (struct proof){evidence, true};
}

void proof_add_link(struct node *node, struct peer *peer)
{
    struct evidence evidence = channel_evidence(&peer->channel, &node->compression_stats);
    if (evidence.verdict != PATH_UNVERIFIED || !node->proof.exists)
        keep_worse(&node->proof, evidence);
}

struct proof proof_for_group(struct node *node, uint64_t group)
{
    struct proof proof = {0};
    node_foreach_peer(peer, node) {
        if (peer->stage == PEER_JOINED && peer_serves_group(peer, group)) {
            keep_worse(&peer->proof, channel_evidence(&peer->channel, &node->compression_stats));
            keep_worse(&proof, peer->proof.worst);
        } else if (peer->stage == PEER_JOINED) {
            proof_add_link(node, peer);
        }
    }
    if (proof.exists)
        keep_worse(&node->proof, proof.worst);
    return node->proof.worst.verdict == PATH_CONTRADICTED ? node->proof : proof;
}

struct proof proof_for_node(struct node *node)
{
    node_foreach_peer(peer, node) {
        if (peer->stage == PEER_JOINED)
            proof_add_link(node, peer);
    }
    return node->proof;
}
