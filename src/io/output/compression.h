// Shuffle and gzip, as HDF5's filters do them, but with a block's chunks shared among threads.
#pragma once

#include "core/exact/norms.h"
#include "io/blocks.h"

// The most is for rows that are a little longer than a chunk.
enum { MAX_BLOCK_CHUNKS = 2 * BLOCK_CELLS / CHUNK_CELLS };

typedef struct {
    struct libdeflate_compressor *compressor;
    uint8_t *shuffled, *packed;
    size_t packed_bytes;
} Packer;

// Start with a zeroed one. It takes memory as it needs it.
typedef struct {
    Packer of_chunk[MAX_QUANTITIES * MAX_BLOCK_CHUNKS];
} Packers;

// A block of a dataset over the grid, whose chunks have the shape of first_chunk.
typedef struct {
    const Grid *grid;
    Box block;
    hid_t dataset, type;
    int depth; // as in block_extent
    const void *values;
} BlockValues;

// The same block of up to MAX_QUANTITIES datasets, with HDF5 doing the work unless `packers` are
// given. Collective.
void write_block(Hdf5File *file, Packers *packers, const BlockValues *blocks, int count);
void packers_free(Packers *packers);
