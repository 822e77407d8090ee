#include "transport/cyclone/internals/tls.h"

#include "transport/cyclone/internals/domain_state.h"
#include "transport/cyclone/internals/tcp.h"
#include "transport/cyclone/refusal.h"

#include <dlfcn.h>
#include <openssl/ssl.h>

enum { HANDSHAKE_SECONDS = 2 };

static _Thread_local bool is_opening, has_context;
static _Thread_local uint32_t opening_id;

/* Cyclone has one global SSL_CTX pointer, to the latest. The previous one is kept, since another thread may have just
 * read it. */
static SSL_CTX *latest, *previous;

static void on_progress(const SSL *session, int where, int alert)
{
    if (where & SSL_CB_HANDSHAKE_START)
        setsockopt(SSL_get_fd(session), SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){HANDSHAKE_SECONDS},
                   sizeof(struct timeval));
    if ((where & SSL_CB_HANDSHAKE_DONE) && !SSL_is_server(session))
        tcp_note_session((SSL *)session);
    int cause = alert & 0xff;
    if (where == SSL_CB_READ_ALERT && cause >= SSL_AD_BAD_CERTIFICATE && cause <= SSL_AD_UNKNOWN_CA) {
        char text[128];
        TEXT_FORMAT(text, "TLS at the other end says '%s'", SSL_alert_desc_string_long(alert));
        refusal_note(text);
    }
}

/* The only call in which Cyclone passes both its SSL_CTX and its domain. It comes before the listener starts. */
void SSL_CTX_set_default_passwd_cb_userdata(SSL_CTX *context, void *data)
{
    void (*next)(SSL_CTX *, void *);
    *(void **)&next = dlsym(RTLD_NEXT, "SSL_CTX_set_default_passwd_cb_userdata");
    next(context, data);
    if (!is_opening || !domain_state_survive_handshakes(data, opening_id))
        return;
    SSL_CTX_set_info_callback(context, on_progress);
    SSL_CTX_set_num_tickets(context, 0); /* nobody reads them */
    /* Cyclone frees a context that it fails to set up, so take a reference of our own. */
    SSL_CTX_up_ref(context);
    SSL_CTX_free(previous);
    previous = latest;
    latest = context;
    has_context = true;
}

/* Cyclone only traces what this returns, but neither checks it for NULL nor frees it. */
X509 *SSL_get1_peer_certificate(const SSL *session)
{
    X509 *certificate = SSL_get0_peer_certificate(session);
    if (SSL_CTX_get_info_callback(SSL_get_SSL_CTX(session)) == on_progress)
        return certificate ? certificate : SSL_get_certificate(session);
    return certificate && X509_up_ref(certificate) ? certificate : NULL;
}

void tls_opening(uint32_t domain_id)
{
    opening_id = domain_id;
    is_opening = true;
    has_context = false;
}

bool tls_opened(bool made)
{
    is_opening = false;
    /* Drop Cyclone's reference. tls_closing gives one back, on whichever context is the latest by then. */
    if (made && has_context)
        SSL_CTX_free(latest);
    return made && has_context;
}

void tls_closing(void)
{
    SSL_CTX_up_ref(latest);
}
