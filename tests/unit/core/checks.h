// Assertions that print what they found.
#pragma once

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#define assert_near(found, expected, tolerance)                                                    \
    do {                                                                                           \
        const double found_ = (found), expected_ = (expected);                                     \
        cr_assert(fabs(found_ - expected_) <= (tolerance), "%s is %.17g, not %.17g", #found,       \
                  found_, expected_);                                                              \
    } while (0)

#define assert_relative(found, expected, tolerance)                                                \
    assert_near(found, expected, fabs(expected_) * (tolerance))

#define assert_contains(text, words)                                                               \
    cr_assert(strstr(text, words), "\"%s\" lacks \"%s\"", text, words)

// The call must fail as bad input, and the message in its Error must contain the words.
#define assert_refused(call, error, words)                                                         \
    do {                                                                                           \
        cr_assert_not(call, "not refused: %s", words);                                             \
        cr_assert_eq((error).status, STATUS_BAD_INPUT);                                            \
        assert_contains((error).message, words);                                                   \
    } while (0)

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
