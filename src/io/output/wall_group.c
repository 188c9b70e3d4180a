#include "io/output/wall_group.h"

#include <stdlib.h>

#include "core/geometry/wall.h"
#include "core/mesh/ranks.h"

static const char *const names[] = {"wall/x",        "wall/y",        "wall/length",
                                    "wall/normal_x", "wall/normal_y", "wall/pressure",
                                    "wall/mach"};
enum { COLUMNS = sizeof names / sizeof names[0] };

// One column after another.
static void fill_columns(const Problem *problem, const Solution *solution, double *values) {
    const Wall *wall = solution->cuts.wall;
    const int64_t count = range_length(wall->own);
    for (int64_t i = 0; i < count; i++) {
        const WallPiece *piece = &wall->pieces[i];
        const WallGas gas = wall_gas(problem, &solution->cells, &solution->cuts, piece);
        const double row[COLUMNS] = {
            piece->middle[AXIS_X], piece->middle[AXIS_Y], piece->length, piece->normal[AXIS_X],
            piece->normal[AXIS_Y], gas.pressure,          gas.mach};
        for (int column = 0; column < COLUMNS; column++) {
            values[column * count + i] = row[column];
        }
    }
}

void wall_group_write(Hdf5File *file, const Problem *problem, const Solution *solution) {
    const Wall *wall = solution->cuts.wall;
    const int64_t count = range_length(wall->own);
    double *values = allocate(count, COLUMNS * sizeof *values, file->error);
    if (hdf5_require(file, values != NULL) && values) {
        hdf5_create_group(file, "wall");
        ranks_fetch_halo(&solution->cells, problem->periodic[AXIS_Y]);
        fill_columns(problem, solution, values);
        for (int column = 0; column < COLUMNS; column++) {
            const hid_t dataset = hdf5_create_dataset(file, names[column], H5T_NATIVE_DOUBLE,
                                                      (Extent){1, {0}, {wall->total}}, NULL);
            if (wall->total > 0) {
                hdf5_write(file, dataset, H5T_NATIVE_DOUBLE,
                           (Extent){1, {count ? wall->own.first : 0}, {count}},
                           values + column * count);
            }
        }
    }
    free(values);
}
