/* Finds and checks credentials, so that a mistake is named before any library trips over it. */
#include "transport/security/credentials.h"

#include "base/io/input.h"
#include "base/number.h"

#include <errno.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_CREDENTIAL_BYTES = 16 << 20 };

const char *const credential_file_names[] = {"authority.pem",   "certificate.pem",     "key.pem",
                                             "permissions.p7s", "governance-sign.p7s", "governance-encrypt.p7s"};

const char *credentials_path(const struct credentials *credentials, enum credential which)
{
    const char *const paths[] = {
        credentials->authority,   credentials->certificate,        credentials->key,
        credentials->permissions, credentials->signing_governance, credentials->encrypting_governance};
    return paths[which];
}

bool credentials_find(struct credentials *credentials, const char *folder, struct error *error)
{
    if (access(folder, X_OK) != 0)
        return refuse(error, "cannot read credentials from %s: %s\n  " CREDENTIALS_CURE, folder, strerror(errno));
    bool any = false;
    for (enum credential which = 0; which < CREDENTIAL_COUNT; which++) {
        char path[PATH_MAX];
        TEXT_FORMAT(path, "%s/%s", folder, credential_file_names[which]);
        if (access(path, F_OK) == 0) {
            text_format((char *)credentials_path(credentials, which), PATH_MAX, "%s", path);
            any = true;
        }
    }
    return any || refuse(error, "%s holds no credentials, such as %s\n  " CREDENTIALS_CURE, folder,
                         credential_file_names[CREDENTIAL_CERTIFICATE]);
}

/* The libraries read these files themselves, so another form cannot be converted here, only named. */
static bool check_form(BIO *file, const char *path, struct error *error)
{
    unsigned char start[4096];
    int got = BIO_read(file, start, sizeof start);
    size_t length = got > 0 ? (size_t)got : 0;
    if (length == 0 || BIO_seek(file, 0) != 0)
        return refuse(error, "%s is empty\n  " CREDENTIALS_CURE, path);
    if (length > 4 && start[0] == 0x30 && (start[1] >= 0x80 || start[2] == 0x02))
        return refuse(error,
                      "%s is binary, such as DER or PKCS #12, and not PEM\n"
                      "  convert it with `openssl x509`, `openssl pkey` or `openssl pkcs12`",
                      path);
    const char *encoding = input_wide_encoding(start, length);
    if (encoding)
        return refuse(error, "%s starts like %s text, which OpenSSL cannot read\n  save it as UTF-8", path, encoding);
    return memchr(start, '\n', length) || !memchr(start, '\r', length) ||
           refuse(error, "%s ends its lines with CR alone, which OpenSSL cannot read\n  save it with LF or CRLF", path);
}

/* NULL with no error if there is no path. The file is read again for each link, so a pipe will not do. */
static BIO *open_file(const char *path, struct error *error)
{
    struct stat status = {0};
    if (!path[0])
        return NULL;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        refuse(error, "%s is not a regular file\n  a folder of credentials goes to --credentials", path);
        return NULL;
    }
    if (status.st_size > MAX_CREDENTIAL_BYTES) {
        refuse(error, "%s is larger than %s; is it the right file?", path, size_label(MAX_CREDENTIAL_BYTES).text);
        return NULL;
    }
    BIO *file = BIO_new_file(path, "r");
    if (!file)
        refuse(error, "cannot read %s: %s\n  " CREDENTIALS_CURE, path, strerror(errno));
    else if (check_form(file, path, error))
        return file;
    BIO_free(file);
    return NULL;
}

static X509 *read_certificate(const char *path, struct error *error)
{
    BIO *file = open_file(path, error);
    X509 *certificate = file ? PEM_read_bio_X509(file, NULL, NULL, "") : NULL;
    if (file && !certificate)
        refuse(error, "%s holds no certificate in PEM\n  give one that does, or " CREDENTIALS_CURE, path);
    BIO_free(file);
    return certificate;
}

static void check_dates(const X509 *certificate, const char *path, struct error *error)
{
    if (X509_cmp_current_time(X509_get0_notAfter(certificate)) < 0)
        refuse(error, "the certificate in %s has expired\n  check this host's clock, or " CREDENTIALS_CURE, path);
    else if (X509_cmp_current_time(X509_get0_notBefore(certificate)) > 0)
        refuse(error, "the certificate in %s is not valid yet\n  check this host's clock", path);
}

static void check_key(const struct credentials *credentials, const X509 *certificate, struct error *error)
{
    BIO *file = open_file(credentials->key, error);
    /* The empty passphrase keeps OpenSSL from asking at the terminal. */
    EVP_PKEY *key = file ? PEM_read_bio_PrivateKey(file, NULL, NULL, "") : NULL;
    if (file && !key)
        refuse(error,
               "%s holds no private key in PEM, or one with a passphrase\n  `openssl pkey` writes a copy without one",
               credentials->key);
    else if (key && !certificate)
        refuse(error, "the key %s has no certificate\n  give that with --cert", credentials->key);
    else if (certificate && !key)
        refuse(error, "the certificate %s has no key\n  give that with --key", credentials->certificate);
    else if (key && X509_check_private_key(certificate, key) != 1)
        refuse(error, "%s is not the key of %s\n  give --cert and --key as a pair", credentials->key,
               credentials->certificate);
    EVP_PKEY_free(key);
    BIO_free(file);
}

static void check_document(const char *path, struct error *error)
{
    BIO *file = open_file(path, error), *content = NULL;
    PKCS7 *signature = file ? SMIME_read_PKCS7(file, &content) : NULL;
    if (file && (!signature || !content))
        refuse(error, "%s is not a signed S/MIME document\n  sign it with `openssl smime -sign -text`", path);
    PKCS7_free(signature);
    BIO_free(content);
    BIO_free(file);
}

bool credentials_check(const struct credentials *credentials, struct error *error)
{
    X509_free(read_certificate(credentials->authority, error));
    X509 *certificate = read_certificate(credentials->certificate, error);
    if (certificate && !credentials->trusts_anyone)
        check_dates(certificate, credentials->certificate, error);
    check_key(credentials, certificate, error);
    X509_free(certificate);
    for (enum credential which = CREDENTIAL_PERMISSIONS; which < CREDENTIAL_COUNT; which++)
        check_document(credentials_path(credentials, which), error);
    if (error_is_set(error))
        ERR_clear_error();
    return !error_is_set(error);
}
