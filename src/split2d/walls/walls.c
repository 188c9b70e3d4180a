// The module of cut-cell walls. Staircase walls need none: see sweep/solids.c.
#include <string.h>

#include "core/geometry/cut_search.h"
#include "split2d/module.h"
#include "split2d/parallel/halo.h"
#include "split2d/walls/cells.h"
#include "split2d/walls/filling.h"
#include "split2d/walls/fluxes.h"
#include "split2d/walls/update.h"

static bool is_on(const Problem *problem) {
    return problem->has_cut_cell_walls;
}

static void free_state(void *band) {
    band_free(band);
}

static void measure_walls(const Stage *stage, Items volumes) {
    const Mesh *mesh = &stage->band->mesh;
    WallGas *on_edges = stage->physics->solution->cuts.gas.on_edges;
    for (int volume = volumes.first; volume < volumes.end; volume++) {
        const Items walls = mesh->volumes.items[volume].walls;
        if (walls.first == walls.end) {
            continue;
        }
        find_profile(stage, volume);
        const double mach = gas_mach(gas_of(stage->from->primitive[volume]), stage->problem->eos);
        for (const WallFace *wall = &mesh->walls.items[walls.first];
             wall < &mesh->walls.items[walls.end]; wall++) {
            if (wall->edge >= 0) {
                const Gas gas = gas_of(value_at(stage, volume, wall->offset));
                on_edges[wall->edge] = (WallGas){
                    pressure_on_wall(gas, speed_from_wall(gas, wall), stage->problem->eos), mach};
            }
        }
    }
}

// A resumed run reads the same fields, and so goes on with the same bits.
static void take_solution(const Physics *physics) {
    Band *band = band_of(physics);
    const Stage stage = stage_at(physics, LEVEL_START, physics->solution->fields);
    read_members(&stage, (Items){0, (int)band->mesh.members.count}, 0);
    run_pass(&stage, (Items){0, (int)band->mesh.volumes.count}, gather_volumes);
    band->starts_nonconservatively =
        memchr(band->outcomes, VOLUME_NONCONSERVATIVE, band->mesh.band_volumes) != NULL;
    run_pass(&stage, (Items){0, band->mesh.band_volumes}, measure_walls);
}

static bool start(const Physics *physics, Warnings *warnings, Error *error) {
    Solution *solution = physics->solution;
    CutCells *cuts = &solution->cuts;
    const Field *mask = solution->origin == ORIGIN_SPLIT_CUT_CELLS ? NULL : &solution->cells;
    if (!cut_cells_find(cuts, physics->problem, mask, warnings, error)) {
        return false;
    }
    if (!has_cut_cells(cuts)) {
        return true;
    }
    if (!ranks_agree(band_create(band_of(physics), physics->problem, solution, error) &&
                         (cuts->gas.on_edges = allocate(cuts->edges.count, sizeof(WallGas), error)),
                     error) ||
        !fill_polygons(physics, error)) {
        return false;
    }
    halo_fill(physics->problem, &solution->cells);
    take_solution(physics);
    return true;
}

static void interpolate_fringe(const Stage *stage, Items volumes) {
    const Level *levels = stage->band->levels, *start = &levels[LEVEL_START],
                *end = &levels[LEVEL_END];
    gather_volumes(stage, volumes);
    for (int i = volumes.first; i < volumes.end; i++) {
        levels[LEVEL_MIDDLE].primitive[i] = state_between(start->primitive[i], end->primitive[i]);
        for (int set = 0; set < tracer_sets(stage->problem); set++) {
            levels[LEVEL_MIDDLE].fractions[set][i] =
                state_between(start->fractions[set][i], end->fractions[set][i]);
        }
    }
}

// The sweeps have advanced the fringe, and recorded their fluxes on the seam.
static void read_sweeps(const Step *step) {
    const Stage stage = stage_at(step->physics, LEVEL_END, step->to);
    const Mesh *mesh = &stage.band->mesh;
    const int first = mesh->volumes.items[mesh->band_volumes - 1].members.end;
    read_members(&stage, (Items){first, (int)mesh->members.count},
                 (int64_t)seam_faces(mesh) * stage.band->row_length);
    run_pass(&stage, (Items){mesh->band_volumes, (int)mesh->volumes.count}, interpolate_fringe);
}

static int advance_band(const Step *step, Report *report) {
    int failed = NO_VOLUME;
    for (int half = 0; failed == NO_VOLUME && half < 2; half++) {
        Stage stage = stage_at(step->physics, LEVEL_START + half, step->from);
        stage.to++;
        stage.boundaries = step->boundaries;
        stage.dt = 0.5 * step->dt;
        stage.time = step->time + (half + 0.5) * stage.dt;
        stage.report = report;
        for (int axis = 0; axis < 2; axis++) {
            stage.lambda[axis] = stage.dt / grid_spacing(&step->problem->grid, axis);
        }
        failed = advance_stage(&stage);
    }
    return failed;
}

static int write_band(const Step *step, Report *report) {
    const Stage stage = stage_at(step->physics, LEVEL_END, step->to);
    const Band *band = stage.band;
    run_pass(&stage, (Items){0, band->mesh.band_volumes}, scatter_volumes);
    store_parted_cells(&stage);
    for (int i = 0; i < band->mesh.band_volumes; i++) {
        report->final_rate = larger(band->rates[i], report->final_rate);
    }
    const uint8_t *failed = memchr(band->outcomes, VOLUME_FAILED, band->mesh.band_volumes);
    return failed ? (int)(failed - band->outcomes) : NO_VOLUME;
}

// Only a rank that holds one of its cells can say what that held.
static void report_failure(const Step *step, int volume, Report *report) {
    const Mesh *mesh = &band_of(step->physics)->mesh;
    const Items members = mesh->volumes.items[volume].members;
    for (int i = members.first; !report->failed && i < members.end; i++) {
        memcpy(report->failed_cell, mesh->members.items[i].cell, sizeof report->failed_cell);
        report->failed = box_holds(field_box(step->from), report->failed_cell);
    }
}

static void after_sweeps(const Step *step, Report *report) {
    const Band *band = band_of(step->physics);
    if (!band->readings) {
        return;
    }
    double sweeps_failed = report->failed;
    ranks_max(&sweeps_failed, 1);
    if (sweeps_failed == 0) {
        Report own = {.events[MODULE_walls] = band->starts_nonconservatively};
        read_sweeps(step);
        int failed = advance_band(step, &own);
        failed = failed == NO_VOLUME ? write_band(step, report) : failed;
        if (failed != NO_VOLUME) {
            report_failure(step, failed, report);
        }
        report->fallback_faces += ranks_is_first() ? own.fallback_faces : 0;
        report->events[MODULE_walls] = own.events[MODULE_walls];
    }
    memset(seam_record(band, band->mesh.first_seam_face), 0,
           (size_t)seam_faces(&band->mesh) * band->row_length * sizeof(double));
}

static void accept(const Physics *physics) {
    if (band_of(physics)->readings) {
        const Stage stage = stage_at(physics, LEVEL_END, physics->solution->fields);
        keep_parted_gas(&stage);
        take_solution(physics);
    }
}

// The row's sums have counted its cut cells whole.
static void remove_solid_parts(const Physics *physics, RowVolumes volumes, int64_t row,
                               RowSums *sums) {
    const Solution *solution = physics->solution;
    const CutRun run = cut_cells_in_row(&solution->cuts, row, (Range){0, solution->cells.columns});
    for (const CutCell *cut = run.first; cut != run.end; cut++) {
        const double lost =
            volumes.all * (1 - cut->volume / radial_weight(physics->problem, (double)row + 0.5));
        const State state = field_get(&solution->cells, cut->place[AXIS_X], row);
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            sums->totals[k] -= lost * state.q[k];
        }
        for (int tracer = 0; tracer < physics->problem->tracer_count; tracer++) {
            sums->tracers[tracer] -=
                lost * state.q[DENSITY] *
                field_value(&solution->tracers, cut->place[AXIS_X], row, tracer);
        }
    }
}

static void check_walls(const Check *check) {
    if (check->physics->events[MODULE_walls] > 0) {
        WARN_ONCE(check, nonconservative_gravity, check->solution->clock.time);
    }
}

const Module walls_module = {.is_on = is_on,
                             .state_bytes = sizeof(Band),
                             .start = start,
                             .free = free_state,
                             .after_sweeps = after_sweeps,
                             .accept = accept,
                             .add_to_sums = remove_solid_parts,
                             .check = check_walls};
