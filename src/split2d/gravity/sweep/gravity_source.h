// Gravity along a sweep, as a layer round the kernel.
#pragma once

#include "split2d/bundle/bundle.h"

// Before the ghost cells are filled.
void load_gravity(const Job *job, const Bundle *bundle) PER_BUILD(load_gravity);
// Brings the lanes of a ghost cell that is an image or a copy into balance with the gas inside.
void balance_ghost(const Job *job, const Bundle *bundle, End end, int depth, Vector kind)
    PER_BUILD(balance_ghost);
// The same for a cell of a line that has already had its first half step, whose image or copy lies
// `shift` further.
Conserved balanced_image(const Job *job, const Line *line, int j, bool mirrored, int shift)
    PER_BUILD(balanced_image);

// Round the kernel and any area source. The first changes the bundle's cells.
void enter_gravity(const Job *job, const Bundle *bundle, const Line *line) PER_BUILD(enter_gravity);
// False if a cell may have failed.
bool leave_gravity(const Job *job, const Bundle *bundle, const Line *line) PER_BUILD(leave_gravity);
