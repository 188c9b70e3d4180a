// A file has one state for both sides of a thin solid, and a checkpoint of version 1.1 has none
// for the cells that it filled with solid. Such polygons take the gas that is nearest through the
// fluid.
#include "split2d/walls/filling.h"

#include <stdlib.h>
#include <string.h>

#include "core/initial/initial.h"
#include "core/mesh/ranks.h"
#include "split2d/walls/cells.h"

static bool create_parted_gas(const Physics *physics, Error *error) {
    Solution *solution = physics->solution;
    CutGas *gas = &solution->cuts.gas;
    const int64_t count = solution->cuts.stored_parts * band_of(physics)->row_length;
    if (gas->parted && gas->parted_values == count) {
        return true;
    }
    free(gas->parted);
    *gas = (CutGas){allocate(count, sizeof(double), error), count, gas->on_edges};
    for (int64_t i = 0; gas->parted && i < count; i++) {
        gas->parted[i] = NAN;
    }
    return gas->parted && (solution->origin != ORIGIN_FORMULA ||
                           initial_fill_parted_cells(physics->problem, solution, error));
}

// NULL if none of its members has gas.
static const double *gas_in(const Stage *stage, int volume) {
    const Items members =
        volume == NO_VOLUME ? (Items){0, 0} : stage->band->mesh.volumes.items[volume].members;
    for (int i = members.first; i < members.end; i++) {
        if (!isnan(member_values(stage, i)[DENSITY])) {
            return member_values(stage, i);
        }
    }
    return NULL;
}

static const double *gas_near(const Stage *stage, int volume) {
    const Mesh *mesh = &stage->band->mesh;
    const Items links = mesh->volumes.items[volume].links;
    const double *gas = gas_in(stage, volume);
    double widest = gas ? INFINITY : 0;
    for (int i = links.first; i < links.end; i++) {
        const double *other = gas_in(stage, volume_across(mesh, mesh->links.items[i]));
        const double area = mesh->faces.items[mesh->links.items[i].face].area;
        gas = other && area > widest ? other : gas;
        widest = other ? larger(area, widest) : widest;
    }
    return gas;
}

// For a pocket that no gas can reach: its cell's, or else any.
static const double *gas_of_last_resort(const Stage *stage, int member) {
    const Band *band = stage->band;
    const double *gas = band->readings + (int64_t)member * band->row_length;
    for (int volume = 0; (!gas || isnan(gas[DENSITY])) && volume < band->mesh.volumes.count;
         volume++) {
        gas = gas_in(stage, volume);
    }
    return gas;
}

// False if it has filled none.
static bool fill_from_neighbours(const Stage *stage, bool is_last_resort) {
    const Mesh *mesh = &stage->band->mesh;
    bool has_filled = false;
    for (int volume = 0; volume < mesh->band_volumes; volume++) {
        const Items members = mesh->volumes.items[volume].members;
        for (int i = members.first; i < members.end; i++) {
            double *row = member_values(stage, i);
            const double *gas = !isnan(row[DENSITY]) ? NULL
                                : is_last_resort     ? gas_of_last_resort(stage, i)
                                                     : gas_near(stage, volume);
            if (gas) {
                memcpy(row, gas, stage->band->row_length * sizeof *row);
                has_filled = true;
            }
        }
    }
    return has_filled;
}

// A checkpoint's cells stay as they are, unless they were solid.
static void store_filled_cells(const Stage *stage) {
    const Band *band = stage->band;
    for (int i = 0; i < band->mesh.members.count; i++) {
        const Member *member = &band->mesh.members.items[i];
        if (field_is_solid_at(stage->fields, member->cell)) {
            store_row(stage, member->cell, member_values(stage, i));
        }
        memmove(band->readings + (int64_t)i * band->row_length, member_values(stage, i),
                band->row_length * sizeof(double));
    }
    if (stage->physics->solution->origin <= ORIGIN_FILE) {
        store_parted_cells(stage);
    }
}

bool fill_polygons(const Physics *physics, Error *error) {
    const Stage stage = stage_at(physics, LEVEL_START, physics->solution->fields);
    if (!ranks_agree(create_parted_gas(physics, error), error)) {
        return false;
    }
    read_members(&stage, (Items){0, (int)stage.band->mesh.members.count}, 0);
    while (fill_from_neighbours(&stage, false)) {
    }
    fill_from_neighbours(&stage, true);
    store_filled_cells(&stage);
    return true;
}
