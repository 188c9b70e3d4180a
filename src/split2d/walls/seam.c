#include "split2d/walls/seam.h"

#include <stdlib.h>

static int compare_positions(const void *first, const void *second) {
    const BandCell *a = first, *b = second;
    return (a->position > b->position) - (a->position < b->position);
}

// A volume on the seam is one whole cell.
static BandCell band_cell(const Mesh *mesh, const Volume *volume, const Member *member, Axis axis) {
    BandCell cell = {member->cell[axis], member->cut != NULL, {-1, -1}};
    for (int i = volume->links.first; i < volume->links.end; i++) {
        const Link link = mesh->links.items[i];
        if (link.face >= mesh->first_seam_face && mesh->faces.items[link.face].axis == axis) {
            cell.faces[!link.side] = link.face;
        }
    }
    return cell;
}

// Counts each line's cells, two places on; or, given `cells`, stores them and moves the counts
// back.
static void visit_cells(const Mesh *mesh, Axis axis, int64_t *starts, BandCell *cells) {
    const Volume *volumes = mesh->volumes.items;
    for (const Volume *volume = volumes; volume < volumes + mesh->band_volumes; volume++) {
        for (int i = volume->members.first; i < volume->members.end; i++) {
            const Member *member = &mesh->members.items[i];
            const int64_t line = member->cell[axis_across(axis)];
            if (member->part == 0 && cells) {
                cells[starts[line + 1]++] = band_cell(mesh, volume, member, axis);
            } else if (member->part == 0) {
                starts[line + 2]++;
            }
        }
    }
}

bool seam_create(Seam *seam, const Mesh *mesh, const Grid *grid, Error *error) {
    for (int axis = 0; axis < 2; axis++) {
        const int64_t lines = grid->cells[axis_across(axis)];
        int64_t *starts = seam->line_starts[axis] = allocate(lines + 2, sizeof *starts, error);
        BandCell *cells = seam->cells[axis] = allocate(mesh->members.count, sizeof *cells, error);
        if (!starts || !cells) {
            return false;
        }
        visit_cells(mesh, axis, starts, NULL);
        for (int64_t line = 0; line < lines; line++) {
            starts[line + 2] += starts[line + 1];
        }
        visit_cells(mesh, axis, starts, cells);
        for (int64_t line = 0; line < lines; line++) {
            qsort(cells + starts[line], starts[line + 1] - starts[line], sizeof *cells,
                  compare_positions);
        }
    }
    return true;
}

void seam_free(Seam *seam) {
    for (int axis = 0; axis < 2; axis++) {
        free(seam->cells[axis]);
        free(seam->line_starts[axis]);
    }
}
