// The schemes of Harten (1983), whose equation numbers these are. All have the flux 7.1b and
// differ in β, the viscous term of each wave. ult1 has a file of its own.
#include "schemes/limiters.h"
#include "schemes/modified_flux.h"
#include "schemes/stage.h"

// These schemes' common data, over the faces that the update needs and one more on either side.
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
INLINE Conserved set_flux(const Line *line, Sweep *sweep, ViscosityRule rule, int j,
                          Conserved beta) {
    beta = with_shock_fix(rule, sweep->waves[j], shock_lanes(line, j), beta);
    const Conserved flux =
        roe_flux(rule.lambda, add(sweep->flux[j], sweep->flux[j + 1]), sweep->waves[j].basis, beta);
    sweep->flux[j] = flux;
    return flux;
}

// θ̂ (7.14)
INLINE Conserved face_switch(const RoeWaves *waves, int j) {
    Conserved theta;
    for (int k = 0; k < COMPONENTS; k++) {
        theta.q[k] = max(harten_switch(waves[j - 1].alpha.q[k], waves[j].alpha.q[k]),
                         harten_switch(waves[j].alpha.q[k], waves[j + 1].alpha.q[k]));
    }
    return theta;
}

// Q(ν) = ν² + ¼ must not pass 1 (3.2). Harten ran it at 0.75.
static void limit_for_quadratic(SchemeNeeds *needs) {
    needs->spurious_currents = true; // that Q damps even stationary waves
    needs->averages_per_step = true;
    needs->cfl_limit = sqrt(0.75);
    needs->default_cfl = 0.75;
}

// A steeper g adds more to ν in Q(ν + γ), and leaves less room.
static const double steep_quadratic_cfl = 0.75;

RULES(viscosity_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    needs->order = 2;
    if (options->viscosity == VISCOSITY_QUADRATIC) {
        limit_for_quadratic(needs);
        needs->stable_cfl = options->limiter == LIMITER_MINMOD ? 1 : steep_quadratic_cfl;
    }
}

// 5.4 adds (2ε - ν)²/4ε to that Q, which then passes 1 a little sooner if ε is near ½.
RULES(hybrid_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    needs->order = 2;
    limit_for_quadratic(needs);
    if (options->entropy_width == ENTROPY_WIDTH_STEP && 2 * options->entropy_fix > sqrt(0.75)) {
        needs->stable_cfl = 0.86;
    }
}

RULES(roe_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    viscosity_rules(options, needs);
    needs->order = 1;
}

// 7.5, with the entropy fix 5.4.
KERNEL(roe_advance)(const Line *line) {
    SCRATCH_ARRAY(line, Sweep, sweep, 1);
    start_sweep(line, 0, sweep);
    const ViscosityRule rule = sweep->rule;
    for (int j = sweep->faces.first; j < sweep->faces.end; j++) {
        set_flux(line, sweep, rule, j, upwind_viscosity(rule, sweep->waves[j]));
    }
    finish_step(line, STAGE_UPWIND, sweep->flux);
}

// 7.4, or with the switch 7.13. An entropy fix adds what 5.4 adds to |ν|.
INLINE void advance_lax_wendroff(const Line *line, bool switched) {
    SCRATCH_ARRAY(line, Sweep, sweep, 1);
    start_sweep(line, switched, sweep);
    const ViscosityRule rule = sweep->rule;
    for (int j = sweep->faces.first; j < sweep->faces.end; j++) {
        const Conserved theta = switched ? face_switch(sweep->waves, j) : uniform_state(0);
        Conserved beta = sweep->waves[j].alpha;
        for (int k = 0; k < COMPONENTS; k++) {
            const Vector nu = courant_number(rule, sweep->waves[j].basis, k);
            beta.q[k] *= nu * nu + 0.25 * theta.q[k] +
                         (viscosity(rule, sweep->waves[j].basis, k, nu) - magnitude(nu));
        }
        set_flux(line, sweep, rule, j, beta);
    }
    finish_step(line, STAGE_UPWIND, sweep->flux);
}

RULES(lw_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    (void)options;
    needs->order = 2;
    needs->unlimited = true;
}

KERNEL(lw_advance)(const Line *line) {
    advance_lax_wendroff(line, false);
}

KERNEL(hybrid_advance)(const Line *line) {
    advance_lax_wendroff(line, true);
}

// g (4.8c) in each cell beside the faces, from g̃ on its own two.
INLINE void limit_antidiffusion(const Sweep *sweep, ViscosityRule rule, Conserved *g) {
    const Span cells = cells_beside(sweep->faces);
    Conserved before = antidiffusion(rule, sweep->waves[cells.first - 1]);
    for (int j = cells.first; j < cells.end; j++) {
        const Conserved after = antidiffusion(rule, sweep->waves[j]);
        g[j] = limited_slopes(LIMITER_MINMOD, before, after);
        before = after;
    }
}

// θ times 5.7c with the σ of 5.8b, in field k: what artificial compression adds to g.
INLINE Vector compression(ViscosityRule rule, RoeWaves before, RoeWaves after, int k) {
    const Vector nu_before = courant_number(rule, before.basis, k);
    const Vector nu_after = courant_number(rule, after.basis, k);
    const Vector sigma_before = 0.5 * (1 - viscosity(rule, before.basis, k, nu_before));
    const Vector sigma_after = 0.5 * (1 - viscosity(rule, after.basis, k, nu_after));
    return harten_switch(before.alpha.q[k], after.alpha.q[k]) *
           minmod(sigma_before * before.alpha.q[k], sigma_after * after.alpha.q[k]);
}

// Compression turns any small contact wave into a jump, so this leaves out those that come with
// stronger sound waves. And σ is an amount per step, which would build up without bound in a
// contact that takes many steps to cross a cell, so it fades below a Courant number of 0.1.
INLINE Vector contact_compression(ViscosityRule rule, RoeWaves before, RoeWaves after, int k) {
    const Vector weight = contact_weight(before.alpha, after.alpha);
    const Vector nu = min(magnitude(courant_number(rule, before.basis, k)),
                          magnitude(courant_number(rule, after.basis, k)));
    return weight * min(10 * nu, splat(1)) * compression(rule, before, after, k);
}

// 5.9: steepen a nonlinear field where it converges, and flatten it, at most to first order, where
// it diverges.
INLINE Vector converging_compression(ViscosityRule rule, RoeWaves before, RoeWaves after, int k,
                                     Vector g) {
    const Vector extra = minmod(compression(rule, before, after, k), g);
    return choose(less(wave_speed(after.basis, k), wave_speed(before.basis, k)), extra, -extra);
}

// 5.7a
INLINE Conserved compressed(ViscosityRule rule, Compression kind, RoeWaves before, RoeWaves after,
                            Conserved g) {
    for (int k = 0; k < COMPONENTS; k++) {
        if (!is_linear_field(rule.law, k)) {
            if (kind == COMPRESSION_CONVERGING) {
                g.q[k] += converging_compression(rule, before, after, k, g.q[k]);
            }
        } else if (kind == COMPRESSION_LINEAR) {
            g.q[k] += compression(rule, before, after, k);
        } else if (k == WAVE_CONTACT) {
            g.q[k] += contact_compression(rule, before, after, k);
        }
    }
    return g;
}

// 7.2 with 5.7a, or 7.15, which scales g by 1 + 2θ̂ in every field and has Q(x) = x² + ¼.
INLINE void ult1c_fluxes(const Line *line, Sweep *sweep, bool every_field) {
    SCRATCH(line, Conserved, g);
    ViscosityRule rule = sweep->rule;
    rule.form = every_field ? VISCOSITY_QUADRATIC : VISCOSITY_ABS;
    limit_antidiffusion(sweep, rule, g);
    for (int j = sweep->faces.first; !every_field && j < sweep->faces.end + 1; j++) {
        g[j] = compressed(rule, line->options->compression, sweep->waves[j - 1], sweep->waves[j],
                          g[j]);
    }
    for (int j = sweep->faces.first; j < sweep->faces.end; j++) {
        Conserved left = g[j], right = g[j + 1];
        const Conserved theta = every_field ? face_switch(sweep->waves, j) : uniform_state(0);
        for (int k = 0; k < COMPONENTS; k++) {
            left.q[k] *= 1 + 2 * theta.q[k];
            right.q[k] *= 1 + 2 * theta.q[k];
        }
        set_flux(line, sweep, rule, j, modified_flux_viscosity(rule, sweep->waves[j], left, right));
    }
}

RULES(ult1c_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    needs->order = 2;
    if (options->compression == COMPRESSION_ALL) {
        limit_for_quadratic(needs);
        needs->stable_cfl = steep_quadratic_cfl;
    }
}

KERNEL(ult1c_advance)(const Line *line) {
    SCRATCH_ARRAY(line, Sweep, sweep, 1);
    start_sweep(line, 1, sweep);
    if (line->options->compression == COMPRESSION_ALL) {
        ult1c_fluxes(line, sweep, true);
    } else {
        ult1c_fluxes(line, sweep, false);
    }
    finish_step(line, STAGE_UPWIND, sweep->flux);
}

// 7.3. G (4.17b) is the minmod of g̃ on three faces, and so of g in the two cells between them.
KERNEL(ult2_advance)(const Line *line) {
    SCRATCH_ARRAY(line, Sweep, sweep, 1);
    SCRATCH(line, Conserved, g);
    start_sweep(line, 1, sweep);
    const ViscosityRule rule = sweep->rule;
    limit_antidiffusion(sweep, rule, g);
    for (int j = sweep->faces.first; j < sweep->faces.end; j++) {
        Conserved beta = upwind_viscosity(rule, sweep->waves[j]);
        for (int k = 0; k < COMPONENTS; k++) {
            beta.q[k] -= 2 * minmod(g[j].q[k], g[j + 1].q[k]);
        }
        set_flux(line, sweep, rule, j, beta);
    }
    finish_step(line, STAGE_UPWIND, sweep->flux);
}
