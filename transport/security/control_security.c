#include "transport/security/control_security.h"

#include "transport/cyclone/governance.h"
#include "transport/cyclone/refusal.h"
#include "transport/cyclone/security.h"

/* The security plugins check a domain's local id against the documents, which can name none above 230. Data domains
 * take the user's id (230 in place of 231), and count up for further connections. So control domains count down. */
enum { HIGHEST_LOCAL_ID = 229 };

/* Why a participant is kept out: it has DDS Security where this end has none, or the reverse; or its credentials. */
enum rejection { REJECTION_DIFFERS, REJECTION_REFUSED, REJECTION_KINDS };

static struct choice {
    const struct credentials *credentials;
    void (*say)(const char *text);
    uint32_t next_local_id;
    bool said[REJECTION_KINDS], reported;
    bool governance_is_lax;
    bool found_unlike; /* a participant that differs on securing control */
    bool any_handshake, any_let_in;
} chosen;

void control_security_choose(const struct credentials *credentials, void (*say)(const char *text))
{
    chosen = (struct choice){credentials, say, HIGHEST_LOCAL_ID};
}

bool control_is_secured(void)
{
    return chosen.credentials != NULL;
}

/* The governance for control. It cannot follow the samples' protection, since a subscriber learns that only through
 * control. */
static enum credential governance_of(const struct credentials *credentials)
{
    bool signs_only = credentials->signing_governance[0] && !credentials->encrypting_governance[0];
    return signs_only ? CREDENTIAL_SIGNING_GOVERNANCE : CREDENTIAL_ENCRYPTING_GOVERNANCE;
}

static uint32_t take_local_id(const struct network_config *network)
{
    if (chosen.next_local_id == network->domain_id)
        chosen.next_local_id--;
    return chosen.next_local_id--;
}

bool control_security_open_domain(struct domain *domain, const struct domain_setup *setup, struct error *error)
{
    const struct credentials *credentials = chosen.credentials;
    if (!credentials)
        return domain_open(domain, setup, error);
    struct security security;
    char settings[1024 + sizeof security.xml];
    struct domain_setup secured = *setup;
    secured.local_id = take_local_id(setup->network);
    secured.settings = settings;
    bool has_files = security_open_control(&security, credentials, governance_of(credentials), error);
    TEXT_FORMAT(settings, "%s%s", setup->settings, security.xml);
    bool open = has_files && domain_open(domain, &secured, error);
    security_close(&security);
    if (has_files && !open)
        error_hint(error,
                   "to secure control, %s must have issued %s and signed the documents, which must cover domains 0 to "
                   "230; or " CREDENTIALS_CURE,
                   credentials->authority, credentials->certificate);
    const char *governance = credentials_path(credentials, governance_of(credentials));
    chosen.governance_is_lax |= open && !governance_requires_authentication(governance, secured.local_id);
    return open;
}

/* Describes a rejection of that kind, with the cure; false if there was none. While control is unsecured, rejected
 * credentials can only concern a link, which reports them itself. */
static bool describe_rejection(enum rejection kind, char *text, size_t capacity)
{
    char cause[300];
    if (kind == REJECTION_DIFFERS && chosen.found_unlike && control_is_secured())
        text_format(text, capacity,
                    "a participant without DDS Security was kept off the secured control channel; if it is a role of "
                    "this test, give it --secure-control and --credentials too");
    else if (kind == REJECTION_DIFFERS && chosen.found_unlike)
        text_format(text, capacity,
                    "a participant with DDS Security was found, and this end's control channel is open; if it is a "
                    "role of this test, give this end --secure-control and --credentials too");
    else if (kind == REJECTION_REFUSED && control_is_secured() && refusal_latest(cause, sizeof cause))
        text_format(text, capacity,
                    "a participant was kept out, since the ends do not accept each other's credentials (%s); if it is "
                    "a role of this test, " CREDENTIALS_CURE,
                    cause);
    else
        return false;
    return true;
}

/* DDS Security sets the first bit of a participant's GUID, where any other has its vendor's number, which is low. */
static bool has_security(const dds_builtintopic_participant_t *participant)
{
    return participant->key.v[0] & 0x80;
}

/* Takes the newly discovered participants. True if any has DDS Security on or off as this end does. */
static bool take_discoveries(dds_entity_t participants)
{
    bool any_alike = false;
    dds_instance_handle_t self = 0;
    dds_sample_info_t info;
    for (void *sample = NULL; dds_take(participants, &sample, &info, 1, 1) == 1; sample = NULL) {
        dds_get_instance_handle(dds_get_participant(participants), &self);
        if (info.valid_data && info.view_state == DDS_VST_NEW && info.instance_handle != self) {
            bool alike = has_security(sample) == control_is_secured();
            any_alike |= alike;
            chosen.found_unlike |= !alike;
        }
        dds_return_loan(participants, &sample, 1);
    }
    return any_alike;
}

bool control_security_poll(dds_entity_t participants, dds_entity_t hellos)
{
    bool handshake_begun = take_discoveries(participants) && control_is_secured();
    chosen.any_handshake |= handshake_begun;
    dds_subscription_matched_status_t matched;
    if (control_is_secured() && dds_get_subscription_matched_status(hellos, &matched) == DDS_RETCODE_OK)
        chosen.any_let_in |= matched.total_count > 0;
    for (enum rejection kind = 0; chosen.say && kind < REJECTION_KINDS; kind++) {
        char text[600];
        if (chosen.said[kind] || !describe_rejection(kind, text, sizeof text))
            continue;
        chosen.said[kind] = true;
        chosen.say(text);
    }
    return handshake_begun;
}

void control_security_warn_if_open(struct notes *warnings)
{
    if (!control_is_secured())
        notes_add(warnings,
                  "give every role --secure-control, because the samples are secured, but the control channel "
                  "is open, so a stranger on the network can stop or falsify this run");
}

/* Of two ends, only the one that refuses the other's credentials logs that. */
static void guess_at_refusal(struct error *outcome)
{
    if (chosen.any_handshake && !chosen.any_let_in)
        error_hint(outcome, "a participant was found, but did not complete authentication; it may not accept this "
                            "end's credentials: " CREDENTIALS_CURE);
}

void control_security_report(struct notes *warnings, struct error *outcome)
{
    if (chosen.reported)
        return;
    chosen.reported = true;
    bool failed = outcome->exit_code == EXIT_FAILED, seen = false;
    for (enum rejection kind = 0; kind < REJECTION_KINDS; kind++) {
        char text[600];
        if (!describe_rejection(kind, text, sizeof text))
            continue;
        seen = true;
        if (failed)
            error_hint(outcome, "%s", text);
        else if (warnings)
            notes_add(warnings, "%s", text);
    }
    if (failed && !seen)
        guess_at_refusal(outcome);
    if (warnings && chosen.governance_is_lax)
        notes_add(warnings,
                  "the control channel may be open to strangers: %s allows unauthenticated participants, or sets no "
                  "rtps_protection_kind",
                  credentials_path(chosen.credentials, governance_of(chosen.credentials)));
}
