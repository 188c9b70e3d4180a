// Equation numbers are Nessyahu and Tadmor's.
#include "schemes/central_slopes.h"

#include "schemes/roe_waves.h"

// 4.4, from the differences on the faces round cell j.
INLINE Conserved limit_differences(SlopeRule rule, const Conserved *difference, int j) {
    Conserved before = difference[j - 1], after = difference[j];
    for (int k = 0; rule.uno && k < COMPONENTS; k++) {
        const Vector curvature = after.q[k] - before.q[k];
        before.q[k] += 0.5 * minmod(before.q[k] - difference[j - 2].q[k], curvature);
        after.q[k] -= 0.5 * minmod(difference[j + 1].q[k] - after.q[k], curvature);
    }
    return limit_pair(rule.alpha, before, after);
}

static Span difference_faces(SlopeRule rule, Span cells) {
    return widen(faces_of(cells), slope_reach(rule) - 1);
}

// 3.25b, for scalar laws: flatten the slopes in a strong rarefaction.
INLINE Conserved dissipate_entropy(Law law, Real lambda, Conserved difference) {
    const Vector expansion = max(law.curvature * difference.q[0], splat(0));
    return scale_lanes(max(1 - lambda * expansion, splat(0)), difference);
}

// 4.4 for the cell values, 4.6 for their fluxes.
static void component_slopes(const Line *line, SlopeRule rule, const Conserved *values, Span cells,
                             Conserved *slope) {
    if (!rule.uno) {
        for (int j = cells.first; j < cells.end; j++) {
            slope[j] = limit_pair(rule.alpha, subtract(values[j], values[j - 1]),
                                  subtract(values[j + 1], values[j]));
        }
        return;
    }
    SCRATCH(line, Conserved, difference);
    const Span faces = difference_faces(rule, cells);
    for (int j = faces.first; j < faces.end; j++) {
        difference[j] = subtract(values[j + 1], values[j]);
    }
    for (int j = cells.first; j < cells.end; j++) {
        slope[j] = limit_differences(rule, difference, j);
    }
}

// 4.22b-c. As printed, 4.22c depends on the direction of the flow; this is Harten's σ (his 5.8b)
// with Q(ν) = ν². The paper steepens v' alone, but unless f' follows, a fast contact is unstable.
INLINE Conserved contact_compression(Law law, Real lambda, RoeWaves before, RoeWaves after,
                                     bool of_flux) {
    Conserved extra = uniform_state(0);
    for (int k = 0; k < COMPONENTS; k++) {
        if (is_linear_field(law, k)) {
            const Vector nu_before = lambda * wave_speed(before.basis, k);
            const Vector nu_after = lambda * wave_speed(after.basis, k);
            extra.q[k] = harten_switch(before.alpha.q[k], after.alpha.q[k]) *
                         minmod(0.5 * (1 - nu_before * nu_before) * before.alpha.q[k],
                                0.5 * (1 - nu_after * nu_after) * after.alpha.q[k]);
            if (of_flux) {
                extra.q[k] *= minmod(wave_speed(before.basis, k), wave_speed(after.basis, k));
            }
        }
    }
    return extra;
}

// On top of steep or UNO slopes, compression creates extrema that grow without bound. This
// holds the compressed fields to twice the minmod slope, as 4.4b does with α = 2.
INLINE Conserved clip_contacts(Law law, Conserved slope, Conserved before, Conserved after) {
    for (int k = 0; k < COMPONENTS; k++) {
        if (is_linear_field(law, k)) {
            slope.q[k] = minmod(slope.q[k], 2 * minmod(before.q[k], after.q[k]));
        }
    }
    return slope;
}

// Splits the jump of v, or of f, on a face into the waves that are limited one by one and the
// rest, which is limited by components (4.8-4.9, 4.18, 4.20).
INLINE void separate_waves(const Line *line, SlopeRule rule, RoeWaves waves, bool of_flux,
                           Conserved *strength, Conserved *rest) {
    const bool every_field = COMPONENTS == 1 || line->options->slopes == SLOPES_CHARACTERISTIC;
    Conserved others = waves.alpha;
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector jump =
            of_flux ? waves.alpha.q[k] * wave_speed(waves.basis, k) : waves.alpha.q[k];
        const bool separated = every_field || is_linear_field(line->law, k);
        strength->q[k] = separated ? jump : splat(0);
        others.q[k] = separated ? splat(0) : jump;
    }
    *rest = combine(waves.basis, others);
    if (line->options->entropy_limiter && !of_flux) {
        *strength = dissipate_entropy(line->law, rule.lambda, *strength);
    }
}

// 4.10, 4.19 and 4.22a for v'; 4.12 and 4.21 for f'. The paper subtracts the second term; it has
// to be added.
static void wave_slopes(const Line *line, SlopeRule rule, const Conserved *v, const RoeWaves *waves,
                        bool of_flux, Span cells, Conserved *slope) {
    SCRATCH(line, Conserved, strength);
    SCRATCH(line, Conserved, rest);
    const Law law = line->law;
    const Span faces = difference_faces(rule, cells);
    for (int j = faces.first; j < faces.end; j++) {
        separate_waves(line, rule, waves[j], of_flux, &strength[j], &rest[j]);
    }
    for (int j = cells.first; j < cells.end; j++) {
        Conserved limited_waves = limit_differences(rule, strength, j);
        if (line->options->slopes == SLOPES_CONTACT_ACM) {
            limited_waves = add(limited_waves, contact_compression(law, rule.lambda, waves[j - 1],
                                                                   waves[j], of_flux));
            limited_waves = clip_contacts(law, limited_waves, strength[j - 1], strength[j]);
        }
        const RoeCell cell = roe_cell(law, AVERAGE_ARITHMETIC, v[j]);
        slope[j] = add(combine(roe_basis(law, cell, cell), limited_waves),
                       limit_differences(rule, rest, j));
    }
}

static void slopes_by_waves(const Line *line, SlopeRule rule, const Conserved *v, Span cells,
                            Conserved *slope, Conserved *flux_slope) {
    SCRATCH(line, RoeWaves, waves);
    split_jumps(line, v, difference_faces(rule, cells), waves, flux_slope);
    wave_slopes(line, rule, v, waves, false, cells, slope);
    if (line->options->flux_slope == FLUX_SLOPE_LIMITED) {
        wave_slopes(line, rule, v, waves, true, cells, flux_slope);
    }
}

static void slopes_by_components(const Line *line, SlopeRule rule, const Conserved *v, Span cells,
                                 Conserved *slope, Conserved *flux_slope) {
    component_slopes(line, rule, v, cells, slope);
    if (line->options->flux_slope == FLUX_SLOPE_LIMITED) {
        SCRATCH(line, Conserved, flux);
        cell_fluxes(line->law, 1, v, widen(cells, slope_reach(rule)), flux);
        component_slopes(line, rule, flux, cells, flux_slope);
    }
}

void central_slopes(const Line *line, SlopeRule rule, const Conserved *v, Span cells,
                    Conserved *slope, Conserved *flux_slope) {
    if (line->options->slopes == SLOPES_COMPONENT && !line->options->entropy_limiter) {
        slopes_by_components(line, rule, v, cells, slope, flux_slope);
    } else {
        slopes_by_waves(line, rule, v, cells, slope, flux_slope);
    }
    if (line->options->flux_slope == FLUX_SLOPE_JACOBIAN) {
        const Law law = line->law;
        for (int j = cells.first; j < cells.end; j++) {
            flux_slope[j] = jacobian_times(law, v[j], slope[j]); // 4.5
        }
    }
}
