// The one-step monotonicity-preserving scheme of Daru and Tenaud (2004). Each of Roe's waves adds
// to the upwind flux a correction D, which is of seventh order in space and time for a linear law.
// In Harten's flux 7.1b that is β = nα - 2D, with n = |ν|.
#include "schemes/limiters.h"
#include "schemes/stage.h"
#include "schemes/viscosity.h"

enum { FACE_REACH = 3 }; // faces on either side that D depends on

// Differences along the line of z = n(1 - n)α, which is twice Lax and Wendroff's D. The even ones
// lie on a face, and the odd ones in the cell after it.
typedef struct {
    Vector z, first, second, third, fourth, fifth;
} Differences;

// The newest difference of each order, as z advances face by face.
INLINE Differences push_difference(Differences old, Vector z) {
    const Vector first = z - old.z, second = first - old.first, third = second - old.second;
    const Vector fourth = third - old.third;
    return (Differences){z, first, second, third, fourth, fourth - old.fourth};
}

INLINE Vector lax_wendroff_term(ViscosityRule rule, const RoeWaves *waves, int j, int k) {
    const Vector n = magnitude(courant_number(rule, waves[j].basis, k));
    return n * (1 - n) * waves[j].alpha.q[k];
}

// 2D before its bounds: Newton's form of the polynomial through seven cells, with the odd
// differences taken on the upwind side.
INLINE Vector seventh_order(Vector nu, Differences d) {
    const Vector sign = times_sign(splat(1), nu), two = 2 * sign, three = 3 * sign;
    Vector sum = d.fourth - (Real)(1.0 / 7) * (three + nu) * d.fifth;
    sum = d.third + (Real)(1.0 / 6) * (three - nu) * sum;
    sum = d.second - (Real)(1.0 / 5) * (two + nu) * sum;
    sum = d.first + 0.25 * (two - nu) * sum;
    return d.z - (Real)(1.0 / 3) * (sign + nu) * sum;
}

// The curvature on a face, from its jump and its neighbours'. It is zero unless the two cells agree
// on it within a factor of 4 (Suresh and Huynh 1997, 2.27).
INLINE Vector curvature(Vector before, Vector alpha, Vector after) {
    const Vector a = alpha - before, b = after - alpha;
    const Vector least = min(a, b), most = max(a, b);
    return max(min(least, 4 * least - most), min(max(most, 4 * most - least), splat(0)));
}

// x, kept within the span of 0, a and b.
INLINE Vector within_span(Vector x, Vector a, Vector b) {
    return min(max(x, min(min(a, b), splat(0))), max(max(a, b), splat(0)));
}

// Keeps 2D within the TVD bounds, widened by the curvature so that smooth extrema are not clipped.
INLINE Vector monotonicity_bounded(const RoeWaves *waves, int j, int k, Vector nu,
                                   Vector correction) {
    const Mask leftwards = less(nu, splat(0));
    const Vector n = magnitude(nu), alpha = waves[j].alpha.q[k];
    const Vector upwind = choose(leftwards, waves[j + 1].alpha.q[k], waves[j - 1].alpha.q[k]);
    const Vector here = 2 * (n * alpha), behind = 2 * ((1 - n) * upwind);
    const Mask outside = less(correction, min(max(here, behind), splat(0))) |
                         greater(correction, max(min(here, behind), splat(0)));
    if (!any(outside)) {
        return correction;
    }
    const Vector far = choose(leftwards, waves[j + 2].alpha.q[k], waves[j - 2].alpha.q[k]);
    const Vector downwind = choose(leftwards, waves[j - 1].alpha.q[k], waves[j + 1].alpha.q[k]);
    Vector limited =
        within_span(correction, here, n * (alpha - curvature(upwind, alpha, downwind)));
    limited = within_span(limited, behind, (1 - n) * (upwind + curvature(far, upwind, alpha)));
    return choose(outside, limited, correction);
}

// What the entropy fix adds to β. It acts only on the part of the jump that exceeds the minmod with
// its neighbours, so that smooth flow through a sonic point is not of first order.
INLINE Vector with_entropy_fix(ViscosityRule rule, const RoeWaves *waves, int j, int k, Vector nu,
                               Vector beta) {
    const Vector q = viscosity(rule, waves[j].basis, k, nu);
    const Mask fixed = greater(q, magnitude(nu));
    if (is_exactly_upwind(rule, k) || !any(fixed)) {
        return beta;
    }
    const Vector alpha = waves[j].alpha.q[k];
    const Vector smooth_part =
        minmod(alpha, minmod(waves[j - 1].alpha.q[k], waves[j + 1].alpha.q[k]));
    return choose(fixed, beta + (q - magnitude(nu)) * (alpha - smooth_part), beta);
}

// 2D of wave k. With one wave at a time, its table of differences stays in registers. Each new
// face completes one more difference of each order, the higher ones further behind it.
INLINE void correct_wave(ViscosityRule rule, Span faces, const RoeWaves *waves, int k,
                         Conserved *correction) {
    Differences newest = {0}, old = {0}, older = {0};
    for (int j = faces.first - FACE_REACH; j < faces.first + FACE_REACH; j++) {
        older = old, old = newest;
        newest = push_difference(old, lax_wendroff_term(rule, waves, j, k));
    }
    for (int j = faces.first; j < faces.end; j++) {
        const Differences oldest = older;
        older = old, old = newest;
        newest = push_difference(old, lax_wendroff_term(rule, waves, j + FACE_REACH, k));
        const Vector nu = courant_number(rule, waves[j].basis, k);
        const Mask leftwards = less(nu, splat(0));
        const Differences d = {oldest.z,     choose(leftwards, older.first, oldest.first),
                               older.second, choose(leftwards, old.third, older.third),
                               old.fourth,   choose(leftwards, newest.fifth, old.fifth)};
        correction[j].q[k] = seventh_order(nu, d);
    }
}

// Turns the fluxes of the cells into those of the faces.
INLINE void set_fluxes(const Line *line, ViscosityRule rule, Span faces, const RoeWaves *waves,
                       const Conserved *correction, Conserved *flux) {
    for (int j = faces.first; j < faces.end; j++) {
        Conserved beta;
#pragma GCC unroll 4
        for (int k = 0; k < COMPONENTS; k++) {
            const Vector nu = courant_number(rule, waves[j].basis, k);
            const Vector limited = monotonicity_bounded(waves, j, k, nu, correction[j].q[k]);
            beta.q[k] = with_entropy_fix(rule, waves, j, k, nu,
                                         magnitude(nu) * waves[j].alpha.q[k] - limited);
        }
        beta = with_shock_fix(rule, waves[j], shock_lanes(line, j), beta);
        flux[j] = roe_flux(rule.lambda, add(flux[j], flux[j + 1]), waves[j].basis, beta);
    }
}

RULES(osmp7_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    (void)options;
    needs->order = 2; // seventh on a linear wave alone
}

KERNEL(osmp7_advance)(const Line *line) {
    SCRATCH(line, RoeWaves, waves);
    SCRATCH(line, Conserved, flux);
    SCRATCH(line, Conserved, correction);
    const ViscosityRule rule = viscosity_rule(line);
    const Span faces = flux_faces(line->span);
    split_jumps(line, line->cells, widen(faces, FACE_REACH), waves, flux);
#pragma GCC unroll 4
    for (int k = 0; k < COMPONENTS; k++) {
        correct_wave(rule, faces, waves, k, correction);
    }
    // The default options have a specialised loop, without the branches.
    if (is_default_rule(rule)) {
        set_fluxes(line, as_default_rule(rule), faces, waves, correction, flux);
    } else {
        set_fluxes(line, rule, faces, waves, correction, flux);
    }
    finish_step(line, STAGE_UPWIND, flux);
}
