#include "split2d/check.h"

#include "split2d/parallel/halo.h"

void check_sample_cells(const Check *check, VisitCell *visit, void *result) {
    const int64_t most_rows = 64,
                  spacing = divide_up(check->problem->grid.cells[AXIS_Y], most_rows);
    const Field *cells = &check->solution->cells;
    HaloExchange exchange;
    halos_start(check->problem, check->solution, &exchange);
    ranks_finish_exchange(&exchange);
    for (int64_t row = cells->rows.first; row < cells->rows.end; row++) {
        for (int64_t column = row % spacing; column < cells->columns; column += spacing) {
            visit(check, (int64_t[]){column, row}, result);
        }
    }
}
