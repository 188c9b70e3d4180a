// High-order reconstruction in the characteristic variables of each face (Zahran, section 5).
#pragma once

#include "schemes/roe_waves.h"
#include "schemes/runge_kutta.h"

// The faces that are reconstructed at a time, and how many neighbours each may have on a side.
enum { STENCIL_PART = 8, MAX_RECONSTRUCTION_REACH = 3 };

// One characteristic field on a face.
typedef struct {
    Vector differences[2 * MAX_RECONSTRUCTION_REACH + 1]; // across the faces round it
    Vector rise, fall; // from the left cell's average to the face, and from there to the right's
} Stencil;

// Element 0 is the difference across the face itself, and element -1 that before its left cell.
INLINE const Vector *differences_of(const Stencil *stencil) {
    return stencil->differences + MAX_RECONSTRUCTION_REACH;
}

// Sets the rise and the fall of up to STENCIL_PART stencils. Each must be the other's mirror image.
typedef void StencilRule(Stencil *stencils, int count);

// Those of the fields lie STENCIL_PART apart.
INLINE void fill_stencils(Law law, const Conserved *u, const RoeWaves *waves, int reach,
                          Stencil *stencils) {
    const Basis basis = waves->basis;
    for (int i = -reach; i <= reach; i++) {
        const Conserved alpha =
            i == 0 ? waves->alpha : project(law, basis, subtract(u[i + 1], u[i]));
        for (int k = 0; k < COMPONENTS; k++) {
            stencils[(int64_t)k * STENCIL_PART].differences[MAX_RECONSTRUCTION_REACH + i] =
                alpha.q[k];
        }
    }
}

// The states left and right of each face, from the differences `reach` faces each way.
INLINE void reconstruct(const Line *line, const Conserved *u, Span faces, int reach,
                        StencilRule *rule, Conserved *left, Conserved *right) {
    SCRATCH(line, RoeWaves, waves);
    SCRATCH_ARRAY(line, Stencil, stencils, STENCIL_PART * COMPONENTS);
    const Law law = line->law;
    split_jumps(line, u, faces, waves, left);
    for (int first = faces.first; first < faces.end; first += STENCIL_PART) {
        const int count = at_most(STENCIL_PART, faces.end - first);
        for (int i = 0; i < count; i++) {
            fill_stencils(law, &u[first + i], &waves[first + i], reach, &stencils[i]);
        }
        for (int64_t k = 0; k < COMPONENTS; k++) {
            rule(&stencils[k * STENCIL_PART], count);
        }
        for (int i = 0, j = first; i < count; i++, j++) {
            Conserved rise, fall;
            for (int k = 0; k < COMPONENTS; k++) {
                rise.q[k] = stencils[k * STENCIL_PART + i].rise;
                fall.q[k] = stencils[k * STENCIL_PART + i].fall;
            }
            left[j] = admissible_or(add(u[j], combine(waves[j].basis, rise)), u[j]);
            right[j] = admissible_or(subtract(u[j + 1], combine(waves[j].basis, fall)), u[j + 1]);
        }
    }
}
