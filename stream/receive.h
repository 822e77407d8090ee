/* The receiving side of a stream. Both run on the receive thread, with the sink's lock held. */
#pragma once

#include "stream/sink.h"

/* A sample of the peer's, which packs one message or several. Some go back as probes, or all if this end reflects. */
void receive_pack(struct sink *sink, const struct sample *sample, size_t size);

/* A message of this end's own, which the peer has sent back as a probe or a reflection. */
void receive_own_echo(struct sink *sink, const struct sample *echo);
