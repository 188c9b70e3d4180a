// The kernel is given the cells after half a step of the gravity source, which centres its fluxes
// in time, and the other half follows it. The energy gains the work done on the mass fluxes, so
// that its sum with the potential is conserved.
//
// A mirror image would have a kink in its pressure, and drive spurious currents in an atmosphere at
// first order. So images are weighted as an isothermal atmosphere would be, and what then crosses
// the wall is given back.
#include "split2d/gravity/sweep/gravity_source.h"

#include "schemes/limiters.h"
#include "split2d/gravity/gravity.h"

// Of the pressure over half a cell. A scale height under four cells is not resolved anyway.
static const Real steepest_rise = 0.125;

INLINE Vector work_of_acceleration(Conserved u, Vector speed) {
    return speed * (u.q[NORMAL] + 0.5 * (u.q[DENSITY] * speed));
}

// Gas that has gained `speed` along the line, and keeps its pressure.
INLINE Conserved accelerated(Conserved u, Vector speed) {
    u.q[ENERGY] += work_of_acceleration(u, speed);
    u.q[NORMAL] += u.q[DENSITY] * speed;
    return u;
}

void load_gravity(const Job *job, const Bundle *bundle) {
    const Gravity *gravity = gravity_of(job->step->physics);
    const Span span = widen(bundle_span(bundle), job->step->halo);
    Layers *layers = job->layers;
    memset(layers->wall_faces, 0, sizeof layers->wall_faces);
    if (gravity->varying[bundle->axis].memory) {
        load_component(bundle, &gravity->varying[bundle->axis], 0, job->step->halo,
                       layers->potential_drop);
        return;
    }
    const double speed = job->step->from->units.speed;
    const Vector potential_drop = splat((Real)(gravity->uniform[bundle->axis] / (speed * speed)));
    for (int j = span.first; j < span.end; j++) {
        layers->potential_drop[j] = potential_drop;
    }
}

// By what fraction the pressure of gas at rest rises over half a cell. A positivity retry needs
// true mirrors.
INLINE Vector hydrostatic_rise(const Step *step, Conserved u, Vector potential_drop) {
    const Primitive w = to_primitive(law_along(step->problem, AXIS_X), u);
    const Real most = step->positivity_retry ? 0 : steepest_rise;
    return max(min(potential_drop * w.q[DENSITY] / w.q[PRESSURE], splat(most)), splat(-most));
}

// Padé's form of the exponential, which is bitwise reproducible across C libraries.
static Conserved moved_in_balance(Conserved u, Vector rise, int shift) {
    const Vector ratio = shift > 0 ? (1 + rise) / (1 - rise) : (1 - rise) / (1 + rise);
    Vector factor = splat(1);
    for (int cell = 0; cell < (shift > 0 ? shift : -shift); cell++) {
        factor *= ratio;
    }
    return scale_lanes(factor, u);
}

// An outflow boundary continues a hydrostatic pressure gradient if the gas inside has one.
static Vector open_rise(const Job *job, const Bundle *bundle, End end) {
    const Law law = law_along(job->step->problem, bundle->axis);
    const Conserved last = bundle->cells[end.edge];
    const Vector outer = to_primitive(law, last).q[PRESSURE];
    const Vector inner = to_primitive(law, bundle->cells[end.edge - end.outward]).q[PRESSURE];
    const Vector seen = (Real)end.outward * (outer - inner) / (outer + inner);
    const bool has_inner = job->step->problem->grid.cells[bundle->axis] > 1;
    return choose(
        is_number(seen) & mask_from_lanes(has_inner ? ALL_LANES : 0),
        minmod(seen, hydrostatic_rise(job->step, last, job->layers->potential_drop[end.edge])),
        splat(0));
}

void balance_ghost(const Job *job, const Bundle *bundle, End end, int depth, Vector kind) {
    const Step *step = job->step;
    const int j = end.edge + end.outward * depth, image = end.edge - end.outward * (depth - 1);
    const Mask wall = equal(kind, splat(CHOSEN_WALL)) & mask_from_lanes(end.lanes);
    const Mask open = equal(kind, splat(CHOSEN_OUTFLOW)) & mask_from_lanes(end.lanes);
    Vector *potential_drop = job->layers->potential_drop;
    Conserved *ghost = &bundle->cells[j];
    if (any(wall)) {
        const Vector rise = hydrostatic_rise(step, *ghost, potential_drop[image]);
        *ghost = choose_state(wall, moved_in_balance(*ghost, rise, j - image), *ghost);
        potential_drop[j] =
            choose(wall, step->positivity_retry ? -potential_drop[image] : potential_drop[image],
                   potential_drop[j]);
        job->layers->wall_faces[end.edge - (end.outward < 0)] |= depth == 1 ? mask_lanes(wall) : 0;
    }
    if (any(open)) {
        *ghost = choose_state(
            open, moved_in_balance(*ghost, open_rise(job, bundle, end), j - end.edge), *ghost);
    }
}

Conserved balanced_image(const Job *job, const Line *line, int j, bool mirrored, int shift) {
    const Vector potential_drop = job->layers->potential_drop[j];
    const Conserved u = line->cells[j];
    const Real turn = line->positivity_retry ? 0 : 2 * line->lambda;
    return moved_in_balance(mirrored ? accelerated(mirror(u), turn * potential_drop) : u,
                            hydrostatic_rise(job->step, u, potential_drop), shift);
}

void enter_gravity(const Job *job, const Bundle *bundle, const Line *line) {
    Conserved *cells = bundle->cells;
    Layers *layers = job->layers;
    const Real lambda = line->lambda;
    const Span span = widen(line->span, job->step->halo);
    for (int j = span.first; j < span.end; j++) {
        const Vector speed = lambda * layers->potential_drop[j];
        const Conserved u = accelerated(cells[j], speed);
        layers->first_work[j] = work_of_acceleration(cells[j], speed);
        cells[j].q[NORMAL] = u.q[NORMAL];
        cells[j].q[ENERGY] = u.q[ENERGY];
    }
}

// Takes all but the pressure out of a face's flux, for some lanes.
static void seal_face(const Job *job, const Bundle *bundle, Span span, int j, unsigned lanes) {
    const Conserved flux = net_flux_on(&job->layers->net_flux, j);
    Conserved leak = choose_state(mask_from_lanes(lanes), flux, uniform_state(0));
    leak.q[NORMAL] = splat(0);
    set_net_flux(&job->layers->net_flux, j, subtract(flux, leak));
    const Layers *areas = area_varies_along(job->step->problem, bundle->axis) ? job->layers : NULL;
    if (j >= span.first) {
        bundle->updated[j] = add(bundle->updated[j], scale_lanes(face_weight(areas, j, 1), leak));
    }
    if (j + 1 < span.end) {
        bundle->updated[j + 1] =
            subtract(bundle->updated[j + 1], scale_lanes(face_weight(areas, j + 1, -1), leak));
    }
}

// Without solids, only the first and the last face can be walls.
static void seal_walls(const Job *job, const Bundle *bundle, Span span) {
    const Span faces = faces_of(span);
    for (int j = faces.first; j < faces.end; j += bundle->has_solid ? 1 : span.end - span.first) {
        const unsigned lanes =
            job->layers->wall_faces[j] |
            (bundle->has_solid
                 ? ALL_LANES & ~(job->layers->cut[j] | job->layers->cut[j + 1]) &
                       ~mask_lanes(is_number(bundle->cells[j].q[0] + bundle->cells[j + 1].q[0]))
                 : 0);
        if (RARELY(lanes)) {
            seal_face(job, bundle, span, j, lanes);
        }
    }
}

// Gravity's work on the mass fluxes can exceed a cold gas's internal energy. Such a cell takes the
// non-conservative source instead, which keeps its pressure.
static void use_nonconservative_source(const Job *job, const Bundle *bundle, int j, Vector speed,
                                       Vector momentum, Vector energy) {
    Conserved worked = bundle->updated[j];
    const Conserved free = accelerated(worked, speed);
    worked.q[NORMAL] = momentum;
    worked.q[ENERGY] = energy;
    const Mask sound = is_admissible(worked), saved = is_admissible(free);
    job->report->events[MODULE_gravity] |= (mask_lanes(saved & ~sound) & bundle->owned) != 0;
    bundle->updated[j] = choose_state(sound, worked, choose_state(saved, free, uniform_state(NAN)));
}

INLINE bool finish_gravity_source(const Job *job, const Bundle *bundle, const Line *line,
                                  const Layers *areas) {
    const Layers *layers = job->layers;
    const Vector *mass_flux = layers->net_flux.q[DENSITY];
    const Ahead ahead = bundle->potential_ahead;
    Conserved *updated = bundle->updated;
    const Real lambda = line->lambda;
    const Span span = line->span;
    bool is_sound = true;
    for (int j = span.first; j < span.end; j++) {
        fetch_components(ahead, j, (Span){0, 1}, false);
        const Vector speed = lambda * layers->potential_drop[j];
        const Vector moved =
            face_weight(areas, j, -1) * mass_flux[j - 1] + face_weight(areas, j, 1) * mass_flux[j];
        Conserved u = updated[j];
        u.q[NORMAL] += speed * u.q[DENSITY];
        u.q[ENERGY] += layers->potential_drop[j] * moved - layers->first_work[j];
        if (RARELY(!all(is_admissible(u)) && any(is_number(u.q[DENSITY]) & ~is_admissible(u)))) {
            use_nonconservative_source(job, bundle, j, speed, u.q[NORMAL], u.q[ENERGY]);
            is_sound = false;
        } else {
            updated[j].q[NORMAL] = u.q[NORMAL];
            updated[j].q[ENERGY] = u.q[ENERGY];
        }
    }
    return is_sound;
}

bool leave_gravity(const Job *job, const Bundle *bundle, const Line *line) {
    seal_walls(job, bundle, line->span);
    return area_varies_along(job->step->problem, bundle->axis)
               ? finish_gravity_source(job, bundle, line, job->layers)
               : finish_gravity_source(job, bundle, line, NULL);
}
