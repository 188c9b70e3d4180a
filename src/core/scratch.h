// One thread's temporary arrays, which are too large for its stack. They are taken and returned in
// stack order, so successive calls reuse the same memory while it is in cache.
#pragma once

#include <setjmp.h>

#include "core/error.h"

// The deepest sweep takes 0.8 MiB. Pages beyond those in use are never touched.
enum { SCRATCH_BYTES = 2 << 20, SCRATCH_ALIGNMENT = 64 };

typedef struct {
    // Set by whoever starts the work. If an array does not fit, all arrays are returned and
    // control jumps here, so the code between must hold no other resource.
    jmp_buf on_overflow;
    size_t used;
    _Alignas(SCRATCH_ALIGNMENT) char memory[SCRATCH_BYTES];
} Scratch;

typedef struct {
    Scratch *scratch;
    char *start;
} ScratchBlock;

// The caller frees it.
Scratch *scratch_create(Error *error);

// Neither may be inlined: the compiler must see each block as a new object, which ends at its
// release. Releasing a block also releases all later ones.
__attribute__((noinline, malloc, returns_nonnull, assume_aligned(SCRATCH_ALIGNMENT))) void *
scratch_take(Scratch *scratch, size_t bytes);
__attribute__((noinline)) void scratch_release(const ScratchBlock *block);

// Declares `name`, a pointer to `count` uninitialised elements that last until the end of the
// scope. `owner` points to any struct that has a member `scratch`.
// NOLINTBEGIN(bugprone-macro-parentheses): `Type` and `name` cannot have them
#define SCRATCH_ARRAY(owner, Type, name, count)                                                    \
    __auto_type name = (Type *)scratch_take((owner)->scratch, (size_t)(count) * sizeof(Type));     \
    __attribute__((cleanup(scratch_release), unused))                                              \
    const ScratchBlock name##_block = {(owner)->scratch, (char *)(name)}
// NOLINTEND(bugprone-macro-parentheses)
