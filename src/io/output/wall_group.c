#include "io/output/wall_group.h"

#include <stdlib.h>

#include "core/mesh/ranks.h"
#include "io/hdf5_scales.h"

const char *const wall_datasets[] = {"wall/x",        "wall/y",        "wall/length",
                                     "wall/normal_x", "wall/normal_y", "wall/pressure",
                                     "wall/mach"};
enum { PIECE_PRESSURE = PIECE_COLUMNS, PIECE_MACH, COLUMNS };

void wall_place_piece(const WallPiece *piece, int64_t length, double *first) {
    const double row[PIECE_COLUMNS] = {piece->middle[AXIS_X], piece->middle[AXIS_Y], piece->length,
                                       piece->normal[AXIS_X], piece->normal[AXIS_Y]};
    for (int column = 0; column < PIECE_COLUMNS; column++) {
        first[column * length] = row[column];
    }
}

// One column after another.
static void fill_columns(const Problem *problem, const Solution *solution, double *values) {
    const Wall *wall = solution->cuts.wall;
    const int64_t count = range_length(wall->own);
    for (int64_t i = 0; i < count; i++) {
        const WallPiece *piece = &wall->pieces[i];
        const WallGas gas = wall_gas(problem, &solution->cells, &solution->cuts, piece);
        wall_place_piece(piece, count, values + i);
        values[PIECE_PRESSURE * count + i] = gas.pressure;
        values[PIECE_MACH * count + i] = gas.mach;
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
            const hid_t dataset = write_column(file, wall, wall_datasets[column], H5T_NATIVE_DOUBLE,
                                               values + column * count);
            scales_attach(file, &scales, dataset, 1);
        }
        scales_finish(file, &scales);
    }
    free(values);
}
