// A bundle is LANES line segments on their way through one sweep. In 2D they are neighbouring rows
// or columns; in 1D they are successive segments of the one row.
//
// Everything in this folder is compiled once per instruction set and law, like the kernels.
#pragma once

#include "schemes/line.h"
#include "split2d/step.h"

// The index of a bundle's first cell in its arrays.
enum { FIRST = LINE_HALO };

typedef struct {
    Axis axis;
    int64_t line, start; // lane 0's row or column, and its first cell along that
    int length;
    bool one_row;   // lane l starts l·length further on, instead of lying on line + l
    int lanes;      // how many are in use
    unsigned owned; // the lanes that count for this tile, not for a neighbour's
    bool has_solid; // perhaps
    Conserved *cells, *updated;
    Lanes *along_shock;
    Conserved *slopes, *updated_slopes; // as in Line
    Vector *fractions[MAX_TRACERS];     // of the tracers, which are updated in place
    Repairs *repairs;
    Ahead ahead[2];      // as in Line
    Ahead tracers_ahead; // the tracers' memory: to be read in a first sweep, and written in a last
    Ahead potential_ahead; // that of a varying gravity
} Bundle;

// What the layers round a kernel keep while it runs.
typedef struct {
    NetFlux net_flux;
    Conserved half_advanced[LINE_CAPACITY];
    Vector mean_area[LINE_CAPACITY], area_change[LINE_CAPACITY];
    Vector potential_drop[LINE_CAPACITY]; // as in Gravity
    Vector first_work[LINE_CAPACITY];     // that gravity did before the kernel
    Lanes cut[LINE_CAPACITY];             // the lanes in which a solid cell is really a cut cell
    Lanes wall_faces[LINE_CAPACITY]; // under gravity, those in which each face is a wall boundary
    // The lanes in which each face lies on the seam of the walls' band, and its number there.
    Lanes on_seam[LINE_CAPACITY];
    int seam_faces[LINE_CAPACITY][LANES];
    bool seam_alone; // no other face's net flux is needed
    Vector face_fractions[IS_GAS ? MAX_TRACERS : 1][LINE_CAPACITY]; // in a bundle that has a solid
} Layers;

// The area of a cell's face on the high side (+1) or the low (-1), over its volume. `areas` is NULL
// where they do not vary.
INLINE Vector face_weight(const Layers *areas, int j, int side) {
    return areas ? areas->mean_area[j] + (Real)(0.5 * side) * areas->area_change[j] : splat(1);
}

// What the functions of a sweep work with.
typedef struct {
    const Step *step;
    Report *report;
    Layers *layers;
    Scratch *scratch;
} Job;

// A boundary as some of a bundle's lanes meet it.
typedef struct {
    Side side;
    unsigned lanes;
    int edge;    // the index of the last interior cell
    int outward; // +1 or -1
    int depth;   // of the ghost cells that the bundle's stencil reaches
} End;

INLINE Span bundle_span(const Bundle *bundle) {
    return (Span){FIRST, FIRST + bundle->length};
}

// The least span that holds both. An empty one holds nothing.
INLINE Span span_join(Span a, Span b) {
    const Range joined = range_join((Range){a.first, a.end}, (Range){b.first, b.end});
    return (Span){(int)joined.first, (int)joined.end};
}

INLINE Span span_clip(Span span, Span bounds) {
    return (Span){(int)index_max(span.first, bounds.first), at_most(span.end, bounds.end)};
}

INLINE unsigned lanes_below(int64_t count) {
    return count <= 0 ? 0 : count >= LANES ? ALL_LANES : (1U << count) - 1;
}

// Fails the step at the cell in place `j` of a lane.
static inline void fail_in_bundle(const Job *job, const Bundle *bundle, int j, int64_t lane) {
    int64_t *cell = job->report->failed_cell;
    cell[bundle->axis] = bundle->start + j - FIRST + (bundle->one_row ? lane * bundle->length : 0);
    cell[axis_across(bundle->axis)] = bundle->line + (bundle->one_row ? 0 : lane);
    job->report->failed = true;
}

INLINE bool sweep_has_gravity(const Step *step, Axis axis) {
    return IS_GAS && has_gravity_along(step->problem, axis);
}

INLINE int tracers_of(const Step *step) {
    return IS_GAS ? step->problem->tracer_count : 0;
}

// A row of a field in this build's precision.
INLINE Real *real_row(const Field *field, int64_t row, int component) {
    return BY_PRECISION(field_row, field_single_row)(field, row, component);
}

// λ = Δt/Δx, in the fields' units.
INLINE Real lambda_along(const Step *step, Axis axis) {
    return step->dt / grid_spacing(&step->problem->grid, axis) * step->from->units.speed;
}

INLINE Law law_along(const Problem *problem, Axis axis) {
    const bool advection = problem->equations == EQUATIONS_ADVECTION;
    return (Law){problem->eos.gamma, advection ? problem->speed[axis] : 0, advection ? 0 : 1};
}

// LANES cells of a row. Those from `end` on come as solid.
INLINE Conserved load_cells(const Field *field, int64_t column, int64_t end, int64_t row) {
    Conserved u;
    for (int k = 0; k < COMPONENTS; k++) {
        u.q[k] = load(real_row(field, row, k) + column);
    }
    if (column + LANES > end) {
        u = choose_state(mask_from_lanes(lanes_below(end - column)), u, uniform_state(NAN));
    }
    return u;
}

// A slope's image in a wall.
INLINE Conserved mirror_slope(Conserved slope) {
    return subtract(uniform_state(0), mirror(slope));
}

// transfer.c: between fields and bundles. Loading brings `halo` cells more on either side.
void load_bundle(const Bundle *bundle, const Field *field, int halo, Conserved *cells)
    PER_BUILD(load_bundle);
// The memory of the bundle that lies `bundles` further on, or of this one. The tile has
// `lanes_left` lines from this one on.
Ahead bundle_memory(const Bundle *bundle, const Field *field, int bundles, int64_t lanes_left)
    PER_BUILD(bundle_memory);
// One component of a field whose one row runs along the bundle's axis.
void load_profile(const Bundle *bundle, const Field *field, int component, int halo, Vector *values)
    PER_BUILD(load_profile);
// One component of any field that is shaped like the cells'.
void load_component(const Bundle *bundle, const Field *field, int component, int halo,
                    Vector *values) PER_BUILD(load_component);
void store_bundle(const Bundle *bundle, const Conserved *cells, const Field *field)
    PER_BUILD(store_bundle);
// Streams the cells of y bundles that lie LINE_CAPACITY apart to a box of a field, row by row.
// Memory takes runs of a few cache lines far better than single ones.
enum { STREAMED_COLUMNS = 4 * LINE_VALUES };
void stream_columns(const Conserved *bundles, const Field *field, Box box)
    PER_BUILD(stream_columns);
// The tracers' mass fractions, to the fields or to the second sweep.
void store_tracers(const Step *step, const Bundle *bundle) PER_BUILD(store_tracers);
void turn_tracers(const Bundle *bundle, int tracer, Vector (*across)[LINE_CAPACITY], int position)
    PER_BUILD(turn_tracers);
