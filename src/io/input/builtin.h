// The problems of inputs/, which the build embeds in the program.
#pragma once

typedef struct {
    const char *name, *text;
} Builtin;

// In alphabetical order, and ended by one without a name.
extern const Builtin builtins[];
