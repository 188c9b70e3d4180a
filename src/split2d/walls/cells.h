// Between the cells of a stage's `fields` and the band's volumes.
#pragma once

#include "split2d/walls/band.h"

// Fills the members' rows of the readings. So many more values after them are shared too.
// Collective.
void read_members(const Stage *stage, Items members, int64_t more_values);
// A member's row: among the readings, or in the solution if its cell is parted.
double *member_values(const Stage *stage, int index);
// From those rows into the `to` level.
void gather_volumes(const Stage *stage, Items volumes);

// From the `from` level of a stage without length, into the readings and the unparted cells.
void scatter_volumes(const Stage *stage, Items volumes);
// These two go on from the readings: into the fields, and into the solution's parted gas.
void store_parted_cells(const Stage *stage);
void keep_parted_gas(const Stage *stage);
// Does nothing to another rank's cell. False if the stored values are not admissible.
bool store_row(const Stage *stage, const int64_t cell[2], const double *row);
