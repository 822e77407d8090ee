/* What each end of websocket-tls presents and accepts. It is set in OpenSSL itself, whose errors the library drops. */
#include "transport/security/control_security.h"
#include "transport/websocket/link.h"

#include <openssl/err.h>
#include <openssl/ssl.h>

bool websocket_tls_check(const struct link_spec *spec, struct error *error)
{
    const struct credentials *credentials = spec->credentials;
    control_security_warn_if_open(spec->warnings);
    if (spec_is_publisher(spec))
        return (credentials && credentials->certificate[0] && credentials->key[0]) ||
               fail(error, "the listening end of websocket-tls needs a certificate and its key\n"
                           "  give it --cert and --key, or --credentials with a folder from `ddsweep credentials`");
    return (credentials && (credentials->authority[0] || credentials->trusts_anyone)) ||
           fail(error, "the calling end of websocket-tls needs an authority to check the other's certificate against\n"
                       "  give it --castore or --credentials, or accept any certificate with --no-verify");
}

static int keep_verdict(int verdict, X509_STORE_CTX *store)
{
    (void)store;
    return verdict;
}

static int check_chain(X509_STORE_CTX *store, void *argument)
{
    struct websocket_link *link = argument;
    if (link->base.spec->credentials->trusts_anyone)
        return 1;
    /* The library's own callback finds its connection by a global index, which opening another link changes. */
    X509_STORE_CTX_set_verify_cb(store, keep_verdict);
    if (X509_verify_cert(store) > 0)
        return 1;
    link->attempt.verify_error = X509_verify_cert_error_string(X509_STORE_CTX_get_error(store));
    return 0;
}

static void note_alert(const SSL *ssl, int where, int alert)
{
    struct websocket_link *link = SSL_CTX_get_app_data(SSL_get_SSL_CTX(ssl));
    if ((where & SSL_CB_READ_ALERT) != SSL_CB_READ_ALERT || alert >> 8 != SSL3_AL_FATAL)
        return;
    bool lacks_one = (alert & 0xff) == SSL_AD_CERTIFICATE_REQUIRED; /* for which OpenSSL has no words */
    link->attempt.alert = lacks_one ? "certificate required" : SSL_alert_desc_string_long(alert);
}

static bool check_loaded(int result, const char *path, const char *role, struct error *error)
{
    unsigned long code = ERR_peek_error();
    const char *reason = ERR_SYSTEM_ERROR(code) ? strerror(ERR_GET_REASON(code)) : ERR_reason_error_string(code);
    ERR_clear_error();
    return result == 1 || fail(error, "cannot use %s as the %s: %s\n  give a PEM file that needs no passphrase", path,
                               role, reason ? reason : "OpenSSL refuses it");
}

bool websocket_tls_configure(struct websocket_link *link, SSL_CTX *tls, struct error *error)
{
    const struct credentials *credentials = link->base.spec->credentials;
    const char *certificate = credentials->certificate, *key = credentials->key, *authority = credentials->authority;
    if (!tls)
        return fail(error, "OpenSSL would not start\n  check its configuration file");
    SSL_CTX_set_app_data(tls, link);
    SSL_CTX_set_info_callback(tls, note_alert);
    SSL_CTX_set_cert_verify_callback(tls, check_chain, link);
    SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION);
    SSL_CTX_set_num_tickets(tls, 0);
    SSL_CTX_set_default_passwd_cb_userdata(tls, ""); /* a prompt for a passphrase would hang the run */
    if (authority[0] && !credentials->trusts_anyone)
        SSL_CTX_set_verify(tls, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, NULL);
    ERR_clear_error();
    return (!certificate[0] ||
            check_loaded(SSL_CTX_use_certificate_chain_file(tls, certificate), certificate, "certificate", error)) &&
           (!key[0] || check_loaded(SSL_CTX_use_PrivateKey_file(tls, key, SSL_FILETYPE_PEM), key, "key", error)) &&
           (!authority[0] ||
            check_loaded(SSL_CTX_load_verify_locations(tls, authority, NULL), authority, "authority", error));
}
