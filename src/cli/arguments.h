// The command line.
#pragma once

#include "io/output/folder.h"
#include "run/setup.h"

typedef enum {
    FLAG_OUTPUT,
    FLAG_FORCE,
    FLAG_THREADS,
    FLAG_SIMD,
    FLAG_NO_SKIP,
    FLAG_WALL_TIME,
    FLAG_VARY,
    FLAG_CASES,
    FLAG_JOBS,
    FLAG_CELLS,
    FLAG_SCHEMES,
    FLAG_PARTS,
    FLAG_REPEATS,
    FLAG_BASELINE,
    FLAG_FAIL_BELOW,
    FLAG_QUIET,
    FLAG_JSON,
    FLAG_HELP,
    FLAG_VERSION,
    FLAG_COUNT
} Flag;

typedef struct {
    const char *name;
    const char *value; // what its value is called, if it takes one
    const char *help;
} FlagInfo;

extern const FlagInfo flag_info[FLAG_COUNT];

enum { MAX_VARIED = 64 };

typedef struct {
    const char *flags[FLAG_COUNT];  // the value, "" for a flag that has none, NULL if not given
    const char *varied[MAX_VARIED]; // the value of each --vary
    int varied_count;
    char **words; // the command and what follows it
    int word_count;
    Execution execution;
    double wall_seconds; // infinite without --wall-time
    double start;        // of the program, on the clock of seconds_now
} Arguments;

bool arguments_parse(int argc, char **argv, Arguments *arguments, Error *error);

// The input that the command names, with its overrides.
static inline bool read_command_input(const Arguments *arguments, Input *input, Error *error) {
    return read_named_input(arguments->words[1], arguments->words + 2, arguments->word_count - 2,
                            input, error);
}

// That of -o, or else out/NAME and the `ending`. NAME is the input's, without its folder and
// extension.
Path output_folder(const Arguments *arguments, const char *ending);

// A whole number from `low` to `high`, as the value of a flag.
bool parse_count(Flag flag, const char *text, int64_t low, int64_t high, int64_t *count,
                 Error *error);

enum { MAX_LIST_ITEMS = 64 };

typedef struct {
    char items[MAX_LIST_ITEMS][32];
    int count;
} List;

// A flag's value, or else `fallback`, split at commas.
bool parse_list(const Arguments *arguments, Flag flag, const char *fallback, List *list,
                Error *error);
typedef struct {
    const Scheme *items[MAX_LIST_ITEMS];
    int count;
} SchemeList;

// The same for --schemes, where "all" stands for every scheme.
bool parse_schemes(const Arguments *arguments, const char *fallback, SchemeList *list,
                   Error *error);

// Reads and resolves a command's input, with `scheme` in place of its own unless that is NULL.
typedef bool ReadWithScheme(const Arguments *arguments, const Scheme *scheme, Input *input,
                            Error *error);
// The last step of such a function.
bool resolve_with_scheme(Input *input, const Scheme *scheme, Error *error);
// Those of --schemes; else the input's own, if the command names it or `fallback` is NULL; else
// `fallback`. From "all" it leaves out the schemes that lack an option that is given.
bool select_schemes(const Arguments *arguments, const char *fallback, ReadWithScheme *read,
                    SchemeList *list, Error *error);
