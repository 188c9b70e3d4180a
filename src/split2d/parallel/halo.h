// The margins of the solver's fields, which hold periodic images and other ranks' rows.
#pragma once

#include "core/mesh/ranks.h"
#include "core/problem.h"

// How far from a cut cell its tracers may be settled.
enum { SETTLING_REACH = 2 };

// The shock fix looks one cell beyond the halo, and a cut cell in a margin has neighbours too.
static inline int margins_reach(const Problem *problem) {
    const bool settles = problem->tracer_count > 0 && problem->has_smooth_walls;
    return (int)index_max(problem_needs(problem).halo + 1, settles ? 2 * SETTLING_REACH : 1);
}

// ranks_finish_exchange completes it.
static inline void margins_start(const Problem *problem, const Field *field,
                                 HaloExchange *exchange) {
    if (problem->periodic[AXIS_X]) {
        field_wrap_margins(field, AXIS_X, margins_reach(problem));
    }
    if (problem->periodic[AXIS_Y] && ranks_count() == 1) {
        field_wrap_margins(field, AXIS_Y, margins_reach(problem));
    }
    ranks_start_exchange(exchange, field, problem->periodic[AXIS_Y]);
}

// Collective. A field without memory is left alone.
static inline void margins_fill(const Problem *problem, const Field *field) {
    HaloExchange exchange;
    if (field->memory) {
        margins_start(problem, field, &exchange);
        ranks_finish_exchange(&exchange);
    }
}
