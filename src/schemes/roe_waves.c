#include "schemes/roe_waves.h"

INLINE RoeCell visit_cell(Law law, Average average, const Conserved *cells, int j,
                          Conserved *cell_flux) {
    const Conserved u = cells[j];
    cell_flux[j] = physical_flux(law, u);
    return roe_cell(law, average, u);
}

// From cells to averages to strengths is a long chain of dependent divisions and roots. To hide its
// latency the loop is software-pipelined: each stage works one face ahead of the next.
void split_jumps(const Line *line, const Conserved *cells, Span faces, RoeWaves *waves,
                 Conserved *cell_flux) {
    const Law law = line->law;
    const Average average = line->options->average;
    const Ahead ahead = line->ahead[0];
    const int last = faces.end;
    const RoeCell first = visit_cell(law, average, cells, faces.first, cell_flux);
    const RoeCell second = visit_cell(law, average, cells, faces.first + 1, cell_flux);
    RoeCell left = visit_cell(law, average, cells, at_most(faces.first + 2, last), cell_flux);
    RoeCell right = visit_cell(law, average, cells, at_most(faces.first + 3, last), cell_flux);
    waves[faces.first].basis = roe_basis(law, first, second);
    RoeSums sums = roe_sums(law, second, left);
    for (int j = faces.first; j < faces.end; j++) {
        prefetch_cell(ahead, j, false);
        waves[j + 1].basis = basis_of(sums);
        sums = roe_sums(law, left, right);
        left = right;
        right = visit_cell(law, average, cells, at_most(j + 4, last), cell_flux);
        waves[j].alpha = project(law, waves[j].basis, subtract(cells[j + 1], cells[j]));
    }
}

void split_face_states(const Line *line, Span faces, const Conserved *left, const Conserved *right,
                       RoeWaves *waves, Conserved *flux_sum) {
    const Law law = line->law;
    const Average average = line->options->average;
    for (int j = faces.first; j < faces.end; j++) {
        const Conserved low = left[j], high = right[j];
        waves[j].basis = roe_basis(law, roe_cell(law, average, low), roe_cell(law, average, high));
        flux_sum[j] = add(physical_flux(law, low), physical_flux(law, high));
    }
    for (int j = faces.first; j < faces.end; j++) {
        waves[j].alpha = project(law, waves[j].basis, subtract(right[j], left[j]));
    }
}
