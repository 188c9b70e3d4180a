// What the XDMF files must know of the snapshots and of mesh.h5. It is settled when a run starts or
// resumes.
#pragma once

#include "io/output/record.h"
#include "io/output/viewer/cell_mesh.h"

// What a snapshot may or may not have.
typedef struct {
    bool derived[DERIVED_COUNT];
    bool has_solid, has_fractions;
    bool is_earlier; // its wall is from version 1.1, which may have given the solids other cells
    bool lacks_time_axis;
    int64_t wall_pieces;
} Contents;

// One set of mesh.h5's datasets. A size of zero means that those are absent. The file holds these
// as a row of integers.
typedef struct {
    MeshSize cells;
    int64_t wall_pieces, wall_nodes;
} MeshSizes;

typedef enum { MESH_CURRENT, MESH_EARLIER, MESH_COUNT } MeshId;

typedef struct {
    Contents *found; // of the snapshots that the run had written before it was resumed
    int64_t found_count;
    Contents coming;
    MeshSizes meshes[MESH_COUNT];
} Series;

// Finds the contents. Collective. Call series_free whatever happens.
bool series_survey(Series *series, const RunState *state, Error *error);
void series_free(Series *series);

static inline const Contents *series_contents(const Series *series, int64_t snapshot) {
    return snapshot < series->found_count ? &series->found[snapshot] : &series->coming;
}

// The name of one of mesh.h5's datasets.
static inline Phrase mesh_dataset(MeshId id, const char *name) {
    return phrase("%s%s", id == MESH_EARLIER ? "earlier_" : "", name);
}

// Of the numbers of nodes.
static inline int id_bytes(int64_t nodes) {
    return nodes > INT32_MAX ? 8 : 4;
}
