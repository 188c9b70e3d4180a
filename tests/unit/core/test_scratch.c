// The threads' scratch memory.
#include <criterion/criterion.h>
#include <stdint.h>
#include <stdlib.h>

#include "core/scratch.h"

#ifdef SANITIZED
#include <sanitizer/asan_interface.h>
#endif

typedef struct {
    Scratch *scratch;
} Owner;

static Owner new_owner(void) {
    Error error;
    const Owner owner = {scratch_create(&error)};
    cr_assert_not_null(owner.scratch);
    return owner;
}

static uintptr_t address_of_next(const Owner *owner) {
    SCRATCH_ARRAY(owner, double, values, 3);
    return (uintptr_t)values;
}

Test(scratch, arrays_are_aligned_disjoint_and_reused_after_their_scope) {
    const Owner owner = new_owner();
    const uintptr_t first = address_of_next(&owner);
    {
        SCRATCH_ARRAY(&owner, char, outer, 65);
        const uintptr_t inner = address_of_next(&owner);
        cr_expect_eq((uintptr_t)outer, first);
        cr_expect(first % SCRATCH_ALIGNMENT == 0 && inner % SCRATCH_ALIGNMENT == 0);
        cr_expect_geq(inner, first + 65);
        cr_expect_eq(address_of_next(&owner), inner);
#ifdef SANITIZED
        cr_expect(__asan_address_is_poisoned(outer - 1) && __asan_address_is_poisoned(outer + 65));
        cr_expect_null(__asan_region_is_poisoned(outer, 65));
#endif
    }
    cr_expect_eq(owner.scratch->used, 0);
    free(owner.scratch);
}

static bool overflows(const Owner *owner, size_t first_bytes, size_t second_bytes) {
    if (setjmp(owner->scratch->on_overflow)) {
        return true;
    }
    SCRATCH_ARRAY(owner, char, first, first_bytes);
    SCRATCH_ARRAY(owner, char, second, second_bytes);
    second[second_bytes - 1] = first[0] = 1;
    return false;
}

Test(scratch, an_overflow_jumps_to_the_handler_and_returns_every_array) {
    const Owner owner = new_owner();
    cr_expect(overflows(&owner, SCRATCH_BYTES / 2, SCRATCH_BYTES / 2 + 1));
    cr_expect(overflows(&owner, 1, SIZE_MAX));
    cr_expect_not(overflows(&owner, SCRATCH_BYTES / 2, SCRATCH_BYTES / 2 - 16384));
    cr_expect_eq(owner.scratch->used, 0);
    free(owner.scratch);
}
