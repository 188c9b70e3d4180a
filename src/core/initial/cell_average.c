// Adaptive quadrature. Gauss's rule is used where a formula is smooth. Where its interval bounds
// show a jump, or a peak that the nodes may have missed, the cell is subdivided recursively.
#include "core/initial/cell_average.h"

enum {
    // Halvings along both axes, which follow a curve. They double the work each time.
    FIRST_DEPTH = 4,
    LAST_DEPTH = 24,
    MAX_PATCHES = 20000
};

// In cells: the narrowest patch, and how near to a face a jump is on it.
static const double finest = 0x1p-26, face_margin = 1e-9;
// Patches that a jump crosses may leave this fraction of a cell's content uncertain. The actual
// errors are far smaller, and mostly cancel.
static const double allowed_uncertainty = 0.25;

typedef struct {
    State content, uncertainty;
    double volume;
} Sum;

typedef struct {
    const Sampler *sampler;
    Integrand integrand;
    double cell_size[2];
    int patches;
    bool failed;
} Refinement;

Sampler sampler_of(const Problem *problem, int role, double time) {
    Sampler sampler = {problem, role, time,
                       .shifts_faces = problem->has_area && problem->grid.dimensions == 1 &&
                                       problem_needs(problem).full_viscosity};
    if (problem->equations != EQUATIONS_EULER) {
        const double size =
            interval_magnitude(sampler_bounds(&sampler, grid_box(&problem->grid)).q[0]);
        sampler.scalar_scale = isfinite(size) ? size : 0;
    }
    return sampler;
}

Choice sampler_choice(const Sampler *sampler, const Point *point) {
    const Choice choice = formulas_choice(&sampler->problem->formulas, sampler->role, point);
    if (sampler->chosen) {
        sampler->chosen[choice.index] = true;
    }
    return choice;
}

State sampler_scales(const Sampler *sampler, State state) {
    if (sampler->problem->equations != EQUATIONS_EULER) {
        return (State){{fmax(fabs(state.q[0]), sampler->scalar_scale)}};
    }
    return state_scales(state);
}

bool sampler_is_smooth(const Sampler *sampler, const StateBounds *bounds) {
    State least = {{0}};
    for (int k = 0; sampler->problem->equations == EQUATIONS_EULER && k < MAX_COMPONENTS; k++) {
        least.q[k] = bounds->q[k].low;
    }
    const State scales = sampler_scales(sampler, least);
    bool smooth = !bounds->jumps;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        smooth &= interval_width(bounds->q[k]) <= scales.q[k];
    }
    return smooth;
}

State sampler_state(const void *sampler, const Point *point) {
    return sampler_choice(sampler, point).state;
}

static double area_along(const Sampler *sampler, double cells) {
    const Point point = {.position = {grid_coordinate(&sampler->problem->grid, AXIS_X, cells)}};
    return formula_value(&sampler->problem->area, &point);
}

// A scheme whose volumes are means of face areas sees the trapezoidal rule's excess in each. This
// is how far a face must move, in cells, for the true volume before it to be that sum.
static double face_shift(const Sampler *sampler, int64_t face) {
    if (!sampler->shifts_faces || face <= 0 || face >= sampler->problem->grid.cells[AXIS_X]) {
        return 0;
    }
    const double at = (double)face;
    const double first_slope =
        4 * area_along(sampler, 0.5) - 3 * area_along(sampler, 0) - area_along(sampler, 1);
    const double excess =
        (area_along(sampler, at + 0.5) - area_along(sampler, at - 0.5) - first_slope) / 12;
    double shift = 0;
    for (int iteration = 0; iteration < 3; iteration++) {
        shift = fmax(-0.25, fmin(excess / area_along(sampler, at + 0.5 * shift), 0.25));
    }
    return shift;
}

static Patch patch_of(const Sampler *sampler, Box cells) {
    const Grid *grid = &sampler->problem->grid;
    Patch patch = {0};
    for (int axis = 0; axis <= grid_last_axis(grid); axis++) {
        const double first =
            (double)cells.span[axis].first + face_shift(sampler, cells.span[axis].first);
        const double end = (double)cells.span[axis].end + face_shift(sampler, cells.span[axis].end);
        patch.centre[axis] = grid_coordinate(grid, axis, 0.5 * (first + end));
        patch.size[axis] = (end - first) * grid_spacing(grid, axis);
    }
    return patch;
}

static StateBounds patch_bounds(const Sampler *sampler, Patch patch) {
    const Problem *problem = sampler->problem;
    Region region = {.time = interval_point(sampler->time)};
    for (int axis = 0; axis <= grid_last_axis(&problem->grid); axis++) {
        const double reach =
            0.5 * patch.size[axis] - face_margin * grid_spacing(&problem->grid, axis);
        region.position[axis] =
            interval_of(patch.centre[axis] - reach, patch.centre[axis] + reach, USES_X << axis);
    }
    return formulas_bounds(&problem->formulas, sampler->role, &region);
}

StateBounds sampler_bounds(const Sampler *sampler, Box cells) {
    return patch_bounds(sampler, patch_of(sampler, cells));
}

// Whether the nodes have seen all that the patch holds, and it is smooth enough for the rule.
static bool is_resolved(const Sampler *sampler, const StateBounds *state_bounds,
                        const Quadrature *rule) {
    const State scales = sampler_scales(sampler, rule->greatest);
    bool resolved = true;
    for (int k = 0; k < equations_components(sampler->problem->equations); k++) {
        const double seen = rule->greatest.q[k] - rule->least.q[k];
        resolved &= seen <= 0.75 * scales.q[k] &&
                    interval_width(state_bounds->q[k]) <= 4 * seen + 0.5 * scales.q[k];
    }
    return resolved;
}

static Sum add_sums(Sum a, Sum b) {
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        a.content.q[k] += b.content.q[k];
        a.uncertainty.q[k] += b.uncertainty.q[k];
    }
    a.volume += b.volume;
    return a;
}

static Sum sum_of(Refinement *refinement, const StateBounds *state_bounds, Quadrature rule,
                  double fraction) {
    Sum sum = {.volume = fraction * rule.weight};
    refinement->failed |= !state_is_admissible(rule.mean, refinement->integrand.equations);
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        sum.content.q[k] = sum.volume * rule.mean.q[k];
        sum.uncertainty.q[k] =
            state_bounds->jumps ? sum.volume * interval_width(state_bounds->q[k]) : 0;
    }
    return sum;
}

// Those of `axes` along which a patch may still be halved.
static unsigned divisible_axes(const Refinement *refinement, Patch patch, unsigned axes) {
    unsigned divisible = 0;
    for (int axis = 0; axis < 2 && refinement->patches < MAX_PATCHES; axis++) {
        divisible |= patch.size[axis] > finest * refinement->cell_size[axis] ? USES_X << axis : 0;
    }
    return axes & divisible;
}

// Fills `sum` and returns 0, or returns the axes along which the patch must be halved. It is not
// inlined, so that its locals are off the stack during the recursion, which can be 52 levels deep.
__attribute__((noinline)) static unsigned try_patch(Refinement *refinement, Patch patch,
                                                    double fraction, int depth, Sum *sum) {
    const StateBounds state_bounds = patch_bounds(refinement->sampler, patch);
    const Integrand *integrand = &refinement->integrand;
    Quadrature rule;
    refinement->patches++;
    if (state_bounds.jumps) {
        const unsigned axes = divisible_axes(refinement, patch, state_bounds.jumps);
        if (axes && (depth > 0 || axes != (USES_X | USES_Y))) {
            return axes;
        }
        rule = quarter_rule(integrand, patch);
    } else if (state_bounds.is_uniform && !integrand->weight) {
        const Point centre = {{patch.centre[AXIS_X], patch.centre[AXIS_Y]}, integrand->time};
        rule = (Quadrature){sampler_state(refinement->sampler, &centre), 1};
    } else {
        const unsigned axes = divisible_axes(refinement, patch, integrand->uses);
        rule = gauss_rule(integrand, patch);
        if (axes && !refinement->failed && state_is_admissible(rule.mean, integrand->equations) &&
            !is_resolved(refinement->sampler, &state_bounds, &rule)) {
            return axes;
        }
    }
    *sum = sum_of(refinement, &state_bounds, rule, fraction);
    return 0;
}

// The patch is `fraction` of the cell.
static Sum integrate(Refinement *refinement, Patch patch, double fraction, int depth) {
    Sum parts[4] = {0};
    const unsigned axes = try_patch(refinement, patch, fraction, depth, &parts[0]);
    const bool both = axes == (USES_X | USES_Y);
    if (!axes) {
        return parts[0];
    }
    for (unsigned corner = 0; corner < 4; corner++) {
        Patch part = patch;
        for (int axis = 0; axis < 2; axis++) {
            if (axes >> axis & 1) {
                part.centre[axis] += (corner >> axis & 1 ? 0.25 : -0.25) * patch.size[axis];
                part.size[axis] /= 2;
            }
        }
        if (!(corner & ~axes)) {
            parts[corner] = integrate(refinement, part, fraction / (both ? 4 : 2), depth - both);
        }
    }
    return add_sums(add_sums(parts[0], parts[3]), add_sums(parts[1], parts[2]));
}

// Subdivision cannot resolve a formula that jumps, or has no bounds, all over the cell.
static bool is_noise(const Sampler *sampler, Patch cell) {
    for (int probe = 0; probe < 16; probe++) {
        const int place[2] = {probe % 4, probe / 4};
        Patch patch;
        for (int axis = 0; axis < 2; axis++) {
            patch.centre[axis] = cell.centre[axis] + (place[axis] - 1.5) / 4 * cell.size[axis];
            patch.size[axis] = cell.size[axis] / 16;
        }
        const StateBounds state_bounds = patch_bounds(sampler, patch);
        if (!state_bounds.jumps &&
            isfinite(interval_width(state_bounds.q[0]) + interval_width(state_bounds.q[ENERGY]))) {
            return false;
        }
    }
    return true;
}

// False if the formula fails at a point that Gauss's rule does not visit.
static bool refine(Refinement *refinement, Patch cell, State *average) {
    bool uncertain = true;
    for (int depth = FIRST_DEPTH; uncertain && depth <= LAST_DEPTH; depth += 2) {
        refinement->patches = 0;
        const Sum sum = integrate(refinement, cell, 1, depth);
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            average->q[k] = sum.content.q[k] / sum.volume;
        }
        const State scales = sampler_scales(refinement->sampler, *average);
        uncertain = false;
        for (int k = 0; k < MAX_COMPONENTS && refinement->patches < MAX_PATCHES / 4; k++) {
            uncertain |= sum.uncertainty.q[k] > allowed_uncertainty * scales.q[k] * sum.volume;
        }
    }
    return !refinement->failed && state_is_admissible(*average, refinement->integrand.equations);
}

State cell_average(const Sampler *sampler, int64_t column, int64_t row) {
    const Problem *problem = sampler->problem;
    const Patch cell = patch_of(sampler, cell_box(column, row));
    const Formula *weight = problem->has_area ? &problem->area : NULL;
    const unsigned uses = problem->formulas.uses[sampler->role] & (USES_X | USES_Y);
    const Integrand integrand = {sampler_state,      weight, sampler,
                                 problem->equations, uses,   sampler->time};
    const StateBounds state_bounds = patch_bounds(sampler, cell);
    const Quadrature rule = gauss_rule(&integrand, cell);
    if (!state_is_admissible(rule.mean, problem->equations) ||
        (!state_bounds.jumps && is_resolved(sampler, &state_bounds, &rule)) ||
        is_noise(sampler, cell)) {
        return rule.mean;
    }
    Refinement refinement = {sampler, integrand, {cell.size[AXIS_X], cell.size[AXIS_Y]}};
    State average;
    if (!refine(&refinement, cell, &average)) {
        return rule.mean;
    }
    // A variable that is constant in the cell must be free of round-off.
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        average.q[k] = interval_is_point(state_bounds.q[k]) ? rule.mean.q[k] : average.q[k];
    }
    return average;
}
