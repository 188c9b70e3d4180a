// High-order reconstruction in the characteristic variables of each face (Zahran, section 5).
#pragma once

#include "schemes/roe_waves.h"
#include "schemes/runge_kutta.h"

enum { MAX_RECONSTRUCTION_REACH = 3 };

// The change from a cell's average to its value on one face. With the face on the right, d[0] is
// the difference across it, d[-1] the one before the cell, and so on for `reach` each way.
typedef Vector FaceIncrement(const Vector *d);

// The states left and right of each face. The right one is the mirror image of the same rule.
INLINE void reconstruct(const Line *line, const Conserved *u, Span faces, int reach,
                        FaceIncrement *increment, Conserved *left, Conserved *right) {
    SCRATCH(line, RoeWaves, waves);
    const Law law = line->law;
    split_jumps(line, u, faces, waves, left);
    for (int j = faces.first; j < faces.end; j++) {
        const Basis basis = waves[j].basis;
        Vector forwards[COMPONENTS][2 * MAX_RECONSTRUCTION_REACH + 1];
        Vector backwards[COMPONENTS][2 * MAX_RECONSTRUCTION_REACH + 1];
        for (int i = -reach; i <= reach; i++) {
            const Conserved alpha =
                i == 0 ? waves[j].alpha : project(law, basis, subtract(u[j + i + 1], u[j + i]));
            for (int k = 0; k < COMPONENTS; k++) {
                forwards[k][reach + i] = backwards[k][reach - i] = alpha.q[k];
            }
        }
        Conserved rise, fall;
        for (int k = 0; k < COMPONENTS; k++) {
            rise.q[k] = increment(&forwards[k][reach]);
            fall.q[k] = increment(&backwards[k][reach]);
        }
        left[j] = admissible_or(add(u[j], combine(basis, rise)), u[j]);
        right[j] = admissible_or(subtract(u[j + 1], combine(basis, fall)), u[j + 1]);
    }
}
