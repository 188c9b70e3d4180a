#include "io/output/wall_group.h"

#include <stdlib.h>

#include "core/geometry/wall.h"
#include "core/mesh/ranks.h"
#include "io/hdf5_scales.h"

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

static hid_t write_column(Hdf5File *file, const Wall *wall, const char *name, hid_t type,
                          const double *values) {
    const int64_t count = range_length(wall->own);
    const hid_t dataset =
        hdf5_create_dataset(file, name, type, (Extent){1, {0}, {wall->total}}, NULL);
    hdf5_write(file, dataset, H5T_NATIVE_DOUBLE,
               (Extent){1, {count ? wall->own.first : 0}, {count}}, values);
    return dataset;
}

// `values` has room for a column.
static hid_t write_scale(Hdf5File *file, const Wall *wall, double *values) {
    for (int64_t i = wall->own.first; i < wall->own.end; i++) {
        values[i - wall->own.first] = (double)i;
    }
    const hid_t type = wall->total <= INT16_MAX ? H5T_NATIVE_INT16 : H5T_NATIVE_INT64;
    return write_column(file, wall, "wall/piece", type, values);
}

void wall_group_write(Hdf5File *file, const Problem *problem, const Solution *solution) {
    const Wall *wall = solution->cuts.wall;
    const int64_t count = range_length(wall->own);
    double *values = allocate(count, COLUMNS * sizeof *values, file->error);
    if (hdf5_require(file, values != NULL) && values) {
        hdf5_create_group(file, "wall");
        Scales scales = {0};
        scales_add(file, &scales, write_scale(file, wall, values), "piece");
        ranks_fetch_halo(&solution->cells, problem->periodic[AXIS_Y]);
        fill_columns(problem, solution, values);
        for (int column = 0; column < COLUMNS; column++) {
            const hid_t dataset =
                write_column(file, wall, names[column], H5T_NATIVE_DOUBLE, values + column * count);
            scales_attach(file, &scales, dataset, 1);
        }
        scales_finish(file, &scales);
    }
    free(values);
}
