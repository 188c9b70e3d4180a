#include "core/exact/norms.h"

#include <stdlib.h>

#include "core/pieces.h"
#include "core/ranks.h"

typedef struct {
    Norms norms; // with sums for means
    double cells;
} Tally;

typedef struct {
    const Problem *problem;
    const Field *cells;
    const Exact *exact; // or else:
    const Field *finer;
    double time;
    Tally *tallies; // one for each row of each piece, to be added in order
} Comparison;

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

static State average_of_finer(const Comparison *comparison, int64_t column, int64_t row) {
    const Problem *problem = comparison->problem;
    const int64_t nx = problem->grid.cells[AXIS_X], ny = problem->grid.cells[AXIS_Y];
    const int64_t fine_nx = comparison->finer->columns,
                  fine_ny = range_length(comparison->finer->rows);
    State sum = {{0}};
    double total = 0;
    for (int64_t j = row * fine_ny / ny; j * ny < (row + 1) * fine_ny; j++) {
        for (int64_t i = column * fine_nx / nx; i * nx < (column + 1) * fine_nx; i++) {
            const State state = field_get(comparison->finer, i, j);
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
    return primitive_values(sum, problem->equations, problem->gamma);
}

static void add_tally(Tally *tally, const Tally *part) {
    for (int q = 0; q < MAX_QUANTITIES; q++) {
        tally->norms.l1[q] += part->norms.l1[q];
        tally->norms.linf[q] = fmax(tally->norms.linf[q], part->norms.linf[q]);
    }
    tally->cells += part->cells;
}

static int64_t pieces_per_row(const Grid *grid) {
    return divide_up(grid->cells[AXIS_X], piece_width(grid));
}

static Tally compare_cell(State a, State b) {
    const double sizes[] = {fabs(a.q[0] - b.q[0]), hypot(a.q[1] - b.q[1], a.q[2] - b.q[2]),
                            fabs(a.q[3] - b.q[3])};
    return (Tally){{{sizes[0], sizes[1], sizes[2]}, {sizes[0], sizes[1], sizes[2]}}, 1};
}

static bool compare_piece(void *context, Evaluator *evaluator, Box piece, Error *error) {
    const Comparison *comparison = context;
    const Problem *problem = comparison->problem;
    const Range columns = piece.span[AXIS_X];
    State exact[PIECE_CELLS];
    (void)error;
    if (comparison->exact) {
        exact_values(comparison->exact, evaluator, piece, comparison->time, exact);
    }
    for (int64_t row = piece.span[AXIS_Y].first; row < piece.span[AXIS_Y].end; row++) {
        Tally *tally = &comparison->tallies[row * pieces_per_row(&problem->grid) +
                                            columns.first / piece_width(&problem->grid)];
        for (int64_t column = columns.first; column < columns.end; column++) {
            const State state = field_get(comparison->cells, column, row);
            if (!state_is_solid(state)) {
                const Tally cell =
                    compare_cell(primitive_values(state, problem->equations, problem->gamma),
                                 comparison->exact ? exact[box_index(piece, column, row)]
                                                   : average_of_finer(comparison, column, row));
                add_tally(tally, &cell);
            }
        }
    }
    return true;
}

static bool compare(Comparison *comparison, Norms *norms, Error *error) {
    const Grid *grid = &comparison->problem->grid;
    const int64_t pieces = grid->cells[AXIS_Y] * pieces_per_row(grid);
    comparison->tallies = allocate(pieces, sizeof(Tally), error);
    const bool ok = ranks_agree(
        comparison->tallies && for_each_piece(comparison->problem, field_box(comparison->cells),
                                              compare_piece, comparison, error),
        error);
    if (ok) {
        ranks_sum((double *)comparison->tallies,
                  pieces * (int64_t)(sizeof(Tally) / sizeof(double)));
        Tally total = {0};
        for (int64_t i = 0; i < pieces; i++) {
            add_tally(&total, &comparison->tallies[i]);
        }
        for (int q = 0; q < MAX_QUANTITIES; q++) {
            norms->l1[q] = total.norms.l1[q] / total.cells;
            norms->linf[q] = isnan(norms->l1[q]) ? NAN : total.norms.linf[q];
        }
    }
    free(comparison->tallies);
    return ok;
}

bool norms_against_exact(const Exact *exact, const Field *cells, double time, Norms *norms,
                         Error *error) {
    return compare(
        &(Comparison){.problem = exact->problem, .cells = cells, .exact = exact, .time = time},
        norms, error);
}

bool norms_against_finer(const Problem *problem, const Field *cells, const Field *finer,
                         Norms *norms, Error *error) {
    return compare(&(Comparison){.problem = problem, .cells = cells, .finer = finer}, norms, error);
}
