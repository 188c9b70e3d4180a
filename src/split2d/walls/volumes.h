// The band of cells round the cut-cell walls, as an unstructured mesh of control volumes. A fringe
// of cells round the band, which the sweeps advance, completes its stencils.
//
// Lengths are in cells. About an axis, areas and sizes include radial_weight.
#pragma once

#include "core/solution.h"

// A whole cell, or one part of a cut cell, as a member of a control volume.
typedef struct {
    int64_t cell[2];
    const CutCell *cut; // NULL for a whole cell
    int part;
    double share;     // of its volume's size
    double offset[2]; // of its centroid from its volume's
    double potential; // of gravity, at its cell's centre, above the mean of its volume's members
} Member;

// A face along the grid. Side 0 is the one with the lower coordinate.
typedef struct {
    int volumes[2]; // NO_VOLUME beyond a boundary
    Axis axis;
    double area;
    bool is_wall;              // on a boundary that is one at the start
    double offsets[2][2];      // of its middle from each volume's centroid
    double potential_drops[2]; // gravity's work on a unit of mass that goes from each to the face
} Face;

enum { NO_VOLUME = -1 };

// A face of a volume, and the side of it that the volume lies on.
typedef struct {
    int face, side;
} Link;

// Beyond a wall boundary a volume is its own neighbour, and so is a regular cell beyond any other
// end.
typedef enum { IMAGE_NONE, IMAGE_MIRRORED, IMAGE_EXTENDED } Image;

// A volume's slope along each axis is the sum of `weights` times the rise to each neighbour.
typedef struct {
    int volume;
    Axis axis; // that it mostly lies along
    Image image;
    float image_offset; // along that axis
    double weights[2];
} Neighbour;

typedef struct {
    int64_t edge; // among the cut cells' edges, or -1 on the face of a whole cell
    double offset[2];
    double area[2];   // as seen along each axis, and positive where the gas lies on the high side
    double normal[2]; // of unit length in space, into the gas
} WallFace;

typedef struct {
    int first, end;
} Items;

typedef struct {
    Items members, links, neighbours, walls;
    bool is_regular; // it is a whole cell, and so are its neighbours, in the order of the sides
    double size;
    double centroid[2]; // from the corner of its first member's cell
    double gravity[2];
    double per_radius;  // zero in planar flow
    double slope_share; // that it keeps: less than 1 where the grid does not resolve its walls
    double open_share;  // of its faces on the boundaries; the rest of them is wall
    // The eigenvalues of Σ A·n·nᵀ/V over its walls, in space, and the first one's eigenvector.
    double confinement[2], narrowest[2];
} Volume;

typedef struct {
    LIST_OF(Member) members; // in the order of their volumes
    LIST_OF(Volume) volumes; // the band's, and then the fringe's
    LIST_OF(Face) faces;     // the last are the seam, between the band and the fringe
    LIST_OF(Link) links;
    LIST_OF(Neighbour) neighbours;
    LIST_OF(WallFace) walls;
    int band_volumes, first_seam_face;
} Mesh;

static inline bool is_in_band(const Mesh *mesh, int volume) {
    return volume != NO_VOLUME && volume < mesh->band_volumes;
}

static inline int volume_across(const Mesh *mesh, Link link) {
    return mesh->faces.items[link.face].volumes[!link.side];
}

// Of a face on a boundary.
static inline Side boundary_side(const Face *face) {
    return face->volumes[0] == NO_VOLUME ? side_low(face->axis) : side_high(face->axis);
}

static inline int seam_faces(const Mesh *mesh) {
    return (int)mesh->faces.count - mesh->first_seam_face;
}
