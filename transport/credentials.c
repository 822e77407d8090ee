#include "transport/credentials.h"

bool credentials_make(const char *folder, struct error *error)
{
    return refuse(error, "this version cannot make credentials in %s", folder);
}

bool credentials_find(struct credentials *credentials, const char *folder, struct error *error)
{
    (void)credentials;
    return refuse(error, "this version cannot read credentials from %s", folder);
}

bool credentials_check(const struct credentials *credentials, struct error *error)
{
    (void)credentials, (void)error;
    return true;
}
