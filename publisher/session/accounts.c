#include "publisher/session/accounts.h"

#include "base/number.h"

#include <inttypes.h>

bool accounts_check_excess(const char *who, uint64_t received, uint64_t sent, struct error *error)
{
    return received <= sent ||
           fail(error,
                "%s counted %" PRIu64 " messages, and only %" PRIu64 " were sent\n"
                "  it miscounts, or something else sends to it; give this test a --domain-id of its own",
                who, received, sent);
}

bool accounts_check_tallies(const struct session *session, uint64_t sent, struct error *error)
{
    for (uint32_t cookie = session->spec.config.first_cookie; cookie <= session->spec.config.last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        struct label who;
        TEXT_FORMAT(who.text, "subscriber %u", cookie);
        if (!tally)
            return fail(error, "%s ended a step without its counts\n  it must answer ORDER_FINISH with a tally",
                        who.text);
        if (!accounts_check_excess(who.text, tally->received, sent, error))
            return false;
    }
    return true;
}

bool accounts_check_arrivals(const struct session *session, size_t size, uint64_t sent, struct error *error)
{
    for (uint32_t cookie = session->spec.config.first_cookie; cookie <= session->spec.config.last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        if (!tally || tally->received > 0)
            continue;
        fail(error, "no message of %s arrived at subscriber %u, of %" PRIu64 " sent", size_label(size).text, cookie,
             sent);
        session_hint_blocked_path(session, size, error);
        return false;
    }
    return true;
}
