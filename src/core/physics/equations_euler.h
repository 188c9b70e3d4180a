// Part of equations.h: the Euler equations of an ideal gas (Harten 6.1), with a passively
// advected transverse momentum.
#pragma once

#include "core/physics/shock_sensors.h"

// Momenta or velocities along and across the line. Primitive variables put the pressure last.
enum { NORMAL = 1, TRANSVERSE = 2, PRESSURE = 3 };

// (ρ, u, v, p)
typedef Conserved Primitive;

// Where a sweep along `axis` finds its component k in a field.
INLINE int field_component(int axis, int k) {
    return axis != 0 && (k == NORMAL || k == TRANSVERSE) ? NORMAL + TRANSVERSE - k : k;
}

INLINE Primitive to_primitive(Law law, Conserved u) {
    const Vector volume = 1 / u.q[DENSITY];
    const Vector normal = u.q[NORMAL] * volume, transverse = u.q[TRANSVERSE] * volume;
    const Vector kinetic = 0.5 * (u.q[NORMAL] * normal + u.q[TRANSVERSE] * transverse);
    return (Primitive){
        {u.q[DENSITY], normal, transverse, (law.gamma - 1) * (u.q[ENERGY] - kinetic)}};
}

INLINE Conserved to_conserved(Law law, Primitive w) {
    const Vector normal = w.q[DENSITY] * w.q[NORMAL], transverse = w.q[DENSITY] * w.q[TRANSVERSE];
    const Vector kinetic = 0.5 * (normal * w.q[NORMAL] + transverse * w.q[TRANSVERSE]);
    return (Conserved){
        {w.q[DENSITY], normal, transverse, w.q[PRESSURE] * (1 / (law.gamma - 1)) + kinetic}};
}

// Harten 6.1b, whose last entry should read pu.
INLINE Conserved flux_of(Law law, Conserved u, Primitive w) {
    (void)law;
    return (Conserved){{u.q[NORMAL], u.q[NORMAL] * w.q[NORMAL] + w.q[PRESSURE],
                        u.q[TRANSVERSE] * w.q[NORMAL],
                        (u.q[ENERGY] + w.q[PRESSURE]) * w.q[NORMAL]}};
}

// The state reflected in a wall. Subtracting from zero keeps gas at rest free of negative zeros.
INLINE Conserved mirror(Conserved u) {
    u.q[NORMAL] = 0 - u.q[NORMAL];
    return u;
}

INLINE Vector squared_momentum(Conserved u) {
    return u.q[NORMAL] * u.q[NORMAL] + u.q[TRANSVERSE] * u.q[TRANSVERSE];
}

// Positive density and pressure, tested without dividing.
INLINE Mask is_admissible(Conserved u) {
    return greater(u.q[DENSITY], splat(0)) &
           greater(BY_PRECISION(ADMISSIBLE_FACTOR, SINGLE_ADMISSIBLE_FACTOR) * u.q[DENSITY] *
                       u.q[ENERGY],
                   squared_momentum(u));
}

// Positive for an admissible state. One minimum over many states tests them all.
INLINE Vector positivity_margin(Primitive w) {
    return min(w.q[DENSITY], w.q[PRESSURE]);
}

INLINE Mask is_admissible_primitive(Primitive w) {
    return greater(positivity_margin(w), splat(0));
}

// The quicker part of lies_in_shock, which rules out nearly every cell.
INLINE Mask is_steep(Primitive before, Primitive w, Primitive after) {
    return greater(magnitude(after.q[PRESSURE] - before.q[PRESSURE]),
                   (Real)STEEP_PRESSURE * w.q[PRESSURE]);
}

// Whether the cell between two others lies in a shock: compressed, with a steep pressure.
INLINE Mask lies_in_shock(Primitive before, Primitive w, Primitive after) {
    const Real least_mach = BY_PRECISION(LEAST_SHOCK_MACH, 1e-5F);
    const Vector convergence = before.q[NORMAL] - after.q[NORMAL];
    return is_steep(before, w, after) & greater(w.q[DENSITY] * convergence * magnitude(convergence),
                                                least_mach * least_mach * w.q[PRESSURE]);
}

// 1/ρ, which to_primitive finds too. Beside a call of that, it costs no division.
INLINE Vector specific_volume(Primitive w) {
    return 1 / w.q[DENSITY];
}

INLINE Vector sound_speed(Law law, Primitive w, Vector volume) {
    return root(law.gamma * w.q[PRESSURE] * volume);
}

// Sound runs at this speed, plus or minus its own.
INLINE Vector convective_speed(Law law, Primitive w) {
    (void)law;
    return w.q[NORMAL];
}

// (ρc)²
INLINE Vector squared_impedance(Law law, Conserved u) {
    return (law.gamma * (law.gamma - 1)) * (u.q[DENSITY] * u.q[ENERGY] - 0.5 * squared_momentum(u));
}

// |u| + c, along the line (NORMAL) or across it (TRANSVERSE).
INLINE Vector signal_speed(Law law, Conserved u, int direction) {
    return (magnitude(u.q[direction]) + root(squared_impedance(law, u))) * (1 / u.q[DENSITY]);
}

// Whether signal_speed is above `speed`, up to rounding, without a division or a root.
INLINE Mask is_faster_than(Law law, Conserved u, int direction, Real speed) {
    const Vector excess = max(u.q[DENSITY] * speed - magnitude(u.q[direction]), splat(0));
    return greater(squared_impedance(law, u), excess * excess);
}

// False if no direction's signal is above `speed`, up to rounding. By the Cauchy-Schwarz inequality
// (|u| + c)² is at most (2 + γ(γ - 1))E/ρ, which is close for Mach numbers above 1.
INLINE Mask may_be_faster_than(Law law, Conserved u, Real speed) {
    return greater(u.q[ENERGY], speed * speed / (2 + law.gamma * (law.gamma - 1)) * u.q[DENSITY]);
}

// A(u)·du, where A is the Jacobian of the flux.
INLINE Conserved jacobian_times(Law law, Conserved u, Conserved du) {
    const Primitive w = to_primitive(law, u);
    const Vector normal = w.q[NORMAL], transverse = w.q[TRANSVERSE];
    const Vector enthalpy = (u.q[ENERGY] + w.q[PRESSURE]) * (1 / u.q[DENSITY]);
    const Vector density_times_du = du.q[NORMAL] - normal * du.q[DENSITY];
    const Vector dp =
        (law.gamma - 1) * (du.q[ENERGY] - (normal * du.q[NORMAL] + transverse * du.q[TRANSVERSE]) +
                           0.5 * (normal * normal + transverse * transverse) * du.q[DENSITY]);
    return (Conserved){{du.q[NORMAL], normal * (du.q[NORMAL] + density_times_du) + dp,
                        normal * du.q[TRANSVERSE] + transverse * density_times_du,
                        normal * (du.q[ENERGY] + dp) + enthalpy * density_times_du}};
}

// The same for the equations in primitive form, w_t + A(w) w_x = 0.
INLINE Primitive primitive_jacobian_times(Law law, Primitive w, Vector volume, Primitive dw) {
    const Vector u = w.q[NORMAL];
    return (Primitive){{u * dw.q[DENSITY] + w.q[DENSITY] * dw.q[NORMAL],
                        u * dw.q[NORMAL] + dw.q[PRESSURE] * volume, u * dw.q[TRANSVERSE],
                        u * dw.q[PRESSURE] + law.gamma * w.q[PRESSURE] * dw.q[NORMAL]}};
}

// The part of a flux that enters the area source of quasi-1D flow. The wall pressure cancels the
// pressure term, which leaves the momentum that the mass flux carries.
INLINE Conserved convective_flux(Conserved flux, Conserved u) {
    flux.q[NORMAL] = flux.q[DENSITY] * (u.q[NORMAL] / u.q[DENSITY]);
    return flux;
}

// The area source in primitive variables: (ρu, 0, 0, γpu), to be multiplied by -A'/A.
INLINE Primitive primitive_convective_flux(Law law, Primitive w) {
    return (Primitive){
        {w.q[DENSITY] * w.q[NORMAL], splat(0), splat(0), law.gamma * w.q[PRESSURE] * w.q[NORMAL]}};
}

// The largest fraction by which dw changes the density, the pressure or the fastest wave.
INLINE Vector relative_change(Law law, Primitive w, Primitive dw) {
    return max(
        max(magnitude(dw.q[DENSITY]) / w.q[DENSITY], magnitude(dw.q[PRESSURE]) / w.q[PRESSURE]),
        magnitude(dw.q[NORMAL]) /
            (magnitude(w.q[NORMAL]) + sound_speed(law, w, specific_volume(w))));
}
