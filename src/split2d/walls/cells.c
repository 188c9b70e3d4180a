// The fields are the band's state too. A control volume is the mean of its members, and each member
// gets back the volume's linear profile at its own centroid. So snapshots are second order, their
// sums are the conserved totals, and only parted cells need storage of their own.
#include "split2d/walls/cells.h"

#include <string.h>

#include "core/mesh/ranks.h"
#include "split2d/walls/slopes.h"

static double *reading_of(const Band *band, int member) {
    return band->readings + (int64_t)member * band->row_length;
}

static void read_cells(const Stage *stage, Items members) {
    const Field cells = stage->fields[FIELD_cells], *tracers = &stage->fields[FIELD_tracers];
    for (int i = members.first; i < members.end; i++) {
        const int64_t *cell = stage->band->mesh.members.items[i].cell;
        double *row = reading_of(stage->band, i);
        if (cell[AXIS_Y] < cells.rows.first || cell[AXIS_Y] >= cells.rows.end) {
            memset(row, 0, stage->band->row_length * sizeof *row);
            continue;
        }
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            row[k] = field_value(&cells, cell[AXIS_X], cell[AXIS_Y], k);
        }
        for (int k = 0; k < tracers->components; k++) {
            row[MAX_COMPONENTS + k] = field_value(tracers, cell[AXIS_X], cell[AXIS_Y], k);
        }
    }
}

// Each value is zero on all ranks but one, so a sum of their bits is exact, even for -0.
void read_members(const Stage *stage, Items members, int64_t more_values) {
    run_pass(stage, members, read_cells);
    ranks_sum_integers((uint64_t *)reading_of(stage->band, members.first),
                       (int64_t)(members.end - members.first) * stage->band->row_length +
                           more_values);
}

double *member_values(const Stage *stage, int index) {
    const Member *member = &stage->band->mesh.members.items[index];
    return is_parted(member->cut) ? parted_gas(&stage->physics->solution->cuts, stage->problem,
                                               member->cut, member->part)
                                  : reading_of(stage->band, index);
}

// As changes from the first member's values, so that equal members give exactly theirs.
static void gather_volume(const Stage *stage, int index) {
    const Problem *problem = stage->problem;
    const Member *members = stage->band->mesh.members.items;
    const Items items = stage->band->mesh.volumes.items[index].members;
    const double *first = member_values(stage, items.first);
    State mean = state_in_row(first);
    double potential_energy = 0;
    for (int i = items.first + 1; i < items.end; i++) {
        const State rise = state_minus(state_in_row(member_values(stage, i)), state_in_row(first));
        mean = state_plus(mean, members[i].share, rise);
        potential_energy += members[i].share * rise.q[DENSITY] * members[i].potential;
    }
    const State lifted = state_plus(mean, potential_energy, (State){{0, 0, 0, 1}});
    const bool conserves =
        potential_energy == 0 || state_survives_rounding(lifted, problem->precision);
    stage->band->outcomes[index] = conserves ? VOLUME_SOUND : VOLUME_NONCONSERVATIVE;
    set_state(problem, stage->to, index, conserves ? lifted : mean);
    for (int set = 0; set < tracer_sets(problem); set++) {
        const State base = fractions_in_row(problem, first, set);
        State fractions = base;
        for (int i = items.first + 1; i < items.end; i++) {
            const double *row = member_values(stage, i);
            fractions = state_plus(fractions, members[i].share * row[DENSITY] / mean.q[DENSITY],
                                   state_minus(fractions_in_row(problem, row, set), base));
        }
        stage->to->fractions[set][index] = fractions;
    }
}

void gather_volumes(const Stage *stage, Items volumes) {
    for (int i = volumes.first; i < volumes.end; i++) {
        gather_volume(stage, i);
    }
}

// The profile's conserved variables at a member's centroid, above those at the volume's.
static State rise_to(const Stage *stage, int volume, const Member *member) {
    const Eos eos = stage->problem->eos;
    return state_minus(state_from_gas(gas_of(value_at(stage, volume, member->offset)), eos),
                       state_from_gas(gas_of(stage->from->primitive[volume]), eos));
}

// A shock's profile would take a member below the entropy of all the gas round it. A smooth one
// does so only by the square of its changes.
static double least_entropy_rise(const Stage *stage, int index) {
    const Mesh *mesh = &stage->band->mesh;
    const Items neighbours = mesh->volumes.items[index].neighbours;
    const State *gas = stage->from->primitive;
    double least = 0;
    for (int i = neighbours.first; i < neighbours.end; i++) {
        least = smaller(gas_entropy_rise(gas_of(gas[index]),
                                         gas_of(gas[mesh->neighbours.items[i].volume]),
                                         stage->problem->eos),
                        least);
    }
    return least - SMOOTH_CHANGE * SMOOTH_CHANGE;
}

// Puts in the members' rows how far they lie above the mean: those rises, less what they would add
// to the volume's totals.
static void find_excesses(const Stage *stage, int index) {
    const Member *members = stage->band->mesh.members.items;
    const Items items = stage->band->mesh.volumes.items[index].members;
    State added = {{0}};
    find_profile(stage, index);
    for (int i = items.first; i < items.end; i++) {
        State rise = rise_to(stage, index, &members[i]);
        memcpy(reading_of(stage->band, i), &rise, sizeof rise);
        rise.q[ENERGY] += rise.q[DENSITY] * members[i].potential;
        added = state_plus(added, members[i].share, rise);
    }
    for (int i = items.first; i < items.end; i++) {
        const State excess = state_minus(state_in_row(reading_of(stage->band, i)), added);
        memcpy(reading_of(stage->band, i), &excess, sizeof excess);
    }
}

// The share of their excesses that leaves all members sound, and with enough entropy.
static double allowed_share(const Stage *stage, int index) {
    const Items items = stage->band->mesh.volumes.items[index].members;
    const Eos eos = stage->problem->eos;
    const double least_rise = least_entropy_rise(stage, index);
    double share = 1;
    for (int i = items.first; i < items.end; i++) {
        const State state =
            state_plus(stage->from->conserved[index], 1, state_in_row(reading_of(stage->band, i)));
        const double rise = gas_entropy_rise(gas_of(stage->from->primitive[index]),
                                             gas_from_state(state, eos), eos);
        share = !state_survives_rounding(state, stage->problem->precision) ? 0
                : rise < least_rise ? smaller(least_rise / rise, share)
                                    : share;
    }
    return share;
}

static double rate_of(const Stage *stage, Gas gas) {
    const Grid *grid = &stage->problem->grid;
    const double sound = gas_sound_speed(gas, stage->problem->eos);
    return larger((fabs(gas.velocity_x) + sound) / grid_spacing(grid, AXIS_X),
                  (fabs(gas.velocity_y) + sound) / grid_spacing(grid, AXIS_Y));
}

// A float may still overflow, and a tracer be no number.
bool store_row(const Stage *stage, const int64_t cell[2], const double *row) {
    const Field *cells = &stage->fields[FIELD_cells], *tracers = &stage->fields[FIELD_tracers];
    if (!box_holds(field_box(cells), cell)) {
        return true;
    }
    field_set(cells, cell[AXIS_X], cell[AXIS_Y], state_in_row(row));
    bool ok = !field_is_single(cells) ||
              state_is_admissible(field_get(cells, cell[AXIS_X], cell[AXIS_Y]), EQUATIONS_EULER);
    for (int k = 0; k < tracers->components; k++) {
        field_put(tracers, cell[AXIS_X], cell[AXIS_Y], k, row[MAX_COMPONENTS + k]);
        ok &= mass_fraction_is_admissible(row[MAX_COMPONENTS + k]);
    }
    return ok;
}

static void scatter_volume(const Stage *stage, int index) {
    const Band *band = stage->band;
    const Items items = band->mesh.volumes.items[index].members;
    double share = 0;
    if (items.end - items.first > 1) {
        find_excesses(stage, index);
        share = allowed_share(stage, index);
    }
    band->rates[index] = rate_of(stage, gas_of(stage->from->primitive[index]));
    for (int i = items.first; i < items.end; i++) {
        const Member *member = &band->mesh.members.items[i];
        double *row = reading_of(band, i);
        const State mean = stage->from->conserved[index],
                    state = share > 0 ? state_plus(mean, share, state_in_row(row)) : mean;
        memcpy(row, &state, sizeof state);
        if (share > 0 && !member->cut) { // the sweeps will see it
            band->rates[index] = larger(rate_of(stage, gas_from_state(state, stage->problem->eos)),
                                        band->rates[index]);
        }
        for (int k = 0; k < stage->problem->tracer_count; k++) {
            row[MAX_COMPONENTS + k] =
                stage->from->fractions[k / MAX_COMPONENTS][index].q[k % MAX_COMPONENTS];
        }
        if (!is_parted(member->cut) && !store_row(stage, member->cell, row)) {
            band->outcomes[index] = VOLUME_FAILED;
        }
    }
}

void scatter_volumes(const Stage *stage, Items volumes) {
    for (int i = volumes.first; i < volumes.end; i++) {
        scatter_volume(stage, i);
    }
}

// A running mean over its parts.
static void store_parted_cell(const Stage *stage, const CutCell *cut) {
    const Band *band = stage->band;
    const Part *parts = &stage->physics->solution->cuts.parts.items[cut->parts.first];
    double mean[MAX_COMPONENTS + MAX_TRACERS] = {0}, size = 0;
    for (int part = 0; part < range_length(cut->parts); part++) {
        const double *row = reading_of(band, band->parted_members[cut->first_stored + part]);
        const double own = part_volume(stage->problem, &parts[part], cut->place[AXIS_Y]);
        size += own;
        for (int k = 0; k < band->row_length; k++) {
            const double weight =
                own / size * (k < MAX_COMPONENTS ? 1 : row[DENSITY] / mean[DENSITY]);
            mean[k] += weight * (row[k] - mean[k]);
        }
    }
    store_row(stage, cut->place, mean);
}

void store_parted_cells(const Stage *stage) {
    const Band *band = stage->band;
    for (int64_t i = 0; i < stage->physics->solution->cuts.stored_parts; i++) {
        const Member *member = &band->mesh.members.items[band->parted_members[i]];
        if (member->part == 0) {
            store_parted_cell(stage, member->cut);
        }
    }
}

void keep_parted_gas(const Stage *stage) {
    const Band *band = stage->band;
    for (int64_t i = 0; i < stage->physics->solution->cuts.stored_parts; i++) {
        memcpy(member_values(stage, band->parted_members[i]),
               reading_of(band, band->parted_members[i]), band->row_length * sizeof(double));
    }
}
