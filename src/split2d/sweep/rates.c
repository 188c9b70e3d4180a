#include "split2d/sweep/rates.h"

double row_rate(const Problem *problem, const Field *field, int64_t row, Range columns) {
    SpeedSearch search = start_search(problem, field->units, AXIS_X, 0);
    for (int64_t column = columns.first; column < columns.end; column += LANES) {
        measure_cell(&search, problem->grid.dimensions == 2 ? BOTH_WAYS : ALONG,
                     load_cells(field, column, columns.end, row));
    }
    double rate = 0;
    end_search(&search, ALL_LANES, &rate);
    return rate;
}
