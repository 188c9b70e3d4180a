// The hooks of a physics module, each of which may be NULL. Its part in a sweep is no hook, because
// the order of the layers there is numerics: see run_layers in sweep/advance.c.
#pragma once

#include "split2d/check.h"

// A step's Courant number is (the fastest wave's rate + rate + acceleration·Δt)·factor·Δt.
typedef struct {
    double rate;         // of a process beside the waves, such as 2ν/Δx²
    double acceleration; // over the cell size
    double factor;
} StepLimit;

typedef struct {
    bool (*is_on)(const Problem *problem); // required; nothing else is called unless it holds
    size_t state_bytes;                    // of its state, which starts zeroed
    // What it allocates, where one component of a field takes `component_bytes`.
    double (*bytes)(const Problem *problem, double component_bytes);
    bool (*create)(const Physics *physics, Error *error); // before the fields are filled
    // After that, with the cells in their precision and their halo filled. Collective.
    bool (*start)(const Physics *physics, Warnings *warnings, Error *error);
    void (*free)(void *state); // whether or not those two have succeeded
    void (*limit_step)(const Physics *physics, StepLimit *limit); // the same on every rank
    bool (*may_skip)(const Step *step); // whether the sweeps may pass over uniform cells
    // A pass over the step's `to` fields, before they are checked. It adds to this rank's report,
    // which may have failed already. Collective.
    void (*after_sweeps)(const Step *step, Report *report);
    void (*accept)(const Physics *physics); // those fields are now the solution. Collective.
    void (*add_to_sums)(const Physics *physics, RowVolumes volumes, int64_t row, RowSums *sums);
    void (*check)(const Check *check);
} Module;

// The rows of modules.def.
extern const Module *const modules[MODULE_COUNT];

// Runs the statement after it for the index of each module that is on and has that hook.
// NOLINTBEGIN(bugprone-macro-parentheses, readability-braces-around-statements)
#define FOR_EACH_MODULE(id, problem, hook)                                                         \
    for (ModuleId id = 0; id < MODULE_COUNT; id++)                                                 \
        if (modules[id]->hook && modules[id]->is_on(problem))
// NOLINTEND(bugprone-macro-parentheses, readability-braces-around-statements)
