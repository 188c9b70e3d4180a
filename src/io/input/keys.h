// Every key of the input language, declared once. Parsing, `machstem help keys` and the reference
// page all come from this table.
#pragma once

#include "io/input/input_data.h"

typedef enum {
    KEY_NUMBER,  // into a double
    KEY_INTEGER, // into an int64_t
    KEY_WORD,    // into an enum, as its index among the words
    KEY_SWITCH,  // into a bool
    KEY_TEXT,    // into a string
    KEY_FORMULA, // in the coordinates, into a Formula
    KEY_SPECIAL  // any other formula, a list or a name, which the code for its section reads
} KeyType;

enum {
    KEY_REQUIRED = 1,
    KEY_ABOVE_LOW = 2,      // the low bound itself is not allowed
    KEY_RESUMABLE = 4,      // may change on resume
    KEY_TWO_D = 8,          // has no effect in 1D
    KEY_OPTION = 16,        // only some schemes have it, each with its own default
    KEY_OR_NONE = 32,       // may be `none`: no limit
    KEY_OR_AUTO = 64,       // may be `auto`
    KEY_BESIDE_RIVAL = 128, // an override displaces its rival, but the two may be set together
    KEY_GAS = 256,          // has no effect on a scalar law
    KEY_OUTLINE = 512       // has no effect without an outline
};

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order is that of the table
typedef struct {
    const char *section, *name;
    KeyType type;
    size_t offset;        // in Input
    const char *fallback; // the default, as a user would write it
    const char *help;
    const char *words; // "one|two"
    double low, high;  // both zero for any number
    unsigned flags;
    const char *rival; // a key of the same section that cannot be set with this one
} Key;

typedef struct {
    const Key *first, *end;
} Keys;

Keys all_keys(void);
// Whether a name fits one of the table's, in which a final NAME stands for anything.
bool key_name_fits(const char *pattern, const char *name);
// All [state.NAME] sections are "state.NAME" here.
const Key *key_find(const char *section, const char *name);
// The section as the table names it, or NULL if there is no such section.
const char *key_section(const char *section);
// Why a key has no effect in this input, or NULL if it has one.
const char *key_reason_to_ignore(const Key *key, const Input *input);

// NULL, with the nearest name in the message, if there is no such scheme.
const Scheme *scheme_named(Catalog catalog, const char *name, const char *origin, Error *error);
