// Work for the benchmark to time: a kernel alone, and the most arithmetic that this build can do.
#include "split2d/sweep/tile.h"

// Enough independent chains to fill every pipeline, and few enough to stay in registers.
enum { CHAINS = sizeof(Vector) == 64 ? 24 : 14 };

static bool is_fluid(const Bundle *bundle, int halo) {
    Mask fluid = mask_from_lanes(ALL_LANES);
    for (int j = FIRST - halo; j < FIRST + bundle->length + halo; j++) {
        fluid &= is_number(bundle->cells[j].q[0]);
    }
    return all(fluid);
}

// Loads rows that have no solid, from the middle of the grid or else the next such rows above it.
static bool load_sample(const Step *step, Bundle *bundle) {
    const int64_t *cells = step->problem->grid.cells;
    bundle->length = (int)index_min(MAX_SEGMENT, cells[AXIS_X] - 2 * (int64_t)step->halo);
    bundle->start = (cells[AXIS_X] - bundle->length) / 2;
    for (int64_t i = 0; bundle->length > 0 && i < cells[AXIS_Y]; i++) {
        bundle->line = (cells[AXIS_Y] / 2 + i) % cells[AXIS_Y];
        bundle->lanes = (int)index_min(LANES, cells[AXIS_Y] - bundle->line);
        load_bundle(bundle, step->from, step->halo, bundle->cells);
        if (is_fluid(bundle, step->halo)) {
            return true;
        }
    }
    return false;
}

double repeat_kernel(const Step *step, const Worker *worker, int64_t repeats) {
    Workspace *workspace = worker->workspace;
    Bundle bundle = {.axis = AXIS_X,
                     .cells = workspace->cells,
                     .updated = workspace->updated,
                     .along_shock =
                         memset(workspace->marks[AXIS_X][0], 0, sizeof workspace->marks[AXIS_X][0]),
                     .repairs = &workspace->repairs};
    if (!load_sample(step, &bundle)) {
        return NAN;
    }
    const Job job = {.step = step, .scratch = worker->scratch};
    const Line line = line_of(&job, &bundle, bundle_span(&bundle));
    if (setjmp(worker->scratch->on_overflow)) {
        return 0; // the timed steps report the failure
    }
    for (int64_t i = 0; i < repeats; i++) {
        kernel_of(step->problem->scheme)(&line);
    }
    workspace->repairs = (Repairs){0};
    return (double)repeats * bundle.length * LANES;
}

INLINE Vector apply(Operation operation, int chain, Vector value, Vector operand) {
    if (operation == OPERATION_SIMPLE) {
        return chain % 2 ? value * operand : value + operand;
    }
    return operation == OPERATION_DIVIDE ? operand / value : root(value) + operand;
}

INLINE double run_chains(Operation operation, int64_t repeats) {
    // Volatile, so that the compiler can neither work the result out nor drop it.
    volatile Real seed = 1 + BY_PRECISION(1e-13, 0);
    const Vector operand = splat(seed);
    Vector values[CHAINS];
    for (int chain = 0; chain < CHAINS; chain++) {
        values[chain] = operand * (Real)(chain + 1.7);
    }
    for (int64_t i = 0; i < repeats; i++) {
#pragma GCC unroll CHAINS
        for (int chain = 0; chain < CHAINS; chain++) {
            values[chain] = apply(operation, chain, values[chain], operand);
        }
    }
    for (int chain = 0; chain < CHAINS; chain++) {
        seed = largest_lane(values[chain], ALL_LANES, seed);
    }
    return (double)repeats * CHAINS * LANES;
}

double repeat_operation(Operation operation, int64_t repeats) {
    return operation == OPERATION_SIMPLE   ? run_chains(OPERATION_SIMPLE, repeats)
           : operation == OPERATION_DIVIDE ? run_chains(OPERATION_DIVIDE, repeats)
                                           : run_chains(OPERATION_ROOT, repeats);
}
