// The commands. Each has a file of its own, and returns false with the exit status in `error`.
#pragma once

#include "cli/arguments.h"

typedef struct {
    const char *name, *usage, *help;
    int least_words, most_words; // after its name
    unsigned flags;              // those it takes besides --help and --version, as bits
    bool shares_work;            // among MPI ranks; otherwise it refuses to run on several
    bool (*run)(const Arguments *arguments, Error *error);
} Command;

bool command_run(const Arguments *arguments, Error *error);
bool command_resume(const Arguments *arguments, Error *error);
bool command_batch(const Arguments *arguments, Error *error);
bool command_check(const Arguments *arguments, Error *error);
bool command_list(const Arguments *arguments, Error *error);
bool command_show(const Arguments *arguments, Error *error);
bool command_converge(const Arguments *arguments, Error *error);
bool command_bench(const Arguments *arguments, Error *error);
bool command_verify(const Arguments *arguments, Error *error);

// check.c: the checks of a resolved input's data that need no grid in memory.
bool check_data(Input *input, Error *error);

// help.c
bool show_keys(const Arguments *arguments, Error *error);
// Of one command, or for NULL of the whole table, which is ended by one without a name.
void print_help(const Command *commands, const Command *command);
