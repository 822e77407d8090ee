#include "base/scratch.h"

#include "base/text.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

bool scratch_make(struct scratch *scratch, const char *parent, struct error *error)
{
    const char *usual = getenv("TMPDIR");
    parent = parent ? parent : usual && usual[0] == '/' ? usual : "/tmp";
    TEXT_FORMAT(scratch->path, "%s/ddsweep-XXXXXX", parent);
    if (mkdtemp(scratch->path))
        return true;
    scratch->path[0] = '\0';
    return fail(error, "cannot make a temporary folder in %s: %s\n  set TMPDIR to a folder that you may write to",
                parent, strerror(errno));
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

void scratch_remove(struct scratch *scratch)
{
    if (scratch->path[0])
        nftw(scratch->path, remove_entry, 8, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    scratch->path[0] = '\0';
}
