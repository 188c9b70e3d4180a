#include "schemes/roe_waves.h"

// Three short loops, since one long chain of divisions and roots would leave the CPU waiting.
void split_jumps(const Line *line, const Conserved *cells, Span faces, RoeWaves *waves,
                 Conserved *cell_flux) {
    RoeCell roe[LINE_CAPACITY];
    const Law law = line->law;
    const Average average = line->options->average;
    for (int j = faces.first; j < faces.end + 1; j++) {
        const Conserved u = cells[j];
        roe[j] = roe_cell(law, average, u);
        cell_flux[j] = physical_flux(law, u);
    }
    for (int j = faces.first; j < faces.end; j++) {
        fetch_ahead(line->ahead[0], j);
        waves[j].basis = roe_basis(law, roe[j], roe[j + 1]);
    }
    for (int j = faces.first; j < faces.end; j++) {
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
