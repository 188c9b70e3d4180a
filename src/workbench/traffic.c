#include "workbench/traffic.h"

#include "split2d/time_step.h"

double bytes_per_update(const Solver *solver) {
    const Step step = solver_attempt(solver, solver->solution.clock.dt, 1, false);
    const Tiling *tiling = &solver->tiling;
    double read = 0, cells = 0, bytes = 0;
    for (const TileState *state = tiling->tiles; state < tiling->tiles + tile_total(tiling);
         state++) {
        Box box = state->tile.box;
        cells += (double)box_cells(box);
        if (solver->problem->grid.dimensions == 2) { // the search for shocks reads one row more
            box.rows = range_clip(range_widen(box.rows, step.halo + 1),
                                  existing_cells(solver->problem, AXIS_Y));
        }
        read += (double)box_cells(box);
    }
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        const Field *field = &step.to[id];
        const int writes = id == FIELD_cells && step.streams ? 1 : 2;
        bytes +=
            field->memory ? field->components * field->value_bytes * (read / cells + writes) : 0;
    }
    return bytes;
}
