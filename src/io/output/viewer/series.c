#include "io/output/viewer/series.h"

#include <stdlib.h>
#include <string.h>

#include "core/geometry/wall.h"
#include "core/mesh/ranks.h"
#include "io/output/folder.h"

// A snapshot that is missing or damaged is no reason not to resume. It counts as having nothing.
static Contents contents_of(const char *folder, int64_t index) {
    Hdf5File file;
    Error ignored;
    hdf5_open(&file, path_in(folder, snapshot_name(index).text).text, &ignored);
    Contents contents = {0};
    contents.has_solid = hdf5_has(&file, "solid");
    contents.has_fractions = hdf5_has(&file, "fluid_fraction");
    contents.lacks_time_axis = !hdf5_has(&file, "t");
    for (DerivedField field = 0; field < DERIVED_COUNT; field++) {
        contents.derived[field] = hdf5_has(&file, derived_name(field));
    }
    if (hdf5_has(&file, "wall")) {
        Extent shape;
        hdf5_open_dataset(&file, "wall/x", &shape);
        contents.is_earlier = !hdf5_has(&file, "wall/piece");
        contents.wall_pieces = (int64_t)shape.count[0];
    }
    return hdf5_close(&file) ? contents : (Contents){0};
}

bool series_survey(Series *series, const RunState *state, Error *error) {
    const Solution *solution = &state->solution;
    const bool has_wall = solution->has_solid && state->input->problem.equations == EQUATIONS_EULER;
    *series = (Series){.found = allocate(state->record.snapshot_count, sizeof(Contents), error),
                       .coming = {.has_solid = solution->has_solid,
                                  .has_fractions = has_cut_cells(&solution->cuts),
                                  .wall_pieces = has_wall ? solution->cuts.wall->total : 0}};
    memcpy(series->coming.derived, state->input->output.derived, sizeof series->coming.derived);
    if (!ranks_agree(series->found != NULL, error)) {
        return false;
    }
    for (; series->found_count < state->record.snapshot_count; series->found_count++) {
        series->found[series->found_count] = contents_of(state->folder, series->found_count);
        // xarray cannot join snapshots that have it with those of earlier versions.
        series->coming.lacks_time_axis |= series->found[series->found_count].lacks_time_axis;
    }
    return true;
}

void series_free(Series *series) {
    free(series->found);
}
