// The checks of the flow that belong to no physics module. Each has a file of its own.
#pragma once

#include "split2d/check.h"

void check_oscillation(const Check *check);
void check_smearing(const Check *check);
void check_low_mach(const Check *check);
void check_stagnation(const Check *check);

// The bits of MonitorState.raised that are not warnings: that the density, and then each tracer,
// has been advected well above round-off, and that the residual has been down to round-off.
enum { BIT_ADVECTED = 14, BIT_RESIDUAL_AT_ROUNDOFF = BIT_ADVECTED + 1 + MAX_TRACERS };
_Static_assert(BIT_RESIDUAL_AT_ROUNDOFF == 23, "checkpoints store these bits");
