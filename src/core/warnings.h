// What a user should be told, gathered for the command line to print and the summary to keep.
#pragma once

#include "core/error.h"

// The places beyond the input's are a reserve, so that it cannot crowd out what the run finds.
enum { MAX_INPUT_WARNINGS = 32, MAX_WARNINGS = 64, WARNING_SIZE = 640 };

typedef struct {
    // Whether each is about this process alone, and not about the run.
    bool is_passing[MAX_WARNINGS];
    char texts[MAX_WARNINGS][WARNING_SIZE];
    int count, shown;
    bool may_use_reserve; // set once the input has had its say
} Warnings;

// One that is there already, or finds no room, is dropped.
PRINTF_LIKE(2) void warnings_add(Warnings *warnings, const char *format, ...);
PRINTF_LIKE(2) void warnings_add_passing(Warnings *warnings, const char *format, ...);
// Drops those that hold these words. None may have been shown yet.
void warnings_remove(Warnings *warnings, const char *words);
// Whether one of them holds these words.
bool warnings_have(const Warnings *warnings, const char *words);
