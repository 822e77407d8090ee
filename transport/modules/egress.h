/* Counts what a module's library hands to the kernel on each socket, from any of its threads, and judges from that
 * how a link's samples travelled. It needs to know nothing of the library's insides. */
#pragma once

#include "transport/interface_proof.h"
#include "transport/modules/imports.h"

enum egress_kind { EGRESS_UNICAST, EGRESS_MULTICAST, EGRESS_TCP, EGRESS_KINDS };

/* What has left for one link: from its own port, or to the port of a peer or of a peer's group. */
struct egress {
    struct egress_count {
        uint64_t sends, bytes;
    } by_kind[EGRESS_KINDS];
    struct egress_flows flows;
};

/* Starts to count for the library that defines `member`. Call it before the library makes a socket, and keep what it
 * returns, which tells this link's sockets from those of earlier links on the same ports. */
uint64_t egress_watch(any_function *member);

void egress_read(struct egress *egress, const struct link_spec *spec, uint64_t since);

/* The link's open TCP connections. Returns how many it has stored. From any thread. */
size_t egress_list_connections(const struct link_spec *spec, uint64_t since, int *sockets, size_t capacity);

/* Changes whenever the library first sends on a socket, or closes one that it has sent on. It is cheap to read. */
uint64_t egress_generation(void);

/* Whether the bytes that the link has written were seen to leave as `asked`. The library's own messages count as well,
 * so this cannot tell for the first few samples. Pass the result through interface_proof_add. */
struct evidence egress_judge(const struct egress *egress, enum egress_kind asked, uint64_t written_bytes);

/* Such as "UDP unicast". */
extern const char *const egress_names[EGRESS_KINDS];
