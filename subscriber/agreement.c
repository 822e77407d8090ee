#include "subscriber/agreement.h"

#include "base/number.h"
#include "qos/qos.h"

static bool agree(const char *subject, const char *stated, const char *ordered, struct error *error)
{
    return !stated || text_is(stated, ordered) ||
           fail(error,
                "the ends disagree on %s: the publisher has %s, and the subscriber states %s\n"
                "  give both the same, or leave it out at the subscriber, which then follows the publisher",
                subject, ordered, stated);
}

static bool agree_number(const char *subject, uint64_t stated, uint64_t ordered, struct error *error)
{
    return !stated ||
           agree(subject, number_label(stated, UNIT_PLAIN).text, number_label(ordered, UNIT_PLAIN).text, error);
}

bool agreement_check_plan(const struct subscriber_setup *setup, const ddsweep_Plan *plan, struct error *error)
{
    if (!agree("the transport", setup->transport, plan->transport, error)) {
        if (plan->multicast != (setup->group != NULL) &&
            text_is(plan->multicast ? setup->transport : plan->transport, "udp"))
            error_hint(error, "udp means multicast only together with --mcast-rcv-addr");
        return false;
    }
    return agree("the transport", setup->group ? "multicast" : NULL, plan->multicast ? "multicast" : plan->transport,
                 error) &&
           agree("the test", setup->test, plan->test, error) &&
           agree_number("the number of connections", setup->connections, plan->connections, error) &&
           agree("the group that the publisher receives on", setup->send_group, plan->publisher.group, error) &&
           agree_number("the port of that group", setup->send_port, plan->publisher.group_port, error) &&
           agree("reliability", setup->reliability, plan->reliability, error) &&
           agree_number("--num-iter", setup->num_iter, plan->num_iter, error) &&
           agree_number("--min-size", setup->type ? 0 : setup->min_size, plan->min_size, error) &&
           agree_number("--max-size", setup->type ? 0 : setup->max_size, plan->max_size, error);
}

bool agreement_adapt_type(const struct subscriber_setup *setup, const struct type_claim *publisher, struct error *error)
{
    struct type_claim own = type_claim_of(setup->type, false);
    if (!type_claims_agree(publisher, &own, "this subscriber", error))
        return false;
    return !setup->type || !publisher->grows[0] ||
           growth_choose(&setup->type->growth, setup->type->message->shape, publisher->grows, error);
}

bool agreement_adapt_link(const struct subscriber_setup *setup, struct link_config *link, struct error *error)
{
    if (setup->wait)
        link->wait = text_is(setup->wait, "spin") ? WAIT_SPIN : WAIT_BLOCK;
    if (setup->multicast_ttl >= 0)
        link->multicast_ttl = (uint32_t)setup->multicast_ttl;
    if (setup->send_buffer)
        link->send_buffer = setup->send_buffer;
    if (setup->receive_buffer)
        link->receive_buffer = setup->receive_buffer;
    if (setup->batch_bytes)
        link->batch_bytes = setup->batch_bytes;
    if (setup->fragment_bytes)
        link->fragment_bytes = setup->fragment_bytes;
    if (setup->output_buffers)
        link->output_buffers = setup->output_buffers;
    link->batch &= !setup->direct_write;
    link->tcp_delay |= setup->tcp_delay;
    if (setup->proxy && !(transport_find(link->transport)->traits & USES_HTTP))
        return fail(error,
                    "--proxy has no effect on %s, which the other end has chosen\n  leave it out, or use websocket",
                    link->transport);
    return agree("--secure", setup->protection ? protection_names[setup->protection] : NULL,
                 protection_names[link->protection], error) &&
           agree("compression", setup->compression, compression_names[link->compression], error) &&
           qos_check_agreement(&setup->qos, &link->qos, error);
}

void agreement_warn_of_receive_mode(const struct subscriber_setup *setup, struct middleware_request request,
                                    struct notes *warnings)
{
    if (setup->middleware.receive_is_stated && setup->middleware.receive != request.receive)
        notes_add(warnings,
                  "give every end the same --receive, because this end takes samples by %s, and the publisher "
                  "by %s, so the two legs of a round trip are not alike",
                  receive_names[setup->middleware.receive], receive_names[request.receive]);
}
