/* Gives a fuzz target the files named, so that any compiler can run its seeds as a test. */
#include "tests/fuzz/target.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static int replay(const char *path)
{
    struct stat facts;
    FILE *file = stat(path, &facts) == 0 ? fopen(path, "rb") : NULL;
    if (!file) {
        perror(path);
        return 1;
    }
    printf("%s\n", path);
    fflush(stdout);
    /* Exactly the input's size, so that the sanitizers see a read past its end. */
    uint8_t *data = malloc((size_t)facts.st_size);
    LLVMFuzzerTestOneInput(data, fread(data, 1, (size_t)facts.st_size, file));
    free(data);
    return fclose(file);
}

int main(int argc, char **argv)
{
    int failed = argc < 2;
    for (int i = 1; i < argc; i++)
        failed |= replay(argv[i]);
    return failed;
}
