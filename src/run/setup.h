// From an input's name to a solver that is ready for its first step.
#pragma once

#include "core/exact/exact.h"
#include "core/initial/initial.h"
#include "io/input/builtin.h"
#include "io/input/input.h"
#include "split2d/time_step.h"

// Fails with the nearest name if there is no such problem.
bool find_builtin(const char *name, const Builtin **builtin, Error *error);
bool read_builtin(const Builtin *builtin, Input *input, Error *error);

// Reads a file or a built-in problem, and applies overrides such as "grid.nx=400".
bool read_named_input(const char *name, char *const *overrides, int count, Input *input,
                      Error *error);
// The default, unless the grid has no work for a second thread: counting the cores takes a while.
int default_threads_for(const Problem *problem);
void warn_of_threads(int threads, Warnings *warnings);
bool check_memory(const Input *input, Error *error);

// Creates the solver, with room for the grid checked first.
bool create_solver(const Input *input, Execution execution, Solver *solver, Error *error);
// The same, filled with the initial data and started. It adds to the warnings. `progress` may be
// NULL.
bool start_solver(Input *input, Execution execution, const SetupProgress *progress, Solver *solver,
                  Error *error);
