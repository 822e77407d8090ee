/* Makes an authority, one identity and the documents of DDS Security. The authority's key is never written down. */
#include "transport/security/credentials.h"

#include "base/os/host.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>
#include <unistd.h>

/* Certificates start in the past, for a host whose clock is behind. */
enum { DAYS_BEFORE = 2, DAYS_AFTER = 3650 };

#define IDENTITY "ddsweep"
#define ALL_DOMAINS "<domains><id_range><min>0</min><max>230</max></id_range></domains>\n"
#define ALL_TOPICS "<topics><topic>*</topic></topics><partitions><partition>*</partition></partitions>"

static const char permissions[] =
    "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<dds><permissions><grant name=\"ddsweep\">\n"
    "<subject_name>CN=" IDENTITY "</subject_name>\n"
    "<validity><not_before>2020-01-01T00:00:00</not_before><not_after>2120-01-01T00:00:00</not_after></validity>\n"
    "<allow_rule>\n" ALL_DOMAINS "<publish>" ALL_TOPICS "</publish>\n<subscribe>" ALL_TOPICS "</subscribe>\n"
    "</allow_rule>\n<default>DENY</default>\n</grant></permissions></dds>\n";

/* RTPS protection covers the whole message. Metadata and data protection would only repeat the work. */
#define GOVERNANCE(kind)                                                                                               \
    "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<dds><domain_access_rules><domain_rule>\n" ALL_DOMAINS                \
    "<allow_unauthenticated_participants>false</allow_unauthenticated_participants>\n"                                 \
    "<enable_join_access_control>true</enable_join_access_control>\n"                                                  \
    "<discovery_protection_kind>NONE</discovery_protection_kind>\n"                                                    \
    "<liveliness_protection_kind>NONE</liveliness_protection_kind>\n"                                                  \
    "<rtps_protection_kind>" kind "</rtps_protection_kind>\n"                                                          \
    "<topic_access_rules><topic_rule>\n<topic_expression>*</topic_expression>\n"                                       \
    "<enable_discovery_protection>false</enable_discovery_protection>\n"                                               \
    "<enable_liveliness_protection>false</enable_liveliness_protection>\n"                                             \
    "<enable_read_access_control>true</enable_read_access_control>\n"                                                  \
    "<enable_write_access_control>true</enable_write_access_control>\n"                                                \
    "<metadata_protection_kind>NONE</metadata_protection_kind>\n"                                                      \
    "<data_protection_kind>NONE</data_protection_kind>\n"                                                              \
    "</topic_rule></topic_access_rules>\n</domain_rule></domain_access_rules></dds>\n"

struct identity {
    EVP_PKEY *key;
    X509 *certificate;
};

static void identity_free(struct identity *identity)
{
    EVP_PKEY_free(identity->key);
    X509_free(identity->certificate);
}

static bool extend(X509 *certificate, X509 *issuer, int kind, const char *value)
{
    X509V3_CTX context = {0};
    X509V3_set_ctx(&context, issuer, certificate, NULL, NULL, 0);
    X509_EXTENSION *extension = X509V3_EXT_conf_nid(NULL, &context, kind, value);
    bool added = extension && X509_add_ext(certificate, extension, -1);
    X509_EXTENSION_free(extension);
    return added;
}

/* An identity that is its own issuer is a certificate authority. */
static bool identity_make(struct identity *identity, const char *name, const struct identity *issuer)
{
    bool authority = issuer == identity;
    identity->key = EVP_EC_gen("P-256");
    X509 *made = identity->certificate = X509_new();
    return identity->key && made && X509_set_version(made, X509_VERSION_3) &&
           ASN1_INTEGER_set_uint64(X509_get_serialNumber(made), host_random_id()) &&
           X509_time_adj_ex(X509_getm_notBefore(made), -DAYS_BEFORE, 0, NULL) &&
           X509_time_adj_ex(X509_getm_notAfter(made), DAYS_AFTER, 0, NULL) &&
           X509_NAME_add_entry_by_txt(X509_get_subject_name(made), "CN", MBSTRING_ASC, (const uint8_t *)name, -1, -1,
                                      0) &&
           X509_set_issuer_name(made, X509_get_subject_name(issuer->certificate)) &&
           X509_set_pubkey(made, identity->key) &&
           extend(made, issuer->certificate, NID_subject_key_identifier, "hash") &&
           extend(made, issuer->certificate, NID_authority_key_identifier, "keyid") &&
           extend(made, issuer->certificate, NID_basic_constraints, authority ? "critical,CA:TRUE" : "CA:FALSE") &&
           extend(made, issuer->certificate, NID_key_usage,
                  authority ? "critical,keyCertSign,digitalSignature" : "critical,digitalSignature") &&
           (authority || extend(made, issuer->certificate, NID_ext_key_usage, "serverAuth,clientAuth")) &&
           X509_sign(made, issuer->key, EVP_sha256());
}

static bool write_signed(FILE *file, const char *document, const struct identity *authority)
{
    enum { FLAGS = PKCS7_DETACHED | PKCS7_STREAM | PKCS7_TEXT };
    BIO *in = BIO_new_mem_buf(document, -1), *out = BIO_new_fp(file, BIO_NOCLOSE);
    PKCS7 *signature = in && out ? PKCS7_sign(authority->certificate, authority->key, NULL, in, FLAGS) : NULL;
    bool written = signature && SMIME_write_PKCS7(out, signature, in, FLAGS);
    PKCS7_free(signature);
    BIO_free(out);
    BIO_free(in);
    return written;
}

static bool write_key(FILE *file, const struct identity *identity)
{
    return PEM_write_PrivateKey(file, identity->key, NULL, NULL, 0, NULL, NULL);
}

static bool write_content(FILE *file, enum credential which, const struct identity *authority,
                          const struct identity *user)
{
    switch (which) {
    case CREDENTIAL_AUTHORITY:
        return PEM_write_X509(file, authority->certificate);
    case CREDENTIAL_CERTIFICATE:
        return PEM_write_X509(file, user->certificate);
    case CREDENTIAL_KEY:
        return write_key(file, user);
    case CREDENTIAL_PERMISSIONS:
        return write_signed(file, permissions, authority);
    case CREDENTIAL_SIGNING_GOVERNANCE:
        return write_signed(file, GOVERNANCE("SIGN"), authority);
    default:
        return write_signed(file, GOVERNANCE("ENCRYPT"), authority);
    }
}

static bool fail_in_openssl(struct error *error)
{
    const char *reason = ERR_reason_error_string(ERR_get_error());
    return fail(error, "OpenSSL cannot make credentials: %s\n  bring your own with --credentials",
                reason ? reason : "it gives no reason");
}

static bool write_file(const char *folder, enum credential which, const struct identity *authority,
                       const struct identity *user, struct error *error)
{
    char path[PATH_MAX];
    TEXT_FORMAT(path, "%s/%s", folder, credential_file_names[which]);
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    bool made = file && write_content(file, which, authority, user), broken = file && ferror(file);
    if (!file || fclose(file) != 0 || broken)
        return fail(error, "cannot write %s: %s", path, strerror(errno));
    return made || fail_in_openssl(error);
}

bool credentials_make(const char *folder, struct error *error)
{
    /* With a unique name, a stranger's certificate fails as one of an unknown authority, and does not look forged. */
    struct label name;
    TEXT_FORMAT(name.text, "ddsweep authority %016" PRIx64, host_random_id());
    struct identity authority = {0}, user = {0};
    bool made = (identity_make(&authority, name.text, &authority) && identity_make(&user, IDENTITY, &authority)) ||
                fail_in_openssl(error);
    for (enum credential which = 0; made && which < CREDENTIAL_COUNT; which++)
        made = write_file(folder, which, &authority, &user, error);
    identity_free(&user);
    identity_free(&authority);
    return made;
}

bool credentials_write_anonymous(FILE *file, struct error *error)
{
    struct identity self = {0};
    bool written = identity_make(&self, "ddsweep without a certificate", &self) &&
                   PEM_write_X509(file, self.certificate) && write_key(file, &self);
    identity_free(&self);
    return written || fail_in_openssl(error);
}
