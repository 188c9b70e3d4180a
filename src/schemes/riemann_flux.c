// The choices of scheme.flux other than the default. Each is times λ.
#include "schemes/riemann_flux.h"

#include "schemes/viscosity.h"

// The default of the schemes that have the option entropy_fix.
static const Real roe_entropy_fix = 0.1;

// Davis's bounds on the wave speeds, widened to include zero. The sound speeds are the cells'.
typedef struct {
    Vector slow, fast;
} Bounds;

INLINE Bounds bounds_on(Law law, const FaceStates *states, int i) {
    const Vector left = convective_speed(law, states->left[i]),
                 right = convective_speed(law, states->right[i]);
    const Vector *sound = states->sound + i;
    return (Bounds){min(min(left - sound[0], right - sound[1]), splat(0)),
                    max(max(right + sound[1], left + sound[0]), splat(0))};
}

// Where no wave moves, as in a scalar at rest, any bounds give the same flux.
INLINE Conserved hll_between(Law law, Real lambda, Primitive left, Primitive right, Bounds bounds) {
    const Vector fast = choose(equal(bounds.slow, bounds.fast), splat(1), bounds.fast);
    return hll_flux(law, lambda, left, right, bounds.slow, fast);
}

INLINE Conserved rusanov_between(Law law, Real lambda, Primitive left, Primitive right,
                                 Bounds bounds) {
    const Conserved u_left = to_conserved(law, left), u_right = to_conserved(law, right);
    return scale(lambda, subtract(mean(flux_of(law, u_left, left), flux_of(law, u_right, right)),
                                  scale_lanes(0.5 * max(-bounds.slow, bounds.fast),
                                              subtract(u_right, u_left))));
}

INLINE Conserved roe_between(ViscosityRule rule, Conserved left, Conserved right,
                             unsigned along_shock) {
    const Law law = rule.law;
    const Basis basis =
        roe_basis(law, roe_cell(law, AVERAGE_ROE, left), roe_cell(law, AVERAGE_ROE, right));
    const RoeWaves waves = {basis, project(law, basis, subtract(right, left))};
    return roe_flux(rule.lambda, add(physical_flux(law, left), physical_flux(law, right)), basis,
                    with_shock_fix(rule, waves, along_shock, upwind_viscosity(rule, waves)));
}

void other_riemann_fluxes(const Line *line, Span faces, const FaceStates *states, Conserved *flux) {
    const Law law = line->law;
    const Real lambda = line->lambda;
    const Flux kind = line->options->flux;
    const ViscosityRule rule = {law, lambda, VISCOSITY_ABS, ENTROPY_WIDTH_LOCAL,
                                entropy_fix_of(roe_entropy_fix)};
    for (int i = 0, j = faces.first; j < faces.end; i++, j++) {
        const Primitive left = states->left[i], right = states->right[i];
        prefetch_cell(line->ahead[0], j, false);
        if (kind == FLUX_HLL) {
            flux[j] = hll_between(law, lambda, left, right, bounds_on(law, states, i));
        } else if (kind == FLUX_RUSANOV) {
            flux[j] = rusanov_between(law, lambda, left, right, bounds_on(law, states, i));
        } else {
            flux[j] = roe_between(rule, to_conserved(law, left), to_conserved(law, right),
                                  shock_lanes(line, j));
        }
    }
}

// A predictor extrapolates the density on a cell's inflow face, which can take it below that of
// both cells. An upwind flux ignores that value, but these would drain the thinner cell at the
// speed of sound. The bound is that cell's density after half a step of the expansion.
void bound_face_densities(Real lambda, Span cells, const Primitive *w, Primitive *low,
                          Primitive *high) {
    const int normal = IS_GAS ? NORMAL : 0;
    for (int j = cells.first; j < cells.end; j++) {
        const Vector thinning = 1 - 0.5F * lambda * (high[j].q[normal] - low[j].q[normal]);
        low[j].q[0] = max(low[j].q[0], thinning * min(w[j - 1].q[0], w[j].q[0]));
        high[j].q[0] = max(high[j].q[0], thinning * min(w[j + 1].q[0], w[j].q[0]));
    }
}
