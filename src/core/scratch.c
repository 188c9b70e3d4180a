#include "core/scratch.h"

#include <stdlib.h>

// Under AddressSanitizer, poisoned gaps on either side of a block expose overruns.
#ifdef SANITIZED
#include <sanitizer/asan_interface.h>
enum { GAP = 2048 };
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes)
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes)
enum { GAP = 0 };
#endif

Scratch *scratch_create(Error *error) {
    Scratch *scratch = aligned_alloc(SCRATCH_ALIGNMENT, sizeof *scratch);
    if (!scratch) {
        error_set(error, STATUS_FAILED, "out of memory: %zu bytes for a thread", sizeof *scratch);
        return NULL;
    }
    scratch->used = 0;
    return scratch;
}

void *scratch_take(Scratch *scratch, size_t bytes) {
    const size_t padded = GAP + bytes + -bytes % SCRATCH_ALIGNMENT + GAP;
    if (bytes > SCRATCH_BYTES || padded > SCRATCH_BYTES - scratch->used) {
        scratch_release(&(ScratchBlock){scratch, scratch->memory + GAP});
        longjmp(scratch->on_overflow, 1);
    }
    char *start = scratch->memory + scratch->used + GAP;
    scratch->used += padded;
    ASAN_POISON_MEMORY_REGION(start - GAP, padded);
    ASAN_UNPOISON_MEMORY_REGION(start, bytes);
    return start;
}

void scratch_release(const ScratchBlock *block) {
    Scratch *scratch = block->scratch;
    const size_t kept = block->start - GAP - scratch->memory;
    ASAN_UNPOISON_MEMORY_REGION(scratch->memory + kept, scratch->used - kept);
    scratch->used = kept;
}
