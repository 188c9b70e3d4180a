// The layer for cut cells: they and their neighbours are updated again from the kernel's net
// fluxes.
#pragma once

#include "split2d/bundle/bundle.h"

// Fills the layers' `cut`, and returns the cells that are cut or beside one. There may be none.
Span mark_cuts(const Job *job, const Bundle *bundle) PER_BUILD(mark_cuts);
// A cell that fails holds NaN.
bool update_cuts(const Job *job, const Bundle *bundle, const Line *line) PER_BUILD(update_cuts);
