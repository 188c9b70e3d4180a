#include "io/output/compression.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

#include "io/hdf5_ranks.h"

static int64_t chunks_across(const BlockValues *block) {
    return divide_up(range_length(block->block.columns), first_chunk(block->grid).columns.end);
}

static Box chunk_at(const BlockValues *block, int64_t index) {
    const Box shape = first_chunk(block->grid), whole = block->block;
    const int64_t row = whole.rows.first + index / chunks_across(block) * shape.rows.end;
    const int64_t column = whole.columns.first + index % chunks_across(block) * shape.columns.end;
    return box_clip((Box){{{column, column + shape.columns.end}, {row, row + shape.rows.end}}},
                    whole);
}

// Of any dataset: a cell has at most a velocity, in double precision.
static size_t most_packed_bytes(const Grid *grid) {
    return libdeflate_zlib_compress_bound(NULL, box_cells(first_chunk(grid)) * 3 * sizeof(double));
}

static bool prepare_packer(Packer *packer, const Grid *grid, Error *error) {
    if (!packer->compressor) {
        packer->compressor = libdeflate_alloc_compressor(GZIP_LEVEL);
        packer->shuffled = malloc(most_packed_bytes(grid));
        packer->packed = malloc(most_packed_bytes(grid));
    }
    return (packer->compressor && packer->shuffled && packer->packed) ||
           FAIL(error, "out of memory for compressing a snapshot");
}

// Gathers the first bytes of all values, then the second, and so on. With a constant `size` the
// compiler can do that by vectors.
static inline void shuffle(const uint8_t *restrict values, size_t count, size_t size, size_t pitch,
                           uint8_t *restrict shuffled) {
#ifndef __clang__ // which warns where it cannot
#pragma omp simd
#endif
    for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 8
        for (size_t byte = 0; byte < size; byte++) {
            shuffled[byte * pitch + i] = values[i * size + byte];
        }
    }
}

// A chunk that the grid does not fill is padded with zeros.
static void pack(Packer *packer, const BlockValues *block, Box chunk, size_t size) {
    const size_t depth = block->depth ? block->depth : 1, count = box_cells(chunk) * depth;
    const size_t full = box_cells(first_chunk(block->grid)) * depth;
    const uint8_t *values =
        (const uint8_t *)block->values +
        box_index(block->block, chunk.columns.first, chunk.rows.first) * depth * size;
    if (count < full) {
        memset(packer->shuffled, 0, full * size);
    }
    if (size == sizeof(double)) {
        shuffle(values, count, sizeof(double), full, packer->shuffled);
    } else if (size == sizeof(float)) {
        shuffle(values, count, sizeof(float), full, packer->shuffled);
    } else {
        memcpy(packer->shuffled, values, count);
    }
    packer->packed_bytes =
        libdeflate_zlib_compress(packer->compressor, packer->shuffled, full * size, packer->packed,
                                 most_packed_bytes(block->grid));
}

static void write_chunks(Hdf5File *file, Packers *packers, const BlockValues *blocks, int count) {
    const Grid *grid = blocks->grid;
    const int64_t chunks = chunks_across(blocks) *
                           divide_up(range_length(blocks->block.rows), first_chunk(grid).rows.end);
    size_t sizes[MAX_QUANTITIES] = {0};
    for (int i = 0; i < count; i++) {
        sizes[i] = H5Tget_size(blocks[i].type);
    }
    for (int64_t i = 0; file->ok && i < count * chunks; i++) {
        hdf5_require(file, prepare_packer(&packers->of_chunk[i], grid, file->error));
    }
    if (!file->ok) {
        return;
    }
#pragma omp parallel for schedule(dynamic) if (box_cells(blocks->block) > CHUNK_CELLS)
    for (int64_t i = 0; i < count * chunks; i++) {
        pack(&packers->of_chunk[i], &blocks[i / chunks], chunk_at(blocks, i % chunks),
             sizes[i / chunks]);
    }
    for (int64_t i = 0; file->ok && i < count * chunks; i++) {
        const Packer *packer = &packers->of_chunk[i];
        const BlockValues *block = &blocks[i / chunks];
        const Extent place =
            block_extent(chunk_at(block, i % chunks), grid->dimensions, block->depth);
        hdf5_check(file, packer->packed_bytes == 0
                             ? -1
                             : H5Dwrite_chunk(block->dataset, file->transfer, 0, place.start,
                                              packer->packed_bytes, packer->packed));
    }
}

void write_block(Hdf5File *file, Packers *packers, const BlockValues *blocks, int count) {
    if (packers && !hdf5_goes_through_mpi()) {
        write_chunks(file, packers, blocks, count);
        return;
    }
    for (const BlockValues *block = blocks; block < blocks + count; block++) {
        hdf5_write(file, block->dataset, block->type,
                   block_extent(block->block, block->grid->dimensions, block->depth),
                   block->values);
    }
}

void packers_free(Packers *packers) {
    for (int i = 0; i < MAX_QUANTITIES * MAX_BLOCK_CHUNKS; i++) {
        libdeflate_free_compressor(packers->of_chunk[i].compressor);
        free(packers->of_chunk[i].shuffled);
        free(packers->of_chunk[i].packed);
    }
}
