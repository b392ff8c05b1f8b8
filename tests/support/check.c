#include "tests/support/check.h"

#include "core/base/host.h"

#include <CUnit/Basic.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void check_near(double got, double want, double tolerance, const char *what, const char *file,
                unsigned line)
{
    char message[400] = "";
    const bool holds = got == want || fabs(got - want) <= tolerance;
    if (!holds)
        (void)snprintf(message, sizeof message, "%s is %.17g, not %.17g within %g", what, got, want,
                       tolerance);
    CU_assertImplementation(holds, line, message, file, "", CU_FALSE);
}

void check_contains(const char *text, const char *part, const char *file, unsigned line)
{
    char message[2000];
    (void)snprintf(message, sizeof message, "\"%s\" is not in \"%s\"", part, text ? text : "");
    CU_assertImplementation(text && strstr(text, part), line, message, file, "", CU_FALSE);
}

void check_stop(const char *why, const char *file, unsigned line)
{
    CU_assertImplementation(CU_FALSE, line, why, file, "", CU_TRUE);
    abort();
}

int main(int argc, char **argv)
{
    if (CU_initialize_registry() != CUE_SUCCESS)
        return EXIT_FAILURE;
    CU_pSuite suite = CU_add_suite(argv[0], NULL, NULL);
    for (const CU_TestInfo *test = tests; test->pName; test++)
        if (argc < 2 || strstr(test->pName, argv[1]))
            CU_add_test(suite, test->pName, test->pTestFunc);
    lss_host_enter();
    CU_basic_run_tests();
    lss_host_leave();
    const bool passed = CU_get_number_of_tests_run() > 0 && CU_get_number_of_failures() == 0;
    CU_cleanup_registry();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
