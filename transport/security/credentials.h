/* What one end proves itself with, and checks the other against, on a link with TLS or DDS Security. */
#pragma once

#include "base/error.h"

#include <limits.h>
#include <stdio.h>

/* PEM files; a path is empty where there is none. The last three are signed S/MIME, for DDS Security. */
struct credentials {
    char authority[PATH_MAX], certificate[PATH_MAX], key[PATH_MAX];
    char permissions[PATH_MAX], signing_governance[PATH_MAX], encrypting_governance[PATH_MAX];
    bool trusts_anyone; /* --no-verify */
};

/* Fills an existing folder with a new authority and all the files above, readable by the user alone. */
bool credentials_make(const char *folder, struct error *error);

/* Takes the paths of the files that such a folder has. It refuses a folder with none. */
bool credentials_find(struct credentials *credentials, const char *folder, struct error *error);

/* Refuses, by name, a file that is not what it is given as, and a key that is not the certificate's. */
bool credentials_check(const struct credentials *credentials, struct error *error);

/* Writes a new key and a certificate that it signs itself, in PEM, for an end that need not prove who it is. */
bool credentials_write_anonymous(FILE *file, struct error *error);

/* The files of a folder, in the order of the struct's members. */
enum credential {
    CREDENTIAL_AUTHORITY,
    CREDENTIAL_CERTIFICATE,
    CREDENTIAL_KEY,
    CREDENTIAL_PERMISSIONS,
    CREDENTIAL_SIGNING_GOVERNANCE,
    CREDENTIAL_ENCRYPTING_GOVERNANCE,
    CREDENTIAL_COUNT
};

extern const char *const credential_file_names[CREDENTIAL_COUNT];

const char *credentials_path(const struct credentials *credentials, enum credential which);

#define CREDENTIALS_CURE "make a set with `ddsweep credentials FOLDER`, and give every end a copy with --credentials"
