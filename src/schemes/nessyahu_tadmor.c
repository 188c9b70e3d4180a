// The central schemes of Nessyahu and Tadmor (1988), whose equation numbers these are.
#include "schemes/central_slopes.h"
#include "schemes/limiters.h"
#include "schemes/staggered_step.h"

// The default slopes, 4.4 and 4.5, need no arrays and have a specialised loop.
static void default_modified_fluxes(const Line *line, SlopeRule rule, Real slope_weight,
                                    const Conserved *v, Span cells, Conserved *g) {
    const Law law = line->law;
    const Ahead ahead = line->ahead[0];
    Conserved before = subtract(v[cells.first], v[cells.first - 1]);
    for (int j = cells.first; j < cells.end; j++) {
        prefetch_cell(ahead, j, false);
        const Conserved after = subtract(v[j + 1], v[j]);
        const Conserved slope = limit_pair(rule.alpha, before, after);
        g[j] = modified_flux(law, rule.lambda, slope_weight, v[j], slope,
                             jacobian_times(law, v[j], slope));
        before = after;
    }
}

// λg (4.2b) over `cells`.
static void modified_fluxes(const Line *line, SlopeRule rule, Real slope_weight, const Conserved *v,
                            Span cells, Conserved *g) {
    const SchemeOptions *options = line->options;
    if (!rule.uno && options->slopes == SLOPES_COMPONENT && !options->entropy_limiter &&
        options->flux_slope == FLUX_SLOPE_JACOBIAN) {
        default_modified_fluxes(line, rule, slope_weight, v, cells, g);
        return;
    }
    SCRATCH(line, Conserved, slope);
    const Law law = line->law;
    central_slopes(line, rule, v, cells, slope, g);
    for (int j = cells.first; j < cells.end; j++) {
        prefetch_cell(line->ahead[0], j, false);
        g[j] = modified_flux(law, rule.lambda, slope_weight, v[j], slope[j], g[j]);
    }
}

// 4.2
static void half_step(const Line *line, SlopeRule rule, Half half, const Conserved *v, Span span,
                      Conserved *result) {
    SCRATCH(line, Conserved, g);
    modified_fluxes(line, rule, 1.0 / 8, v, flux_faces(span), g);
    staggered_update(line, half, v, g, span, result);
}

static void two_half_steps(const Line *line, SlopeRule rule) {
    SCRATCH(line, Conserved, staggered);
    half_step(line, rule, FIRST_HALF, line->cells, first_half_span(line->span, slope_reach(rule)),
              staggered);
    half_step(line, rule, SECOND_HALF, staggered + 1, line->span, line->updated);
}

RULES(staggered_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    needs->order = 2;
    needs->central = needs->averages_per_step = true;
    needs->noisy_option = options->flux_slope == FLUX_SLOPE_LIMITED ? "flux_slope" : NULL;
    if (options->alpha >= 2) {
        needs->hydrostatic_error = (struct HydrostaticError){0.04, 3};
    }
}

RULES(stgu_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    staggered_rules(options, needs);
    needs->hydrostatic_error = (struct HydrostaticError){0.05, 3};
    needs->noisy_option = options->alpha >= 1.5 ? "alpha" : needs->noisy_option;
}

KERNEL(stg_advance)(const Line *line) {
    two_half_steps(line, (SlopeRule){line->options->alpha, false, 0.5 * line->lambda});
}

KERNEL(stgu_advance)(const Line *line) {
    two_half_steps(line, (SlopeRule){line->options->alpha, true, 0.5 * line->lambda});
}

// 2.17 and 2.18b in flux form, given λg in the cells.
static void finish_unstaggered(const Line *line, Conserved *g) {
    const Span faces = flux_faces(line->span);
    const Conserved *v = line->cells;
    for (int j = faces.first; j < faces.end; j++) {
        g[j] = scale(0.5, subtract(add(g[j], g[j + 1]), subtract(v[j + 1], v[j])));
    }
    finish_step(line, STAGE_CENTRAL, g);
}

RULES(lxf_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    needs->central = needs->averages_per_step = true;
    needs->order = 1;
    needs->full_viscosity = !options->staggered;
}

// 2.17, or staggered 2.6.
KERNEL(lxf_advance)(const Line *line) {
    SCRATCH(line, Conserved, g);
    SCRATCH(line, Conserved, staggered);
    if (!line->options->staggered) {
        cell_fluxes(line->law, line->lambda, line->cells, cells_beside(flux_faces(line->span)), g);
        finish_unstaggered(line, g);
        return;
    }
    const Span middle = first_half_span(line->span, 0);
    cell_fluxes(line->law, 0.5 * line->lambda, line->cells, flux_faces(middle), g);
    staggered_update(line, FIRST_HALF, line->cells, g, middle, staggered);
    cell_fluxes(line->law, 0.5 * line->lambda, staggered + 1, flux_faces(line->span), g);
    staggered_update(line, SECOND_HALF, staggered + 1, g, line->span, line->updated);
}

RULES(ord_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    needs->order = 2;
    needs->central = needs->averages_per_step = needs->full_viscosity = needs->pairs_cells = true;
    needs->halo += options->uno;
    needs->spurious_currents = true;
}

// 2.18
KERNEL(ord_advance)(const Line *line) {
    SCRATCH(line, Conserved, g);
    const SlopeRule rule = {line->options->alpha, line->options->uno, line->lambda};
    modified_fluxes(line, rule, 1.0 / 2, line->cells, cells_beside(flux_faces(line->span)), g);
    finish_unstaggered(line, g);
}

// The cells on either side that a compression reads, with its repair.
enum { COMPRESSION_REACH = 3 + REPAIR_ROUNDS };

// εW (4.23) over flux_faces(span). docs/schemes.md gives the reading of 4.23b.
static void compression_fluxes(const Line *line, const Conserved *v, Span span, Conserved *flux) {
    SCRATCH(line, Vector, delta);
    SCRATCH(line, Vector, w);
    const Real epsilon = line->options->epsilon;
    const Span faces = flux_faces(span), cells = cells_beside(faces);
    for (int k = 0; k < COMPONENTS; k++) {
        for (int j = cells.first - 1; j < cells.end + 1; j++) {
            delta[j] = minmod(v[j].q[k] - v[j - 1].q[k], v[j + 1].q[k] - v[j].q[k]);
        }
        for (int j = cells.first; j < cells.end; j++) {
            const Vector inner_jump = // v_RL (4.23c)
                magnitude((v[j + 1].q[k] - v[j - 1].q[k]) - 0.5 * (delta[j + 1] + delta[j - 1]));
            w[j] = times_sign(min(magnitude(delta[j]), inner_jump), delta[j]);
        }
        for (int j = faces.first; j < faces.end; j++) {
            const Vector agreement = times_sign(w[j + 1] - w[j], v[j + 1].q[k] - v[j].q[k]);
            flux[j].q[k] = epsilon * choose(greater(agreement, splat(0)), w[j], w[j + 1]);
        }
    }
}

// Compressing each component alone can make density or pressure negative. A flux is dropped unless
// both cells stay admissible at three times it, so each keeps a third of its density and pressure.
static void drop_inadmissible_fluxes(const Conserved *v, Span faces, Conserved *flux) {
    for (int j = faces.first; j < faces.end; j++) {
        const Mask admissible = is_admissible(subtract(v[j], scale(3, flux[j]))) &
                                is_admissible(add(v[j + 1], scale(3, flux[j])));
        flux[j] = choose_state(admissible, flux[j], uniform_state(0));
    }
}

// 4.2, then 4.23a.
static void compressed_half_step(const Line *line, SlopeRule rule, Half half, const Conserved *v,
                                 Span span, Conserved *result) {
    SCRATCH(line, Conserved, smeared);
    SCRATCH(line, Conserved, flux);
    half_step(line, rule, half, v, widen(span, COMPRESSION_REACH), smeared);
    compression_fluxes(line, smeared, span, flux);
    drop_inadmissible_fluxes(smeared, flux_faces(span), flux);
    update_cells(line, &(Stage){STAGE_CORRECTION, rule.lambda, smeared, flux, result, span});
    accumulate_half_step(line, half, flux);
}

// The compression is antidiffusion, and oscillates if applied for long. In the paper's runs the
// last tenth is at most 16 steps. In 2D each sweep amplifies the other's oscillations.
static void compress_only_at_the_end(Moment moment, SchemeOptions *options) {
    const double most_steps = moment.dimensions == 1 ? 16 : 2;
    const bool active = options->start != AUTOMATIC
                            ? moment.time >= options->start * moment.end
                            : moment.time >= 0.9 * moment.end &&
                                  moment.end - moment.time < (most_steps + 0.5) * moment.dt;
    options->epsilon = active ? options->epsilon : 0;
}

RULES(stgc_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    staggered_rules(options, needs);
    needs->noisy_option = options->start != AUTOMATIC && options->start < 0.9 ? "start" : NULL;
    needs->spurious_currents = true;
    needs->schedule = compress_only_at_the_end;
}

KERNEL(stgc_advance)(const Line *line) {
    SCRATCH(line, Conserved, staggered);
    const SlopeRule rule = {.alpha = 1, .lambda = 0.5 * line->lambda};
    if (line->options->epsilon == 0) {
        two_half_steps(line, rule);
        return;
    }
    const Span middle = first_half_span(line->span, slope_reach(rule) + COMPRESSION_REACH);
    compressed_half_step(line, rule, FIRST_HALF, line->cells, middle, staggered);
    compressed_half_step(line, rule, SECOND_HALF, staggered + 1, line->span, line->updated);
}
