// From a command line to a solver that is ready for its first step.
#pragma once

#include "cli/arguments.h"
#include "core/exact/exact.h"
#include "core/initial/initial.h"
#include "io/input/builtin.h"
#include "io/input/input.h"
#include "split2d/time_step.h"

// Fails with the nearest name if there is no such problem.
bool find_builtin(const char *name, const Builtin **builtin, Error *error);
bool read_builtin(const Builtin *builtin, Input *input, Error *error);

// Reads the file or built-in problem that the command names, and applies its overrides.
bool read_named_input(const Arguments *arguments, Input *input, Error *error);
void warn_of_threads(const Arguments *arguments, Warnings *warnings);

bool check_memory(const Input *input, Error *error);
// Creates the solver, with room for the grid checked first.
bool create_solver(const Input *input, Execution execution, Solver *solver, Error *error);
// The same, filled with the initial data and started. It adds to the warnings.
bool start_solver(Input *input, Execution execution, Solver *solver, Error *error);
// The same again, with someone to follow the filling.
bool start_solver_overseen(Input *input, Execution execution, const SetupProgress *progress,
                           Solver *solver, Error *error);
