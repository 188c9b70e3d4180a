// Advances a problem in time. With several ranks, every function here is collective.
#pragma once

#include "core/mesh/ranks.h"
#include "core/solution.h"
#include "core/warnings.h"
#include "schemes/catalog.h"
#include "split2d/dispatch.h"
#include "split2d/parallel/tiling.h"
#include "split2d/walls/damping.h"

// How to compute. No result depends on it.
typedef struct {
    int threads;
    SimdLevel simd;
    bool skip;      // pass over what a sweep cannot change
    bool rehearses; // one thread does the work, cut up as for all of them, and times each share
} Execution;

typedef struct {
    const Problem *problem;
    Execution execution;
    Solution solution;
    double cell_sweeps, computed_sweeps; // since its creation: one for each cell in each sweep

    Warnings warnings; // of its start, for solver_watch to pass on

    // The rest is private to split2d.
    int halo;
    const Engine *engine, *double_engine;
    Field spare[FIELD_COUNT]; // where a step writes; after it, the state before it
    Areas areas;
    Gravity gravity;
    WallDamping damping;
    bool used_nonconservative_gravity; // as in a Report, in any step
    Boundaries boundaries;
    Tiling tiling;
    WorkQueue *queue;
    Worker *workers;
    RowSums *row_sums;
    double rate; // the largest signal speed over the cell size, in any rank's cells
} Solver;

// The memory that one rank's solver needs for its fields.
double solver_bytes(const Problem *problem);

// The caller then fills `solution`, in double precision, and calls solver_start.
// Call solver_free whether or not this succeeds.
bool solver_create(Solver *solver, const Problem *problem, Execution execution, Error *error);
// Checks the boundaries, and a fixed time step, against the data.
bool solver_start(Solver *solver, Error *error);
void solver_free(Solver *solver);

// One step, which does not pass `target` and lands on it exactly when it gets there.
// After a failure the solution is that of the last good step.
bool solver_step(Solver *solver, double target, Error *error);

// Totals and extremes of the solution, and the residual of the step just taken.
Diagnostics solver_diagnostics(const Solver *solver);
// Takes the place of that after every step of a problem that stops at a steady state.
Diagnostics solver_watch_residual(Solver *solver);

// watch.c: warns of what no repair can mend. Call it after every step, and once more at the end.
typedef enum { LOOK_AFTER_STEP, LOOK_AT_END, LOOK_WHEN_STEADY } Look;
void solver_watch(Solver *solver, Look look, Warnings *warnings);

// For the rest of split2d, and for the benchmark.
bool solver_finish_fields(Solver *solver, Error *error);
void solver_fill_halos(const Solver *solver, HaloExchange *exchange);
Step solver_attempt(const Solver *solver, double dt);
Report solver_sweep(Solver *solver, const Step *step);
double solver_measure_rate(const Solver *solver);
// walls.c: once the cells' margins are filled, and after each step that has cut cells.
bool solver_find_walls(Solver *solver, Error *error);
void solver_finish_walls(const Solver *solver, double dt);
