// Fields go to and from files in blocks, so that no buffer grows with the grid.
#pragma once

#include "core/mesh/ranks.h"
#include "io/hdf5_file.h"

// A block is made of whole chunks, the units of compression, except where the grid ends.
enum { CHUNK_CELLS = 1 << 13, BLOCK_CELLS = 1 << 16 };

typedef struct {
    Box whole;
    int64_t height, width;
    int64_t count; // the same on every rank, so some of a rank's blocks may be empty
} Blocks;

// Collective.
static inline Blocks blocks_of(Range rows, int64_t columns) {
    const int64_t width = index_min(columns, BLOCK_CELLS);
    const int64_t height = width > CHUNK_CELLS ? BLOCK_CELLS / width
                                               : BLOCK_CELLS / CHUNK_CELLS * (CHUNK_CELLS / width);
    double count = (double)(divide_up(range_length(rows), height) * divide_up(columns, width));
    ranks_max(&count, 1);
    return (Blocks){{{{0, columns}, rows}}, height, width, (int64_t)count};
}

static inline Box block_at(const Blocks *blocks, int64_t index) {
    const int64_t across = divide_up(blocks->whole.columns.end, blocks->width);
    const int64_t row = blocks->whole.rows.first + index / across * blocks->height;
    const int64_t column = index % across * blocks->width;
    if (row >= blocks->whole.rows.end) {
        return (Box){0};
    }
    return box_clip((Box){{{column, column + blocks->width}, {row, row + blocks->height}}},
                    blocks->whole);
}

static inline int64_t blocks_most_cells(const Blocks *blocks) {
    return index_min(blocks->height, range_length(blocks->whole.rows)) * blocks->width;
}

// Among threads, for a light pass over its cells. Every full block is.
static inline bool is_worth_sharing(Box block) {
    return box_cells(block) > BLOCK_CELLS / 2;
}

// Some whole rows, or a part of one, so that a chunk is contiguous in a block's buffer.
static inline Box first_chunk(const Grid *grid) {
    const int64_t width = index_min(grid->cells[AXIS_X], CHUNK_CELLS);
    return (Box){{{0, width}, {0, index_min(CHUNK_CELLS / width, grid->cells[AXIS_Y])}}};
}

// (rows, columns), or (columns) in 1D. `depth` adds a last dimension, unless it is zero.
static inline Extent block_extent(Box block, int dimensions, int depth) {
    Extent extent = {0};
    const Range ranges[] = {block.rows, block.columns, {0, depth}};
    for (int i = 2 - dimensions; i < (depth ? 3 : 2); i++) {
        extent.start[extent.rank] = ranges[i].first;
        extent.count[extent.rank++] = range_length(ranges[i]);
    }
    return extent;
}

static inline Extent grid_extent(const Grid *grid, int depth) {
    return block_extent(grid_box(grid), grid->dimensions, depth);
}

static inline bool same_shape(Extent a, Extent b) {
    return a.rank == b.rank && a.count[0] == b.count[0] && a.count[1] == b.count[1] &&
           a.count[2] == b.count[2];
}
