// The margins of the solver's fields, which hold periodic images and other ranks' rows.
#pragma once

#include "core/mesh/ranks.h"
#include "core/problem.h"

// How far from a cut cell its tracers may be settled.
enum { REDISTRIBUTION_REACH = 2 };

// The shock fix looks one cell beyond the halo, and a cut cell in a margin has neighbours too.
static inline int halo_width(const Problem *problem) {
    const bool redistributes = problem->tracer_count > 0 && problem->has_cut_cell_walls;
    return (int)index_max(problem_needs(problem).halo + 1,
                          redistributes ? 2 * REDISTRIBUTION_REACH : 1);
}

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
