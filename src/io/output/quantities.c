#include "io/output/quantities.h"

#include <float.h>
#include <string.h>

#include "core/mesh/parallel_loop.h"

enum { STRIP_CELLS = 256 };

// A part of a row that stays in the first cache, with an array for each variable so that loops
// over it vectorise.
typedef struct {
    int64_t row;
    Range columns;
    double q[MAX_COMPONENTS][STRIP_CELLS];
    double vectors[3 * STRIP_CELLS]; // the velocities, as a plane stores them
} Strip;

static int64_t strips_across(Range columns) {
    return divide_up(range_length(columns), STRIP_CELLS);
}

static void place_strip(Strip *strip, Box block, int64_t index) {
    const int64_t across = strips_across(block.columns);
    const int64_t first = block.columns.first + index % across * STRIP_CELLS;
    strip->row = block.rows.first + index / across;
    strip->columns = range_clip((Range){first, first + STRIP_CELLS}, block.columns);
}

static void make_primitive(Strip *strip, Eos eos) {
    double(*q)[STRIP_CELLS] = strip->q;
    const int64_t count = range_length(strip->columns);
    for (int64_t i = 0; i < count; i++) {
        const Gas gas = gas_from_state((State){{q[0][i], q[1][i], q[2][i], q[3][i]}}, eos);
        q[MOMENTUM_X][i] = gas.velocity_x;
        q[MOMENTUM_Y][i] = gas.velocity_y;
        q[ENERGY][i] = gas.pressure;
    }
}

static void cover_solids(const Quantities *quantities, Strip *strip) {
    double density[STRIP_CELLS];
    field_read_row(quantities->cells, strip->row, DENSITY, strip->columns, density);
    for (int64_t i = 0; i < range_length(strip->columns); i++) {
        for (int k = 0; isnan(density[i]) && k < MAX_COMPONENTS; k++) {
            strip->q[k][i] = quantities->in_solids.q[k];
        }
    }
}

// Below FLT_MIN a float loses its digits. That matters only in what cannot be zero.
static int find_misfits(const double *values, int64_t count, bool is_positive) {
    int large = 0, small = 0;
    for (int64_t i = 0; i < count; i++) {
        const float size = fabsf((float)values[i]);
        large |= size > FLT_MAX;
        small |= size < FLT_MIN;
    }
    for (int64_t i = 0; small && is_positive && i < count; i++) {
        if (values[i] != 0 && fabs(values[i]) < FLT_MIN) {
            return MISFIT_SMALL;
        }
    }
    return large ? MISFIT_LARGE : 0;
}

static void store_values(const double *values, int64_t count, Precision precision, void *buffer,
                         int64_t place) {
    if (precision == PRECISION_DOUBLE) {
        memcpy((double *)buffer + place, values, count * sizeof(double));
        return;
    }
    for (int64_t i = 0; i < count; i++) {
        ((float *)buffer)[place + i] = (float)values[i];
    }
}

// Returns the misfits. An exact solution may fade into a vacuum, so it is never too small.
static int store_strip(const Quantities *quantities, Strip *strip, bool is_exact) {
    const Problem *problem = quantities->problem;
    const int64_t count = range_length(strip->columns);
    const int64_t place = box_index(quantities->block, strip->columns.first, strip->row);
    const bool has_floor = problem->equations == EQUATIONS_EULER && !is_exact;
    double *vectors = strip->vectors;
    int misfits = 0;
    if (quantities->has_solid) {
        cover_solids(quantities, strip);
    }
    for (int quantity = 0; quantity < quantity_count(problem->equations); quantity++) {
        const int64_t width = quantity_depth(&problem->grid, quantity) ? 3 : 1;
        for (int64_t i = 0; width == 3 && i < count; i++) {
            vectors[3 * i] = strip->q[MOMENTUM_X][i];
            vectors[3 * i + 1] = strip->q[MOMENTUM_Y][i];
            vectors[3 * i + 2] = 0;
        }
        const int variable = quantity == 0                   ? DENSITY
                             : quantity == QUANTITY_VELOCITY ? MOMENTUM_X
                                                             : ENERGY;
        const double *values = width == 3 ? vectors : strip->q[variable];
        store_values(values, width * count, quantities->precision, quantities->values[quantity],
                     width * place);
        if (quantities->precision == PRECISION_SINGLE) {
            misfits |=
                find_misfits(values, width * count, has_floor && quantity != QUANTITY_VELOCITY);
        }
    }
    return misfits;
}

void quantities_from_cells(Quantities *quantities) {
    const Box block = quantities->block;
    const int64_t strips = range_length(block.rows) * strips_across(block.columns);
    int misfits = 0;
#pragma omp parallel for reduction(| : misfits) if (is_worth_sharing(block))
    for (int64_t index = 0; index < strips; index++) {
        Strip strip;
        place_strip(&strip, block, index);
        for (int k = 0; k < quantities->cells->components; k++) {
            field_read_row(quantities->cells, strip.row, k, strip.columns, strip.q[k]);
        }
        if (quantities->problem->equations == EQUATIONS_EULER) {
            make_primitive(&strip, quantities->problem->eos);
        }
        misfits |= store_strip(quantities, &strip, false);
    }
    quantities->misfits |= misfits;
}

void quantities_from_field(const Field *field, int component, Box block, Precision precision,
                           void *buffer) {
    Strip strip;
    for (int64_t index = 0; index < range_length(block.rows) * strips_across(block.columns);
         index++) {
        place_strip(&strip, block, index);
        field_read_row(field, strip.row, component, strip.columns, strip.q[0]);
        store_values(strip.q[0], range_length(strip.columns), precision, buffer,
                     box_index(block, strip.columns.first, strip.row));
    }
}

void quantities_narrow(Quantities *quantities, double *values, int64_t count, bool is_positive) {
    if (quantities->precision == PRECISION_SINGLE) {
        quantities->misfits |= find_misfits(values, count, is_positive);
        for (int64_t i = 0; i < count; i++) {
            const float value = (float)values[i];
            memcpy((char *)values + i * sizeof value, &value, sizeof value);
        }
    }
}

typedef struct {
    Quantities *quantities;
    const Exact *exact;
    double time;
    const Comparison *comparison;
} ExactBlock;

// Not inlined, so that its strip is off the stack while the exact solution is sampled.
__attribute__((noinline)) static int store_exact_values(const Quantities *quantities, Box box,
                                                        const State *exact) {
    Strip strip = {0};
    int misfits = 0;
    for (int64_t index = 0; index < range_length(box.rows) * strips_across(box.columns); index++) {
        place_strip(&strip, box, index);
        const State *states = exact + box_index(box, strip.columns.first, strip.row);
        for (int64_t i = 0; i < range_length(strip.columns); i++) {
            for (int k = 0; k < MAX_COMPONENTS; k++) {
                strip.q[k][i] = states[i].q[k];
            }
        }
        misfits |= store_strip(quantities, &strip, true);
    }
    return misfits;
}

static bool store_exact_box(void *context, Box box, State *exact, Error *error) {
    const ExactBlock *work = context;
    (void)error;
    exact_values(work->exact, box, work->time, exact);
    if (work->comparison) {
        comparison_add(work->comparison, box, exact);
    }
    const int misfits = store_exact_values(work->quantities, box, exact);
#pragma omp atomic
    work->quantities->misfits |= misfits;
    return true;
}

bool quantities_from_exact(Quantities *quantities, const Exact *exact, double time,
                           const Comparison *comparison, Error *error) {
    return parallel_for_boxes(&quantities->problem->grid, quantities->block, store_exact_box,
                              &(ExactBlock){quantities, exact, time, comparison}, error);
}
