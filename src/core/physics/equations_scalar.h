// Part of equations.h: scalar laws. Advection has no curvature, Burgers' equation no speed.
// See equations_euler.h for what each function is for.
#pragma once

enum { NORMAL = 1, TRANSVERSE = 2 };

typedef Conserved Primitive;

INLINE int field_component(int axis, int k) {
    (void)axis;
    return k;
}

// a(u) = f'(u)
INLINE Vector characteristic_speed(Law law, Vector u) {
    return law.speed + law.curvature * u;
}

INLINE Primitive to_primitive(Law law, Conserved u) {
    (void)law;
    return u;
}

INLINE Conserved to_conserved(Law law, Primitive w) {
    return to_primitive(law, w);
}

INLINE Conserved flux_of(Law law, Conserved u, Primitive w) {
    return (Conserved){{u.q[0] * characteristic_speed(law, 0.5 * w.q[0])}};
}

// A scalar has no velocity to reverse, so a wall only makes its gradient zero.
INLINE Conserved mirror(Conserved u) {
    return u;
}

INLINE Mask is_admissible(Conserved u) {
    return less(magnitude(u.q[0]), splat(INFINITY));
}

INLINE Vector positivity_margin(Primitive w) {
    return choose(is_admissible(w), splat(1), splat(0));
}

INLINE Mask is_admissible_primitive(Primitive w) {
    return is_admissible(w);
}

// A scalar shock emits no post-shock oscillations, so it needs no flattening.
INLINE Mask is_steep(Primitive before, Primitive w, Primitive after) {
    (void)before, (void)w, (void)after;
    return mask_from_lanes(0);
}

INLINE Mask lies_in_shock(Primitive before, Primitive w, Primitive after) {
    return is_steep(before, w, after);
}

INLINE Vector specific_volume(Primitive w) {
    (void)w;
    return splat(0);
}

INLINE Vector sound_speed(Law law, Primitive w, Vector volume) {
    (void)law, (void)w, (void)volume;
    return splat(0);
}

INLINE Vector convective_speed(Law law, Primitive w) {
    return characteristic_speed(law, w.q[0]);
}

// The caller passes the law of the direction that it asks about.
INLINE Vector signal_speed(Law law, Conserved u, int direction) {
    (void)direction;
    return magnitude(characteristic_speed(law, u.q[0]));
}

INLINE Mask is_faster_than(Law law, Conserved u, int direction, Real speed) {
    return greater(signal_speed(law, u, direction), splat(speed));
}

INLINE Mask may_be_faster_than(Law law, Conserved u, Real speed) {
    (void)law, (void)u, (void)speed;
    return mask_from_lanes(ALL_LANES);
}

INLINE Conserved jacobian_times(Law law, Conserved u, Conserved du) {
    return scale_lanes(characteristic_speed(law, u.q[0]), du);
}

INLINE Primitive primitive_jacobian_times(Law law, Primitive w, Vector volume, Primitive dw) {
    (void)volume;
    return jacobian_times(law, w, dw);
}

INLINE Conserved convective_flux(Conserved flux, Conserved u) {
    (void)u;
    return flux;
}

INLINE Primitive primitive_convective_flux(Law law, Primitive w) {
    return flux_of(law, w, w);
}

INLINE Vector relative_change(Law law, Primitive w, Primitive dw) {
    (void)law, (void)w, (void)dw;
    return splat(0);
}
