#include "core/exact/norms.h"

#include <stdlib.h>

#include "core/mesh/parallel_loop.h"
#include "core/mesh/ranks.h"

struct Tally {
    double error[MAX_QUANTITIES], largest[MAX_QUANTITIES], reference[MAX_QUANTITIES];
    double cells;
};

typedef struct {
    Comparison comparison;
    const Exact *exact; // or else:
    const Field *finer;
    double time;
} Reference;

int quantity_count(Equations equations) {
    return equations == EQUATIONS_EULER ? MAX_QUANTITIES : 1;
}

const char *quantity_name(Equations equations, int quantity) {
    static const char *const names[MAX_QUANTITIES] = {"density", "velocity", "pressure"};
    return equations == EQUATIONS_EULER ? names[quantity] : "u";
}

// In units that make both grids' faces whole numbers.
static double overlap(int64_t cell, int64_t cells, int64_t fine_cell, int64_t fine_cells) {
    return (double)range_length(range_clip((Range){cell * fine_cells, (cell + 1) * fine_cells},
                                           (Range){fine_cell * cells, (fine_cell + 1) * cells}));
}

static State average_of_finer(const Problem *problem, const Field *finer, int64_t column,
                              int64_t row) {
    const int64_t nx = problem->grid.cells[AXIS_X], ny = problem->grid.cells[AXIS_Y];
    const int64_t fine_nx = finer->columns, fine_ny = range_length(finer->rows);
    State sum = {{0}};
    double total = 0;
    for (int64_t j = row * fine_ny / ny; j * ny < (row + 1) * fine_ny; j++) {
        for (int64_t i = column * fine_nx / nx; i * nx < (column + 1) * fine_nx; i++) {
            const State state = field_get(finer, i, j);
            const double weight = overlap(column, nx, i, fine_nx) * overlap(row, ny, j, fine_ny);
            for (int k = 0; k < MAX_COMPONENTS && !state_is_solid(state); k++) {
                sum.q[k] += weight * state.q[k];
            }
            total += state_is_solid(state) ? 0 : weight;
        }
    }
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        sum.q[k] /= total;
    }
    return primitive_values(sum, problem->equations, problem->eos);
}

static void add_tally(Tally *tally, const Tally *part) {
    for (int q = 0; q < MAX_QUANTITIES; q++) {
        tally->error[q] += part->error[q];
        tally->reference[q] += part->reference[q];
        tally->largest[q] = larger(part->largest[q], tally->largest[q]);
    }
    tally->cells += part->cells;
}

static int64_t boxes_per_row(const Grid *grid) {
    return divide_up(grid->cells[AXIS_X], loop_box_width(grid));
}

static Tally compare_cell(State a, State b) {
    const double sizes[] = {fabs(a.q[0] - b.q[0]), hypot(a.q[1] - b.q[1], a.q[2] - b.q[2]),
                            fabs(a.q[3] - b.q[3])};
    return (Tally){{sizes[0], sizes[1], sizes[2]},
                   {sizes[0], sizes[1], sizes[2]},
                   {fabs(b.q[0]), hypot(b.q[1], b.q[2]), fabs(b.q[3])},
                   1};
}

static int64_t tally_count(const Grid *grid) {
    return grid->cells[AXIS_Y] * boxes_per_row(grid);
}

bool comparison_start(Comparison *comparison, const Problem *problem, const Field *cells,
                      Error *error) {
    *comparison =
        (Comparison){problem, cells, allocate(tally_count(&problem->grid), sizeof(Tally), error)};
    return ranks_agree(comparison->tallies != NULL, error);
}

void comparison_add(const Comparison *comparison, Box box, const State *reference) {
    const Problem *problem = comparison->problem;
    const Range columns = box.columns;
    for (int64_t row = box.rows.first; row < box.rows.end; row++) {
        Tally tally = {0};
        for (int64_t column = columns.first; column < columns.end; column++, reference++) {
            const State state = field_get(comparison->cells, column, row);
            if (!state_is_solid(state)) {
                const Tally cell = compare_cell(
                    primitive_values(state, problem->equations, problem->eos), *reference);
                add_tally(&tally, &cell);
            }
        }
        comparison->tallies[row * boxes_per_row(&problem->grid) +
                            columns.first / loop_box_width(&problem->grid)] = tally;
    }
}

Norms comparison_norms(const Comparison *comparison) {
    const int64_t count = tally_count(&comparison->problem->grid);
    ranks_sum((double *)comparison->tallies, count * (int64_t)(sizeof(Tally) / sizeof(double)));
    Tally total = {0};
    for (int64_t i = 0; i < count; i++) {
        add_tally(&total, &comparison->tallies[i]);
    }
    Norms norms;
    for (int q = 0; q < MAX_QUANTITIES; q++) {
        norms.l1[q] = total.error[q] / total.cells;
        norms.linf[q] = isnan(norms.l1[q]) ? NAN : total.largest[q];
        norms.relative_l1[q] = total.error[q] == 0 ? 0 : total.error[q] / total.reference[q];
    }
    return norms;
}

void comparison_free(Comparison *comparison) {
    free(comparison->tallies);
    comparison->tallies = NULL;
}

static bool compare_box(void *context, Box box, State *values, Error *error) {
    const Reference *reference = context;
    (void)error;
    if (reference->exact) {
        exact_values(reference->exact, box, reference->time, values);
    }
    const Range columns = box.columns, rows = box.rows;
    for (int64_t row = rows.first; reference->finer && row < rows.end; row++) {
        for (int64_t column = columns.first; column < columns.end; column++) {
            values[box_index(box, column, row)] =
                average_of_finer(reference->comparison.problem, reference->finer, column, row);
        }
    }
    comparison_add(&reference->comparison, box, values);
    return true;
}

static bool compare(const Problem *problem, const Field *cells, Reference reference, Norms *norms,
                    Error *error) {
    const bool ok = comparison_start(&reference.comparison, problem, cells, error) &&
                    ranks_agree(parallel_for_boxes(&problem->grid, field_box(cells), compare_box,
                                                   &reference, error),
                                error);
    if (ok) {
        *norms = comparison_norms(&reference.comparison);
    }
    comparison_free(&reference.comparison);
    return ok;
}

bool norms_against_exact(const Exact *exact, const Field *cells, double time, Norms *norms,
                         Error *error) {
    return compare(exact->problem, cells, (Reference){.exact = exact, .time = time}, norms, error);
}

bool norms_against_finer(const Problem *problem, const Field *cells, const Field *finer,
                         Norms *norms, Error *error) {
    return compare(problem, cells, (Reference){.finer = finer}, norms, error);
}
