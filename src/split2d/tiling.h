// Cuts a rank's rows into tiles, shares them among the threads, and knows which can be passed over.
#pragma once

#include <stdatomic.h>

#include "split2d/step.h"

typedef struct {
    Tile tile;
    Box computed; // in the last accepted step
    Report attempt;
} TileState;

typedef struct {
    _Alignas(64) atomic_int_fast64_t next;
    int64_t end;
} TileQueue;

typedef struct {
    int64_t count[2];
    TileState *tiles; // band by band
    int threads;      // never more than the tiles
    TileQueue *queues;
    bool has_all_rows; // no other rank has any
} Tiling;

// Tiles are cut at whole cache lines.
static inline int tile_lanes(const Problem *problem) {
    return problem->precision == PRECISION_SINGLE ? MAX_LANES : MAX_LANES / 2;
}

bool tiling_create(Tiling *tiling, const Problem *problem, Range rows, int threads, Error *error);
void tiling_free(Tiling *tiling);

// Finds the tiles that have a solid within `halo`; true if there is one. The margins must be
// filled.
bool tiling_find_solids(Tiling *tiling, const Problem *problem, const Field *field, int halo);

// Tiles whose stencils stay inside this rank's rows, and the others.
typedef enum { TILES_ALL, TILES_INNER, TILES_OUTER } TileSet;

void tiling_advance(Tiling *tiling, TileSet set, const Step *step, const Engine *engine,
                    const Worker *workers);
// The attempt's reports as one.
Report tiling_report(const Tiling *tiling);
void tiling_accept(Tiling *tiling);

// resting.c: the part of a tile that this step may change. It can be empty.
Tile awake_part(const Tiling *tiling, const Step *step, int64_t index);
