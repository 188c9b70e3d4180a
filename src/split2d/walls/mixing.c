// The sweeps' flux on the seam answers to their own result in the band, not to the band's. So it
// may take from a volume what that does not have. And in a vacuum a volume may thin and cool until
// no number holds it. What it lacks lies in a volume nearby, and these two pass it over.
#include "split2d/walls/mixing.h"

#include "split2d/walls/fluxes.h"

enum { MOST_REACHED = 256 };

// The band's volumes round one, ring by ring.
typedef struct {
    Items ring;
    int volumes[MOST_REACHED];
    double potentials[MOST_REACHED]; // of gravity, above the first's
} Flood;

static void start_flood(Flood *flood, int volume) {
    flood->ring = (Items){0, 1};
    flood->volumes[0] = volume;
    flood->potentials[0] = 0;
}

static void cross_face(const Mesh *mesh, Flood *flood, int from, Link link) {
    const int next = volume_across(mesh, link);
    const double *drops = mesh->faces.items[link.face].potential_drops;
    bool is_new = is_in_band(mesh, next) && flood->ring.end < MOST_REACHED;
    for (int i = 0; is_new && i < flood->ring.end; i++) {
        is_new = flood->volumes[i] != next;
    }
    if (is_new) {
        flood->volumes[flood->ring.end] = next;
        flood->potentials[flood->ring.end++] =
            flood->potentials[from] - drops[link.side] + drops[!link.side];
    }
}

// False if there is no further ring.
static bool widen_flood(const Mesh *mesh, Flood *flood) {
    const Items last = flood->ring;
    flood->ring.first = last.end;
    for (int from = last.first; from < last.end; from++) {
        const Items links = mesh->volumes.items[flood->volumes[from]].links;
        for (int i = links.first; i < links.end; i++) {
            cross_face(mesh, flood, from, mesh->links.items[i]);
        }
    }
    return flood->ring.end > last.end;
}

static double mass_of(const Stage *stage, int volume) {
    return stage->band->mesh.volumes.items[volume].size * stage->to->conserved[volume].q[DENSITY];
}

// `lifting` is the work that spreading the mass evenly does against gravity.
static State mean_state(const Stage *stage, const Flood *flood, double *lifting) {
    State sum = {{0}};
    double size = 0, even_potential = 0, potential = 0;
    for (int i = 0; i < flood->ring.end; i++) {
        const int volume = flood->volumes[i];
        const double own = stage->band->mesh.volumes.items[volume].size;
        sum = state_plus(sum, own, stage->to->conserved[volume]);
        size += own;
        even_potential += own * flood->potentials[i];
        potential += mass_of(stage, volume) * flood->potentials[i];
    }
    *lifting = (even_potential * sum.q[DENSITY] / size - potential) / size;
    return state_scaled(1 / size, sum);
}

static void mix_fractions(const Stage *stage, const Flood *flood, State *fractions) {
    const State first = fractions[flood->volumes[0]];
    State surplus = {{0}};
    double mass = 0;
    for (int i = 0; i < flood->ring.end; i++) {
        const int volume = flood->volumes[i];
        surplus =
            state_plus(surplus, mass_of(stage, volume), state_minus(fractions[volume], first));
        mass += mass_of(stage, volume);
    }
    for (int i = 0; i < flood->ring.end; i++) {
        fractions[flood->volumes[i]] = state_plus(first, 1 / mass, surplus);
    }
}

bool mix_with_neighbours(const Stage *stage, int volume) {
    Flood flood;
    State mean;
    double lifting;
    start_flood(&flood, volume);
    for (bool goes_on = true; goes_on;) {
        const bool has_widened = widen_flood(&stage->band->mesh, &flood);
        mean = mean_state(stage, &flood, &lifting);
        goes_on = has_widened && !fields_can_hold(stage, mean);
    }
    if (flood.ring.end == 1) { // a pocket has only its walls to meet, which stop it
        mean.q[MOMENTUM_X] = mean.q[MOMENTUM_Y] = 0;
    }
    if (!state_survives_rounding(mean, stage->problem->precision)) {
        return false;
    }
    const State lifted = state_plus(mean, -lifting, (State){{0, 0, 0, 1}});
    const bool conserves = state_survives_rounding(lifted, stage->problem->precision);
    for (int set = 0; set < tracer_sets(stage->problem); set++) {
        mix_fractions(stage, &flood, stage->to->fractions[set]);
    }
    for (int i = 0; i < flood.ring.end; i++) {
        uint8_t *outcome = &stage->band->outcomes[flood.volumes[i]];
        set_state(stage->problem, stage->to, flood.volumes[i], conserves ? lifted : mean);
        *outcome =
            conserves && *outcome != VOLUME_NONCONSERVATIVE ? VOLUME_SOUND : VOLUME_NONCONSERVATIVE;
    }
    return true;
}

// The sweeps have their own flux through such a boundary, which may bring in what the band's does
// not. What they then pass on at the seam has come from outside, and no volume owes it.
static bool meets_inflow(const Stage *stage, const Flood *flood) {
    const Mesh *mesh = &stage->band->mesh;
    for (int i = 0; i < flood->ring.end; i++) {
        const Items links = mesh->volumes.items[flood->volumes[i]].links;
        for (const Link *link = &mesh->links.items[links.first];
             link < &mesh->links.items[links.end]; link++) {
            Point point;
            if (volume_across(mesh, *link) == NO_VOLUME &&
                choice_beyond(stage, &mesh->faces.items[link->face], &point).kind == CHOSEN_STATE) {
                return true;
            }
        }
    }
    return false;
}

void pass_on_excess(const Stage *stage, int volume, int tracer, double bound) {
    State *fractions = stage->to->fractions[tracer / MAX_COMPONENTS];
    const int k = tracer % MAX_COMPONENTS;
    const double sign = fractions[volume].q[k] > bound ? 1 : -1;
    double excess = sign * (fractions[volume].q[k] - bound) * mass_of(stage, volume);
    Flood flood;
    start_flood(&flood, volume);
    while (excess > 0 && widen_flood(&stage->band->mesh, &flood)) {
        const int *first = &flood.volumes[flood.ring.first], *end = &flood.volumes[flood.ring.end];
        double room = 0;
        for (const int *other = first; other < end; other++) {
            room += larger(sign * (bound - fractions[*other].q[k]), 0) * mass_of(stage, *other);
        }
        for (const int *other = first; room > 0 && other < end; other++) {
            double *fraction = &fractions[*other].q[k];
            *fraction += sign * smaller(excess / room, 1) * larger(sign * (bound - *fraction), 0);
        }
        excess = larger(excess - room, 0);
    }
    excess = excess > 0 && meets_inflow(stage, &flood) ? 0 : excess;
    fractions[volume].q[k] = bound + sign * excess / mass_of(stage, volume);
}
