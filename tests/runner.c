#include "tests/check.h"

#include "base/text.h"
#include "transport/shm/roudi_supervisor.h"

#include <CUnit/Basic.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

void check_register(const char *file, const char *name, void (*test)(void))
{
    if (!CU_registry_initialized())
        CU_initialize_registry();
    file = strstr(file, "tests/") + strlen("tests/");
    CU_pSuite suite = CU_get_suite(file);
    CU_add_test(suite ? suite : CU_add_suite(file, NULL, NULL), name, test);
}

void check_equal(uint64_t actual, uint64_t expected, const char *text, const char *file, unsigned line)
{
    char message[256];
    TEXT_FORMAT(message, "%s is %" PRIu64 ", not %" PRIu64, text, actual, expected);
    CU_assertImplementation(actual == expected, line, message, file, "", CU_FALSE);
}

void check_contains(const char *actual, const char *part, const char *file, unsigned line)
{
    char message[1500];
    TEXT_FORMAT(message, "\"%s\" lacks \"%s\"", actual, part);
    CU_assertImplementation(strstr(actual, part) != NULL, line, message, file, "", CU_FALSE);
}

const char *check_file(const void *bytes, size_t length)
{
    static char path[64];
    static int file = -1;
    if (file >= 0)
        close(file);
    file = memfd_create("scratch", 0);
    CHECK_EQUAL(write(file, bytes, length), length);
    TEXT_FORMAT(path, "/proc/self/fd/%d", file);
    return path;
}

int main(int argc, char **argv)
{
    if (argc == 3 && text_is(argv[1], ROUDI_SUPERVISOR_COMMAND))
        return roudi_supervisor_run(argv[2]);
    setvbuf(stdout, NULL, _IONBF, 0);
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    bool passed = CU_get_number_of_tests_run() > 0 && CU_get_number_of_failures() == 0;
    CU_cleanup_registry();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
