// The halos of the solver's fields, which hold periodic images and other ranks' rows.
#pragma once

#include "core/mesh/ranks.h"
#include "core/solution.h"

// ranks_finish_exchange completes it.
static inline void halo_start(const Problem *problem, const Field *field, HaloExchange *exchange) {
    if (problem->periodic[AXIS_X]) {
        field_wrap_halo(field, AXIS_X);
    }
    if (problem->periodic[AXIS_Y] && ranks_count() == 1) {
        field_wrap_halo(field, AXIS_Y);
    }
    ranks_start_exchange(exchange, field, problem->periodic[AXIS_Y]);
}

// Collective. A field without memory is left alone.
static inline void halo_fill(const Problem *problem, const Field *field) {
    HaloExchange exchange;
    if (field->memory) {
        halo_start(problem, field, &exchange);
        ranks_finish_exchange(&exchange);
    }
}

// Of all that a step reads. ranks_finish_exchange completes that of the cells.
static inline void halos_start(const Problem *problem, const Solution *solution,
                               HaloExchange *exchange) {
    for (FieldId id = FIELD_cells + 1; id < FIELD_COUNT; id++) {
        if (solution->fields[id].memory && field_info(problem, id).flags & IS_ADVANCED) {
            halo_fill(problem, &solution->fields[id]);
        }
    }
    halo_start(problem, &solution->cells, exchange);
}
