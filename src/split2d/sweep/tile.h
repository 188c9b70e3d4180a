// A tile's way through a step, and the memory that a thread needs for it.
#pragma once

#include "split2d/sweep/sweep.h"

enum { MAX_BUNDLES = (MAX_TILE_SIDE + 2 * MAX_HALO + LANES - 1) / LANES };

_Static_assert((int)MAX_TILE_SIDE <= (int)MAX_SEGMENT, "a tile's lines must fit a kernel");

// For each bundle of a sweep, the `along_shock` of its Line.
typedef Lanes ShockMarks[MAX_BUNDLES][LINE_CAPACITY];

typedef struct {
    Conserved cells[LINE_CAPACITY], updated[LINE_CAPACITY];
    union {
        // The first sweep's result, as the bundles of the second.
        Conserved turned[MAX_TILE_SIDE / LANES][LINE_CAPACITY];
        struct {
            Conserved slopes[LINE_CAPACITY], updated_slopes[LINE_CAPACITY];
        } row;
    };
    Layers layers;
    ShockMarks marks[2];
    Repairs repairs;
    // Last, so that the arrays in use lie together however few tracers a problem has.
    struct {
        Vector fractions[LINE_CAPACITY], turned[MAX_TILE_SIDE / LANES][LINE_CAPACITY];
    } tracers[IS_GAS ? MAX_TRACERS : 1];
} Workspace;

// Loads a bundle's cells, and its tracers into the workspace.
INLINE void load_from_fields(const Step *step, Bundle *bundle, Workspace *workspace) {
    load_bundle(bundle, step->from, step->halo, bundle->cells);
    for (int tracer = 0; tracer < tracers_of(step); tracer++) {
        bundle->fractions[tracer] = workspace->tracers[tracer].fractions;
        load_component(bundle, &step->from[FIELD_tracers], tracer, step->halo,
                       bundle->fractions[tracer]);
    }
}

// The lines that a tile's sweep along one axis covers.
typedef struct {
    Axis axis;
    Range lines;
    int64_t start; // their first cell
    Lanes (*marks)[LINE_CAPACITY];
} SweepLines;

// Marks the cells that have a strong shock on a face between two lines, for either axis.
void mark_shocks(const Step *step, const Tile *tile, const SweepLines sweeps[2])
    PER_BUILD(mark_shocks);

void advance_tile_1d(const Job *job, const Tile *tile, Workspace *workspace)
    PER_BUILD(advance_tile_1d);
void advance_tile_2d(const Job *job, const Tile *tile, Workspace *workspace)
    PER_BUILD(advance_tile_2d);

// benchmark.c
double repeat_kernel(const Step *step, const Worker *worker, int64_t repeats)
    PER_BUILD(repeat_kernel);
double repeat_operation(Operation operation, int64_t repeats) PER_BUILD(repeat_operation);

// trial.c
TryKernel try_kernel PER_BUILD(try_kernel);
