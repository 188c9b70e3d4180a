// The value of --vary: KEY=A,B,C, where any item may be a range FIRST:STEP:LAST.
#pragma once

#include "batch/column.h"

// Adds one column. Its values are the caller's to free, after a failure too.
bool vary_read(Arena *arena, const char *argument, Columns *columns, Error *error);
