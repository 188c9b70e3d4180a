// For tests that call the kernels and their parts directly.
#pragma once

#include <criterion/criterion.h>

#include "schemes/line.h"

// Each test is a process of its own. An overflow crashes it, unless it has set `on_overflow`.
static inline Scratch *test_scratch(void) {
    static Scratch scratch;
    return &scratch;
}
