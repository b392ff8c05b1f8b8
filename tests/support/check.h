/* CUnit with assertions that show their values. A test program defines `tests`, ended by
 * CU_TEST_INFO_NULL. With an argument, it runs the tests whose names contain it. */
#ifndef LSS_TESTS_CHECK_H
#define LSS_TESTS_CHECK_H

#include <lss/status.h>

#include <CUnit/CUnit.h>
#include <stdbool.h>

extern CU_TestInfo tests[];

// clang-format off
#define TEST(function) {#function, function}
// clang-format on

void check_near(double got, double want, double tolerance, const char *what, const char *file,
                unsigned line);
void check_contains(const char *text, const char *part, const char *file, unsigned line);
_Noreturn void check_stop(const char *why, const char *file, unsigned line);

#define CHECK(condition) CU_ASSERT(condition)

/** |got - want| <= tolerance. A NaN fails. */
#define CHECK_NEAR(got, want, tolerance) check_near(got, want, tolerance, #got, __FILE__, __LINE__)
#define CHECK_CONTAINS(text, part) check_contains(text, part, __FILE__, __LINE__)

/* These end the test if they fail. */
#define REQUIRE(condition) ((condition) ? (void)0 : check_stop(#condition, __FILE__, __LINE__))
#define REQUIRE_OK(call, err)                                                                      \
    ((call) == LSS_OK ? (void)0 : check_stop((err).message, __FILE__, __LINE__))

#endif
