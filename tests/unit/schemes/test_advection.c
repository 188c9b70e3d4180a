// One step of linear advection, against the papers' formulas written out in plain C. Each of those
// gives the mean value that crosses the right face of the cell at `u`, for a Courant number c > 0.
#include "support/lines.h"

#ifdef LAW_SCALAR

TestSuite(advection, .init = require_this_cpu);

enum { CELLS = 96 };

typedef double FaceValue(const double *u, double c, const SchemeOptions *options);

typedef struct {
    double u[LINE_CAPACITY];
} Profile;

static Profile profile_of(double (*f)(double x)) {
    Profile profile;
    for (int j = 0; j < LINE_CAPACITY; j++) {
        profile.u[j] = f((j + 0.5) / 40);
    }
    return profile;
}

static double smooth(double x) {
    return sin(2 * M_PI * x) + 0.2 * cos(4 * M_PI * x + 1);
}

static double fronts(double x) {
    return 2 + tanh(4 * sin(4 * M_PI * x + 1)) + 0.1 * sin(97 * x * x);
}

static double noisy_ramp(double x) {
    return sin(997 * x * x) + 25 * (x - 2);
}

// The cells at either end keep their values; the formulas' stencils are narrower than those.
static Profile euler_step(const Profile *old, FaceValue *face, double c,
                          const SchemeOptions *options) {
    Profile next = *old;
    for (int j = 7; j < LINE_CAPACITY - 7; j++) {
        next.u[j] -= c * (face(&old->u[j], c, options) - face(&old->u[j - 1], c, options));
    }
    return next;
}

// Leftwards, the kernel is given the mirror image.
static void expect_step(const char *scheme, SchemeOptions options, double c, const Profile *before,
                        const Profile *after, double tolerance) {
    static TestLine test;
    enum { LAST = 2 * LINE_HALO + CELLS - 1 };
    for (int speed = -1; speed <= 1; speed += 2) {
        open_line(&test, (Law){.speed = speed}, c, CELLS);
        test.options = options;
        for (int j = 0; j <= LAST; j++) {
            test.cells[speed > 0 ? j : LAST - j] = uniform_state(before->u[j]);
        }
        kernel_of(scheme_named(scheme))(&test.line);
        int wrong = 0;
        for (int j = LINE_HALO; j < LINE_HALO + CELLS; j++) {
            const Vector error = test.updated[speed > 0 ? j : LAST - j].q[0] - after->u[j];
            wrong += !all(less(magnitude(error), splat(tolerance)));
        }
        cr_expect_eq(wrong, 0, "%s at c = %g: %d cells differ", scheme, speed * c, wrong);
    }
}

static void expect_formula(const char *scheme, SchemeOptions options, FaceValue *face,
                           double (*f)(double)) {
    static const double courants[] = {0.3, 0.6, 0.8, 0.9};
    const Profile before = profile_of(f);
    for (int i = 0; i < 4; i++) {
        const Profile after = euler_step(&before, face, courants[i], &options);
        expect_step(scheme, options, courants[i], &before, &after, 1e-14);
    }
}

static double least(double a, double b) {
    return a * b <= 0 ? 0 : fabs(a) < fabs(b) ? a : b;
}

static double limited_slope(const double *u, Limiter limiter) {
    const double r = (u[0] - u[-1]) / (u[1] - u[0]);
    const double phi[] = {[LIMITER_MINMOD] = fmin(r, 1),
                          [LIMITER_MC] = fmin(fmin(2 * r, 2), (1 + r) / 2),
                          [LIMITER_VANLEER] = 2 * r / (1 + r),
                          [LIMITER_SUPERBEE] = fmax(fmin(2 * r, 1), fmin(r, 2))};
    return r > 0 ? phi[limiter] * (u[1] - u[0]) : 0;
}

static double sweby(const double *u, double c, const SchemeOptions *options) {
    return u[0] + (1 - c) / 2 * limited_slope(u, options->limiter);
}

Test(advection, hancock_and_ult1_are_swebys_flux_limited_scheme) {
    for (Limiter limiter = LIMITER_MINMOD; limiter < LIMITER_NONE; limiter++) {
        expect_formula("hancock", (SchemeOptions){.limiter = limiter}, sweby, fronts);
        expect_formula("ult1", (SchemeOptions){.limiter = limiter}, sweby, fronts);
    }
}

static double switch_at(const double *u) {
    return fabs(u[1] - 2 * u[0] + u[-1]) / (fabs(u[1] - u[0]) + fabs(u[0] - u[-1]));
}

// Harten 7.13 and 7.14.
static double hybrid(const double *u, double c, const SchemeOptions *options) {
    (void)options;
    return (u[0] + u[1]) / 2 -
           (c * c + fmax(switch_at(u), switch_at(u + 1)) / 4) / (2 * c) * (u[1] - u[0]);
}

// Harten 5.7 and 5.8, where σ = (1 - c)/2 raises the minmod slope by the fraction θ/c.
static double compressed(const double *u, double c, const SchemeOptions *options) {
    (void)options;
    const double g[2] = {(c + switch_at(u)) * (1 - c) / 2 * limited_slope(u, LIMITER_MINMOD),
                         (c + switch_at(u + 1)) * (1 - c) / 2 *
                             limited_slope(u + 1, LIMITER_MINMOD)};
    const double jump = u[1] - u[0];
    return (u[0] + u[1]) / 2 + (g[0] + g[1] - fabs(c + (g[1] - g[0]) / jump) * jump) / (2 * c);
}

Test(advection, hybrid_and_ult1c_follow_hartens_formulas) {
    expect_formula("hybrid", (SchemeOptions){0}, hybrid, fronts);
    expect_formula("ult1c", (SchemeOptions){.compression = COMPRESSION_LINEAR}, compressed, fronts);
    expect_formula("ult1c", (SchemeOptions){.compression = COMPRESSION_CONTACT}, compressed,
                   fronts);
}

// Jiang and Shu's stencils and smoothness indicators, with the weights of Borges and others.
static double weno_z(const double *u, double c, const SchemeOptions *options) {
    (void)c, (void)options;
    const double values[] = {(2 * u[-2] - 7 * u[-1] + 11 * u[0]) / 6,
                             (-u[-1] + 5 * u[0] + 2 * u[1]) / 6, (2 * u[0] + 5 * u[1] - u[2]) / 6};
    const double slopes[] = {u[-2] - 4 * u[-1] + 3 * u[0], u[-1] - u[1],
                             3 * u[0] - 4 * u[1] + u[2]};
    const double optimal[] = {0.1, 0.6, 0.3};
    double beta[3], sum = 0, total_weight = 0;
    for (int k = 0; k < 3; k++) {
        beta[k] = 13.0 / 12 * pow(u[k - 2] - 2 * u[k - 1] + u[k], 2) + pow(slopes[k], 2) / 4;
    }
    for (int k = 0; k < 3; k++) {
        const double weight = optimal[k] * (1 + pow((beta[0] - beta[2]) / beta[k], 2));
        sum += weight * values[k];
        total_weight += weight;
    }
    return sum / total_weight;
}

Test(advection, weno5_has_the_z_weights) {
    expect_formula("weno5", (SchemeOptions){.integrator = INTEGRATOR_EULER}, weno_z, fronts);
}

Test(advection, osmp7_interpolates_a_smooth_wave_through_eight_cells) {
    const Profile before = profile_of(smooth);
    for (int tenths = 3; tenths <= 9; tenths += 3) {
        Profile after = {{0}};
        for (int offset = -4; offset < 4; offset++) {
            double lagrange = 1;
            for (int other = -4; other < 4; other++) {
                lagrange *= other == offset ? 1 : (-0.1 * tenths - other) / (offset - other);
            }
            for (int j = LINE_HALO; j < LINE_HALO + CELLS; j++) {
                after.u[j] += lagrange * before.u[j + offset];
            }
        }
        expect_step("osmp7", (SchemeOptions){.entropy_fix = 0.1}, 0.1 * tenths, &before, &after,
                    1e-14);
    }
}

// Colella and Woodward 1.6.
static double ppm_edge(const double *u) {
    return (u[0] + u[1]) / 2 -
           (limited_slope(u + 1, LIMITER_MC) - limited_slope(u, LIMITER_MC)) / 6;
}

// Their 1.14-1.17, 1.10 and 1.12.
static double colella_woodward(const double *u, double c, const SchemeOptions *options) {
    double left = ppm_edge(u - 1), right = ppm_edge(u);
    const double before = (u[0] - 2 * u[-1] + u[-2]) / 6, after = (u[2] - 2 * u[1] + u[0]) / 6;
    if (options->steepening && before * after < 0 &&
        fabs(u[1] - u[-1]) > 0.01 * fmin(fabs(u[1]), fabs(u[-1]))) {
        const double eta = fmax(0, fmin(20 * ((before - after) / (u[1] - u[-1]) - 0.05), 1));
        left += eta * (u[-1] + limited_slope(u - 1, LIMITER_MC) / 2 - left);
        right += eta * (u[1] - limited_slope(u + 1, LIMITER_MC) / 2 - right);
    }
    const double rise = right - left, curvature = 6 * u[0] - 3 * (left + right);
    if ((right - u[0]) * (u[0] - left) <= 0) {
        left = right = u[0];
    } else if (rise * curvature > rise * rise) {
        left = 3 * u[0] - 2 * right;
    } else if (rise * curvature < -rise * rise) {
        right = 3 * u[0] - 2 * left;
    }
    return right - c / 2 * (right - left - (1 - 2 * c / 3) * (6 * u[0] - 3 * (left + right)));
}

Test(advection, ppm_follows_colella_and_woodwards_formulas) {
    expect_formula("ppm", (SchemeOptions){.steepening = false}, colella_woodward, fronts);
    expect_formula("ppm", (SchemeOptions){.steepening = true}, colella_woodward, fronts);
}

static double nth_difference(const double *u, int stride, int n) {
    double d[4];
    for (int i = 0; i <= n; i++) {
        d[i] = u[i * stride];
    }
    for (int left = n; left > 0; left--) {
        for (int i = 0; i < left; i++) {
            d[i] = d[i + 1] - d[i];
        }
    }
    return d[0];
}

// The ENO value on the face in the direction `stride`. The coefficients are Shu's, in twelfths, by
// how many cells of the stencil lie behind this one. docs/schemes.md gives the bias.
static double eno(const double *u, int stride, Eno kind) {
    static const double twelfths[][4][4] = {
        [ENO_FOURTH] = {{3, 13, -5, 1}, {-1, 7, 7, -1}, {1, -5, 13, 3}, {-3, 13, -23, 25}},
        [ENO_THIRD] = {{4, 10, -2}, {-2, 10, 4}, {4, -14, 22}},
        [ENO_OFF] = {{12}}};
    const int order = kind == ENO_FOURTH ? 4 : kind == ENO_THIRD ? 3 : 1;
    int behind = 0;
    for (int n = 1; n < order; n++) {
        const double bias = n == 1 ? 1 : behind < n - 1 ? 2 : 0.5;
        behind += fabs(nth_difference(u - (behind + 1) * stride, stride, n)) <
                  bias * fabs(nth_difference(u - behind * stride, stride, n));
    }
    double value = 0;
    for (int i = 0; i < order; i++) {
        value += twelfths[kind][behind][i] / 12 * u[(i - behind) * stride];
    }
    return value;
}

// Steps 1 to 4 of docs/schemes.md. D has a weight for each jump from two faces upwind on.
static double zahran(const double *u, double c, const SchemeOptions *options,
                     const double weights[5]) {
    double jumps[5], d = 0;
    for (int i = 0; i < 5; i++) {
        jumps[i] = eno(u + i - 1, -1, options->eno) - eno(u + i - 2, 1, options->eno);
        d += weights[i] * jumps[i];
    }
    const double r = jumps[2] == 0 ? 0 : jumps[1] / jumps[2], q = options->q;
    const double phi = fmax(0, fmax(fmin(q * r, 1), fmin(r, q))); // 5.8d
    return eno(u, 1, options->eno) + least(phi * d, (1 - c) * least(jumps[2], jumps[1]));
}

// Zahran 3.6b.
static double tven2(const double *u, double c, const SchemeOptions *options) {
    return zahran(u, c, options, (double[]){0, -(1 + c) / 8, 0.5 - c / 4, (1 - c) / 8, 0});
}

static double tventoro(const double *u, double c, const SchemeOptions *options) {
    return zahran(u, c, options, (double[]){0, 0, (1 - c) / 2, 0, 0});
}

// Exact for cubics: the primitive of a unit step at each face is interpolated at x = -c.
static double tven4(const double *u, double c, const SchemeOptions *options) {
    double weights[5] = {0, -1};
    for (int node = -2; node <= 2; node++) {
        double lagrange = 1;
        for (int other = -2; other <= 2; other++) {
            lagrange *= other == node ? 1 : (-c - other) / (node - other);
        }
        for (int step = -1; step <= 1; step++) {
            weights[2 + step] += ((node == 0) - lagrange) * fmax(node - step, 0) / c;
        }
    }
    return zahran(u, c, options, weights);
}

// Zahran 3.4, with the ω of his theorem 1.
static double printed(const double *u, double c, const SchemeOptions *options) {
    const double c2 = c * c;
    const double omega = options->omega != AUTOMATIC
                             ? options->omega
                             : (64 * c2 * c - 32 * c2 - 256 * c + 157) / (384 - 192 * c2);
    const double far = (6 - 6 * c2 - 6 * omega + 6 * c2 * omega) / 192;
    return zahran(u, c, options,
                  (double[]){-far, (176 + 24 * c - 36 * omega + 12 * c2 * omega) / 192,
                             (59 + 96 * omega + 48 * c + 8 * c2 - 48 * c2 * omega) / 192,
                             (24 + 24 * c - 8 * c2 - 24 * c * omega) / 192, far});
}

static Profile mixed(const Profile *start, double weight, Profile stage) {
    for (int j = 0; j < LINE_CAPACITY; j++) {
        stage.u[j] = (1 - weight) * start->u[j] + weight * stage.u[j];
    }
    return stage;
}

// With forward Euler, and with RK3 (Zahran 7.2).
static void expect_zahran(const char *scheme, SchemeOptions options, FaceValue *face) {
    const double c = 0.25;
    const Profile u = profile_of(noisy_ramp);
    for (options.eno = ENO_FOURTH; options.eno <= ENO_OFF; options.eno++) {
        const Profile first = euler_step(&u, face, c, &options);
        const Profile second = mixed(&u, 1.0 / 4, euler_step(&first, face, c, &options));
        const Profile third = mixed(&u, 2.0 / 3, euler_step(&second, face, c, &options));
        options.integrator = INTEGRATOR_EULER;
        expect_step(scheme, options, c, &u, &first, 1e-11);
        options.integrator = INTEGRATOR_RK3;
        expect_step(scheme, options, c, &u, &third, 1e-11);
    }
}

// The printed D is so large that its cap hides it, unless the limiter is minmod, with q = 1.
Test(advection, zahrans_schemes_follow_their_formulas) {
    expect_zahran("tven2", (SchemeOptions){.q = 2}, tven2);
    expect_zahran("tventoro", (SchemeOptions){.q = 2}, tventoro);
    expect_zahran("tven4", (SchemeOptions){.q = 2}, tven4);
    expect_zahran("tven4",
                  (SchemeOptions){.q = 1, .coefficients = COEFFICIENTS_PRINTED, .omega = AUTOMATIC},
                  printed);
    expect_zahran("tven4",
                  (SchemeOptions){.q = 1, .coefficients = COEFFICIENTS_PRINTED, .omega = -0.9},
                  printed);
}

#endif
