// Tracers need no state beside their field. Their advection is in the folder `sweep`.
#include "split2d/module.h"

static bool is_on(const Problem *problem) {
    return problem->tracer_count > 0;
}

static void add_masses(const Physics *physics, RowVolumes volumes, int64_t row, RowSums *sums) {
    enum { PART = 256 };
    const Field *cells = &physics->solution->cells, *tracers = &physics->solution->tracers;
    for (int64_t first = 0; first < cells->columns; first += PART) {
        const Range columns = {first, index_min(first + PART, cells->columns)};
        double masses[PART], fractions[PART];
        field_read_row(cells, row, DENSITY, columns, masses);
        for (int64_t i = 0; i < range_length(columns); i++) {
            masses[i] = isnan(masses[i])
                            ? 0
                            : masses[i] * (volumes.along ? volumes.along[first + i] : volumes.all);
        }
        for (int tracer = 0; tracer < tracers->components; tracer++) {
            double sum = 0;
            field_read_row(tracers, row, tracer, columns, fractions);
            for (int64_t i = 0; i < range_length(columns); i++) {
                sum += masses[i] * fractions[i];
            }
            sums->tracers[tracer] += sum;
        }
    }
}

const Module tracers_module = {.is_on = is_on, .add_to_sums = add_masses};
