// The floating-point mode that the sweeps need.
#pragma once

#include <stdint.h>

// Makes this thread flush subnormal numbers to zero, which are slow and which the tail of every
// wave passes through. Returns the mode to restore.
uint64_t flush_subnormals(void);
void restore_float_mode(uint64_t mode);
