// Harten's modified-flux TVD scheme (1983), whose equation numbers these are.
#include "schemes/limiters.h"
#include "schemes/modified_flux.h"
#include "schemes/stage.h"

// A part's fluxes are on its faces 0 to PART - 1, and face i lies between cells i and i + 1. The
// part before has left all that belongs to cell 0 and face 0, and the gas of cell 1.
typedef struct {
    RoeCell cell[PART + 2];
    Conserved cell_flux[PART + 2]; // times λ/2
    RoeSums sums[PART + 1];
    RoeWaves waves[PART + 1]; // `alpha` first holds the jump
    Conserved antidiffusion[PART + 1], g[PART + 1];
} Part;

typedef struct {
    ViscosityRule rule;
    Average average;
    Limiter limiter;
} Options;

INLINE void visit_cell(Options options, Conserved u, Part *part, int i) {
    const Law law = options.rule.law;
    const RoeCell cell = roe_cell(law, options.average, u);
    part->cell_flux[i] = scale(0.5F * options.rule.lambda, physical_flux(law, u));
    part->cell[i] = cell;
}

// 6.4, 6.3 and 4.8d, on faces 1 to `count`. Each loop has one root or one division.
INLINE void split_faces(Options options, const Conserved *u, int count, Part *part) {
    const Law law = options.rule.law;
    const bool is_roe = options.average == AVERAGE_ROE;
    for (int i = 1; i <= count; i++) {
        const RoeCell left = part->cell[i], right = part->cell[i + 1];
        const Conserved jump = subtract(u[i + 1], u[i]);
        part->sums[i] = roe_sums(law, left, right);
        part->waves[i].alpha = is_roe ? primitive_jump(left, right, jump) : jump;
    }
    for (int i = 1; i <= count; i++) {
        part->waves[i].basis = basis_of(part->sums[i]);
    }
    for (int i = 1; i <= count; i++) {
        RoeWaves waves = part->waves[i];
        part->waves[i].alpha = waves.alpha = is_roe ? project_primitive(waves.basis, waves.alpha)
                                                    : project(law, waves.basis, waves.alpha);
        part->antidiffusion[i] = antidiffusion(options.rule, waves);
    }
}

// 4.8c
INLINE Conserved limited_g(Options options, const Part *part, int i) {
    return limited_slopes(options.limiter, part->antidiffusion[i - 1], part->antidiffusion[i]);
}

// Half of β (7.2). A limited g changes by at most 2g̃ across a face, so where Q(x) = |x|, γ cannot
// outweigh ν, and of the two cells' g only the upwind one remains.
INLINE Conserved half_viscosity(ViscosityRule rule, RoeWaves waves, Conserved g_left,
                                Conserved g_right) {
    Conserved beta = scale(0.5, modified_flux_viscosity(rule, waves, g_left, g_right));
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector nu = courant_number(rule, waves.basis, k);
        if (is_exactly_upwind(rule, k)) {
            beta.q[k] = 0.5 * magnitude(nu) * waves.alpha.q[k] -
                        choose(less(nu, splat(0)), g_right.q[k], g_left.q[k]);
        }
    }
    return beta;
}

// 7.1b. `flux` first holds β/2.
INLINE void find_fluxes(const Line *line, Options options, int first, int count, Part *part,
                        Conserved *flux) {
    const Ahead ahead = line->ahead[0];
    const Lanes *along_shock = line->along_shock + first;
    unsigned any_marked = along_shock[0];
    for (int i = 0; i < count; i++) {
        part->g[i + 1] = limited_g(options, part, i + 1);
        flux[i] = half_viscosity(options.rule, part->waves[i], part->g[i], part->g[i + 1]);
        any_marked |= along_shock[i + 1];
    }
    for (int i = 0; RARELY(any_marked) && i < count; i++) {
        flux[i] =
            scale(0.5, with_shock_fix(options.rule, part->waves[i],
                                      along_shock[i] | along_shock[i + 1], scale(2, flux[i])));
    }
    for (int i = 0; i < count; i++) {
        prefetch_cell(ahead, first + i, false);
        flux[i] = subtract(add(part->cell_flux[i], part->cell_flux[i + 1]),
                           combine(part->waves[i].basis, flux[i]));
    }
}

// Makes cell and face `last` the next part's cell and face 0.
INLINE void move_on(Part *part, int last) {
    part->cell[1] = part->cell[last + 1];
    part->cell_flux[0] = part->cell_flux[last];
    part->cell_flux[1] = part->cell_flux[last + 1];
    part->waves[0] = part->waves[last];
    part->antidiffusion[0] = part->antidiffusion[last];
    part->g[0] = part->g[last];
}

INLINE bool ult1_step(const Line *line, Options options, Conserved *flux) {
    SCRATCH_ARRAY(line, Part, part, 1);
    const Conserved *u = line->cells;
    const Span faces = flux_faces(line->span);
    Update update = start_update();
    for (int i = 1; i <= 3; i++) {
        visit_cell(options, u[faces.first - 2 + i], part, i);
    }
    split_faces(options, u + faces.first - 2, 2, part);
    part->g[2] = limited_g(options, part, 2);
    for (int first = faces.first, count = 2; first < faces.end; first += PART) {
        move_on(part, count);
        count = at_most(PART, faces.end - first);
        for (int i = 2; i < count + 2; i++) {
            visit_cell(options, u[first + i], part, i);
        }
        split_faces(options, u + first, count, part);
        find_fluxes(line, options, first, count, part, flux + first);
        update_part(line, flux, (Span){first, first + count}, &update);
    }
    return all(update.admissible);
}

// The default options have specialised loops, without the branches.
static bool step_with_options(const Line *line, Conserved *flux) {
    const Options options = {viscosity_rule(line), line->options->average, line->options->limiter};
    return is_default_rule(options.rule) && options.average == AVERAGE_ROE &&
                   options.limiter == LIMITER_MINMOD
               ? ult1_step(line,
                           (Options){as_default_rule(options.rule), AVERAGE_ROE, LIMITER_MINMOD},
                           flux)
               : ult1_step(line, options, flux);
}

KERNEL(ult1_advance)(const Line *line) {
    advance_in_parts(line, step_with_options);
}
