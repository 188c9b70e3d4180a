// Errors, the places that their messages name, and checked allocation.
#include <stdint.h>
#include <stdlib.h>

#include "checks.h"
#include "core/mesh/field.h"
#include "core/problem.h"

Test(error, context_goes_in_front_and_keeps_the_status) {
    Error error;
    cr_assert_not(REFUSE(&error, "nx is %d", -3) || FAIL_WITHIN(&error, "line %d", 7) ||
                  FAIL_WITHIN(&error, "a.ini"));
    cr_assert_str_eq(error.message, "a.ini: line 7: nx is -3");
    cr_assert_eq(error.status, 2);
    cr_assert_not(FAIL(&error, "disk full"));
    cr_assert_eq(error.status, 1);
}

Test(error, a_long_message_loses_its_end) {
    Error error;
    error_set(&error, STATUS_FAILED, "%3000d", 1);
    error_prefix(&error, "file");
    cr_assert_eq(strlen(error.message), sizeof error.message - 1);
    cr_assert_eq(strncmp(error.message, "file: ", 6), 0);
}

Test(error, the_first_noted_cell_is_the_one_described) {
    const Problem problem = {.grid = {2, {4, 4}, {0, 0}, {4, 8}}};
    double first = -INFINITY;
    note_cell(&problem, (int64_t[]){0, 3}, &first);
    note_cell(&problem, (int64_t[]){2, 1}, &first);
    note_cell(&problem, (int64_t[]){3, 1}, &first);
    const Phrase place = describe_noted_cell(&problem, first);
    cr_assert_str_eq(place.text, "cell (2, 1) at x = 2.5, y = 3");
}

Test(allocate, gives_zeroed_memory_that_is_aligned_for_vectors) {
    for (size_t count = 0; count < 200; count += 13) {
        Error error;
        unsigned char *memory = allocate(count, 3, &error);
        cr_assert(memory && (uintptr_t)memory % VECTOR_BYTES == 0);
        for (size_t i = 0; i < 3 * count; i++) {
            cr_assert_eq(memory[i], 0);
            memory[i] = 0xff; // for the next call to find, if it is not cleared
        }
        free(memory);
    }
}

Test(allocate, fails_if_the_size_overflows) {
    Error error;
    cr_assert_null(allocate(SIZE_MAX / 8 + 2, 8, &error));
    cr_assert_eq(error.status, STATUS_FAILED);
    assert_contains(error.message, "out of memory");
}
