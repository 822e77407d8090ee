#include "transport/cyclone/security.h"

#include "base/os/host.h"
#include "transport/cyclone/internals/release.h"
#include "transport/security/control_security.h"

#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

static bool open_file(struct security *security, enum credential which, struct error *error)
{
    static const char *const options[CREDENTIAL_COUNT] = {" or --castore", " or --cert", " or --key", "", "", ""};
    const char *path = security->credentials ? credentials_path(security->credentials, which) : "";
    if (!path[0])
        return fail(error, "%s needs credentials, and the end on %s has no %s%s\n  " CREDENTIALS_CURE,
                    security->purpose.text, host_name().text, credential_file_names[which], options[which]);
    security->files[which] = fopen(path, "re");
    return security->files[which] || fail(error, "cannot read %s: %s\n  " CREDENTIALS_CURE, path, strerror(errno));
}

static bool append_file(FILE *keystore, struct security *security, enum credential which, struct error *error)
{
    if (!open_file(security, which, error))
        return false;
    FILE *file = security->files[which];
    for (int byte = getc(file); byte != EOF; byte = getc(file))
        putc(byte, keystore);
    putc('\n', keystore);
    return true;
}

/* Cyclone wants the certificate, key and authorities in one file, and a certificate at both ends, since each connects
 * to the other. As for a TLS server, the publisher must have a real certificate, and the subscriber must verify it. */
static bool open_tls(struct security *security, const struct link_spec *spec, struct error *error)
{
    static const struct credentials none;
    const struct credentials *own = spec->credentials ? spec->credentials : &none;
    bool leads = spec_is_publisher(spec), verifies = !own->trusts_anyone && (own->authority[0] || !leads);
    int descriptor = memfd_create("keystore", MFD_CLOEXEC);
    FILE *keystore = security->keystore = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!keystore)
        return fail(error, "cannot make a file in memory: %s", strerror(errno));
    bool filled;
    if (leads || own->certificate[0])
        filled = append_file(keystore, security, CREDENTIAL_CERTIFICATE, error) &&
                 append_file(keystore, security, CREDENTIAL_KEY, error);
    else
        filled = credentials_write_anonymous(keystore, error);
    if (!filled || (verifies && !append_file(keystore, security, CREDENTIAL_AUTHORITY, error)))
        return false;
    if (!verifies && !own->trusts_anyone)
        notes_add(spec->warnings, "give --castore to check clients, because TLS takes any caller on %s",
                  host_name().text);
    TEXT_FORMAT(security->xml,
                "<SSL><Enable>true</Enable><CertificateVerification>%s</CertificateVerification>"
                "<KeystoreFile>/proc/self/fd/%d</KeystoreFile></SSL>",
                verifies ? "true" : "false", descriptor);
    return fflush(keystore) == 0 || fail(error, "cannot write a file in memory: %s", strerror(errno));
}

static void add_plugin(struct security *security, const char *element, const char *name)
{
    char path[PATH_MAX];
    release_find_plugin(name, path, sizeof path);
    TEXT_APPEND(security->xml, "<%s><Library path='%s'/>", element, path);
}

static bool add_file(struct security *security, const char *element, enum credential which, struct error *error)
{
    if (!security->files[which] && !open_file(security, which, error))
        return false;
    TEXT_APPEND(security->xml, "<%s>file:/proc/self/fd/%d</%s>", element, fileno(security->files[which]), element);
    return true;
}

static bool open_dds_security(struct security *security, enum credential governance, struct error *error)
{
    TEXT_COPY(security->xml, "<Security>");
    add_plugin(security, "Authentication", "dds_security_auth");
    bool added = add_file(security, "IdentityCertificate", CREDENTIAL_CERTIFICATE, error) &&
                 add_file(security, "PrivateKey", CREDENTIAL_KEY, error) &&
                 add_file(security, "IdentityCA", CREDENTIAL_AUTHORITY, error);
    TEXT_APPEND(security->xml, "</Authentication>");
    add_plugin(security, "AccessControl", "dds_security_ac");
    added = added && add_file(security, "PermissionsCA", CREDENTIAL_AUTHORITY, error) &&
            add_file(security, "Governance", governance, error) &&
            add_file(security, "Permissions", CREDENTIAL_PERMISSIONS, error);
    TEXT_APPEND(security->xml, "</AccessControl>");
    add_plugin(security, "Cryptographic", "dds_security_crypto");
    TEXT_APPEND(security->xml, "</Cryptographic></Security>");
    return added;
}

bool security_open(struct security *security, const struct link_spec *spec, bool tls, struct error *error)
{
    *security = (struct security){.credentials = spec->credentials};
    if (!tls && !spec->config.protection)
        return true;
    control_security_warn_if_open(spec->warnings);
    if (tls) {
        TEXT_COPY(security->purpose.text, spec->config.transport);
        return open_tls(security, spec, error);
    }
    TEXT_FORMAT(security->purpose.text, "--secure %s", protection_names[spec->config.protection]);
    bool signs = spec->config.protection == PROTECTION_SIGN;
    return open_dds_security(security, signs ? CREDENTIAL_SIGNING_GOVERNANCE : CREDENTIAL_ENCRYPTING_GOVERNANCE, error);
}

bool security_open_control(struct security *security, const struct credentials *credentials, enum credential governance,
                           struct error *error)
{
    *security = (struct security){.credentials = credentials, .purpose = {"a secured control channel"}};
    return open_dds_security(security, governance, error);
}

void security_close(struct security *security)
{
    if (security->keystore)
        fclose(security->keystore);
    for (size_t i = 0; i < COUNT_OF(security->files); i++)
        if (security->files[i])
            fclose(security->files[i]);
}
