// The sweeps' part in the band: they pass over its cut cells, and record their fluxes on its seam.
#pragma once

#include "split2d/bundle/bundle.h"

// Makes a bundle's cut cells solid, and marks them and the seam in the layers. Returns the span of
// its own cells that lie in the band.
Span hide_cut_cells(const Job *job, const Bundle *bundle) PER_BUILD(hide_cut_cells);
// After all other layers.
void record_seam_fluxes(const Job *job, const Bundle *bundle) PER_BUILD(record_seam_fluxes);
