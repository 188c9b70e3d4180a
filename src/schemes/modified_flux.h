// The parts of the modified flux of Harten (1983), whose equation numbers these are.
#pragma once

#include "schemes/viscosity.h"

// g̃ (4.8d): the antidiffusive flux, Lax and Wendroff's less the first-order one.
INLINE Conserved antidiffusion(ViscosityRule rule, RoeWaves waves) {
    Conserved g;
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector nu = courant_number(rule, waves.basis, k);
        g.q[k] = 0.5 * (viscosity(rule, waves.basis, k, nu) - nu * nu) * waves.alpha.q[k];
    }
    return g;
}

// 7.2: the first-order scheme, applied to the modified flux f + g/λ.
INLINE Conserved modified_flux_viscosity(ViscosityRule rule, RoeWaves waves, Conserved g_left,
                                         Conserved g_right) {
    Conserved beta;
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector alpha = waves.alpha.q[k], nu = courant_number(rule, waves.basis, k);
        const Vector jump = g_right.q[k] - g_left.q[k]; // γα (4.8e)
        const Vector viscous = shifted_viscosity(rule, waves.basis, k, nu, alpha, jump);
        beta.q[k] = viscous - (g_left.q[k] + g_right.q[k]);
    }
    return beta;
}
