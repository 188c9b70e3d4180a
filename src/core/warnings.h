// The warnings that a run gathers, for its caller to show and its summary to keep.
#pragma once

#include "core/error.h"

// In place of keys: the warning is about this process alone, and no checkpoint keeps it.
#define ANY_RESUME NULL

typedef enum {
#define ROW(identifier, ...) WARNING_##identifier,
#include "core/warnings.def"
    WARNING_KINDS
} WarningId;

// These are constants of their own so that the compiler checks each call's arguments.
#define ROW(identifier, keys, bit, text) static const char warning_text_##identifier[] = text;
#include "core/warnings.def"

typedef struct {
    const char *identifier, *keys;
    int bit;
} WarningKind;

extern const WarningKind warning_kinds[WARNING_KINDS];

// The places beyond the input's are a reserve, so that it cannot crowd out what the run finds.
enum { MAX_INPUT_WARNINGS = 32, MAX_WARNINGS = 64, WARNING_SIZE = 640 };

typedef struct {
    WarningId id;
    char text[WARNING_SIZE];
} Warning;

typedef struct {
    Warning items[MAX_WARNINGS];
    int count, shown;
    bool may_use_reserve; // set once the input has been checked
} Warnings;

// An exact repeat, or one that finds no room, is dropped.
PRINTF_LIKE(3) void warnings_add(Warnings *warnings, WarningId id, const char *format, ...);
#define WARN(warnings, identifier, ...)                                                            \
    warnings_add(warnings, WARNING_##identifier, warning_text_##identifier, ##__VA_ARGS__)

bool warnings_have(const Warnings *warnings, WarningId id);
// Replaces those of one kind by the ones in `from`, if any. None may have been shown yet.
void warnings_replace(Warnings *warnings, WarningId id, const Warnings *from);
