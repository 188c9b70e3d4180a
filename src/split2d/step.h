// What the stepping code, built once, shares with the sweeps, built per instruction set and law.
#pragma once

#include "core/scratch.h"
#include "core/solution.h"
#include "split2d/kernel_trial.h"
#include "split2d/tile_region.h"

typedef enum {
#define MODULE(name) MODULE_##name,
#include "split2d/modules.def"
    MODULE_COUNT
} ModuleId;

// What the physics modules work on.
typedef struct {
    const Problem *problem;
    Solution *solution;
    struct WorkQueue *queue;
    void *states[MODULE_COUNT];  // NULL for a module that is off
    double events[MODULE_COUNT]; // the sum of those in all accepted Reports
} Physics;

// For each line that ends on a boundary, whether its ghost cells have changed since the last step.
typedef struct {
    Range lines;
    bool *flags;
} ChangedLines;

// One attempt at a time step. It reads `from` and writes `to`, so it can be thrown away.
typedef struct {
    const Problem *problem;
    const Physics *physics;
    const struct Boundaries *boundaries;
    ChangedLines changed[SIDE_COUNT];
    const Field *from, *to; // the cells, and after them the other fields, by FieldId
    int halo;
    int sweeps;
    Axis first_axis;
    double time, dt;
    SchemeOptions options; // as the scheme wants them for this step
    SchemeNeeds needs;
    int attempt; // from 1
    bool skip;
    bool streams;          // the new cells go straight to memory, since the cache cannot keep them
    bool positivity_retry; // an earlier attempt failed
    // A rate is a signal speed over the cell size. Rates below these need not be reported.
    double midway_floor, final_floor;
} Step;

typedef struct {
    double midway_rate; // the largest that a sweep started from
    double final_rate;  // the largest in the result, along either axis
    int64_t fallback_faces, computed_sweeps;
    TileRegion computed;       // holds every cell that a sweep did not skip
    bool events[MODULE_COUNT]; // each module may note one, for its `check` to warn of
    bool failed;
    const char *cause;      // of the failure, or NULL for a loss of positivity
    int64_t failed_cell[2]; // may lie in a halo
} Report;

typedef struct {
    Box box;
    bool has_solid;           // or a cell of the walls' band, within the halo
    const TileRegion *active; // unless NULL, the only cells that can change
} Tile;

// One thread's tools.
typedef struct {
    void *workspace;
    Scratch *scratch;
} Worker;

// The mean areas of a row's cells: those in `along`, or if that is NULL, `all`.
typedef struct {
    const double *along;
    double all;
} RowVolumes;

// Over the fluid cells of some row. A scalar law has the least u and -u for the two extremes.
typedef struct {
    double totals[MAX_COMPONENTS], changes[MAX_COMPONENTS];
    double sizes[MAX_COMPONENTS]; // like the changes, not weighted by volume
    double least[2];
    double tracers[MAX_TRACERS];
} RowSums;

typedef enum { OPERATION_SIMPLE, OPERATION_DIVIDE, OPERATION_ROOT, OPERATION_COUNT } Operation;

typedef struct {
    size_t workspace_bytes;
    void (*advance_tile)(const Step *step, const Tile *tile, const Worker *worker, Report *report);
    // The largest rate in some cells of a row.
    double (*row_rate)(const Problem *problem, const Field *field, int64_t row, Range columns);
    // In the builds for double precision, for either. Changes are measured from `before`. On each
    // side of the `disturbed` columns the row is uniform, and has not changed.
    RowSums (*row_sums)(const Problem *problem, const Field *field, const Field *before,
                        RowVolumes volumes, int64_t row, Range disturbed);
    // For the benchmark. Each returns how many cells it swept, or values it operated on. The first
    // returns NaN if the grid has no line of fluid for it.
    double (*repeat_kernel)(const Step *step, const Worker *worker, int64_t repeats);
    double (*repeat_operation)(Operation operation, int64_t repeats);
    TryKernel *try_kernel;
} Engine;
