// The schemes of Harten (1983), whose equation numbers these are. All have the flux 7.1b and
// differ in β, the viscous term of each wave.
#include "schemes/limiters.h"
#include "schemes/update.h"
#include "schemes/viscosity.h"

// What the schemes share, over the faces that the update needs and one more on either side.
typedef struct {
    ViscosityRule rule;
    Span faces;
    RoeWaves waves[LINE_CAPACITY];
    Conserved flux[LINE_CAPACITY]; // of the cells at first, then of the faces
} Sweep;

INLINE void start_sweep(const Line *line, int extra_faces, Sweep *sweep) {
    sweep->rule = viscosity_rule(line);
    sweep->faces = flux_faces(line->span);
    split_jumps(line, line->cells, widen(sweep->faces, extra_faces), sweep->waves, sweep->flux);
}

// 7.1b. Faces must come in rising order, since each overwrites the flux of the cell on its left.
INLINE void set_flux(const Line *line, Sweep *sweep, ViscosityRule rule, int j, Conserved beta) {
    beta = with_shock_fix(rule, sweep->waves[j], shock_lanes(line, j), beta);
    sweep->flux[j] =
        roe_flux(rule.lambda, sweep->flux[j], sweep->flux[j + 1], sweep->waves[j].basis, beta);
}

// g̃ (4.8d): what the first-order flux lacks of Lax and Wendroff's.
INLINE Conserved antidiffusion(ViscosityRule rule, RoeWaves waves) {
    Conserved g;
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector nu = courant_number(rule, waves.basis, k);
        g.q[k] = 0.5 * (viscosity(rule, k, nu) - nu * nu) * waves.alpha.q[k];
    }
    return g;
}

// g (4.8c) in each cell beside the faces.
INLINE void limit_antidiffusion(const Sweep *sweep, ViscosityRule rule, Limiter limiter,
                                Conserved *g) {
    const Span cells = cells_beside(sweep->faces);
    Conserved before = antidiffusion(rule, sweep->waves[cells.first - 1]);
    for (int j = cells.first; j < cells.end; j++) {
        const Conserved after = antidiffusion(rule, sweep->waves[j]);
        for (int k = 0; k < COMPONENTS; k++) {
            g[j].q[k] = limited(limiter, before.q[k], after.q[k]);
        }
        before = after;
    }
}

// 7.2: the first-order scheme, applied to the modified flux f + g/λ.
INLINE Conserved modified_flux_viscosity(ViscosityRule rule, RoeWaves waves, Conserved g_left,
                                         Conserved g_right) {
    Conserved beta;
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector alpha = waves.alpha.q[k], nu = courant_number(rule, waves.basis, k);
        const Vector jump = g_right.q[k] - g_left.q[k]; // γα (4.8e)
        // Where Q(x) = |x|, Q(ν + γ)α needs no division.
        const Vector viscous = rule.form == VISCOSITY_ABS && is_linear_field(rule.law, k)
                                   ? times_sign(magnitude(nu * alpha + jump), alpha)
                                   : viscosity(rule, k, nu + ratio_or_zero(jump, alpha)) * alpha;
        beta.q[k] = viscous - (g_left.q[k] + g_right.q[k]);
    }
    return beta;
}

INLINE void ult1_fluxes(const Line *line, Sweep *sweep, Viscosity form, Limiter limiter) {
    Conserved g[LINE_CAPACITY];
    ViscosityRule rule = sweep->rule;
    rule.form = form;
    limit_antidiffusion(sweep, rule, limiter, g);
    for (int j = sweep->faces.first; j < sweep->faces.end; j++) {
        set_flux(line, sweep, rule, j,
                 modified_flux_viscosity(rule, sweep->waves[j], g[j], g[j + 1]));
    }
}

void ult1_advance(const Line *line) {
    Sweep sweep;
    start_sweep(line, 1, &sweep);
    // The default gets loops of its own, free of the choices.
    if (sweep.rule.form == VISCOSITY_ABS && line->options->limiter == LIMITER_MINMOD) {
        ult1_fluxes(line, &sweep, VISCOSITY_ABS, LIMITER_MINMOD);
    } else {
        ult1_fluxes(line, &sweep, sweep.rule.form, line->options->limiter);
    }
    finish_step(line, STAGE_UPWIND, sweep.flux);
}
