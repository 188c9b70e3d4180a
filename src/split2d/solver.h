// A problem's solution with all that its steps need. With several ranks, every function here is
// collective.
#pragma once

#include "core/mesh/ranks.h"
#include "core/solution.h"
#include "core/warnings.h"
#include "schemes/catalog.h"
#include "split2d/boundary/boundaries.h"
#include "split2d/dispatch.h"
#include "split2d/parallel/tiling.h"

// How to compute. No result depends on it.
typedef struct {
    int threads;
    SimdLevel simd;
    bool skip;          // pass over what a sweep cannot change
    double cache_bytes; // what a step may count on keeping in cache; zero to ask the system
} Execution;

typedef struct {
    const Problem *problem;
    Execution execution;
    Solution solution;
    double cell_sweeps, computed_sweeps; // since its creation: one for each cell in each sweep

    // The rest is for split2d. Callers only drive the queue, and report or time the tiling.
    const Engine *engine, *double_engine;
    Field spare[FIELD_COUNT]; // where a step writes; after it, the state before it
    Physics physics;
    Boundaries boundaries;
    Tiling tiling;
    WorkQueue *queue;
    Worker *workers;
    RowSums *row_sums;
    double active_cells; // those of this rank that the last step computed; at first, all
    double rate;         // the largest signal speed over the cell size, in any rank's cells
} Solver;

// The memory that one rank's solver needs for its fields.
double solver_bytes(const Problem *problem);

// The caller then fills `solution`, in double precision, and calls solver_start of time_step.h.
// The solver must stay where it was made. Call solver_free whether or not this succeeds.
bool solver_create(Solver *solver, const Problem *problem, Execution execution, Error *error);
void solver_free(Solver *solver);

// For the rest of split2d, and for the benchmark.
// The part of the set-up that depends on the data.
bool solver_prepare(Solver *solver, Warnings *warnings, Error *error);
// The sweeps alone, and with the modules' passes after them.
Report solver_sweep_tiles(Solver *solver, const Step *step);
Report solver_sweep(Solver *solver, const Step *step);
double solver_measure_rate(const Solver *solver);
