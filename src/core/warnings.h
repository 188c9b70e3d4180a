// What a user should be told, gathered for the command line to print and the summary to keep.
#pragma once

#include "core/error.h"

enum { MAX_WARNINGS = 32, WARNING_SIZE = 640 };

typedef struct {
    // Whether each is about this process alone, and not about the run.
    bool is_passing[MAX_WARNINGS];
    char texts[MAX_WARNINGS][WARNING_SIZE];
    int count, shown;
} Warnings;

// One that is there already, or finds no room, is dropped.
PRINTF_LIKE(2) void warnings_add(Warnings *warnings, const char *format, ...);
// Whether one of them holds these words.
bool warnings_have(const Warnings *warnings, const char *words);
