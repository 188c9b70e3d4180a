// One half step of the band.
#pragma once

#include "split2d/walls/band.h"

// Fills the band's volumes in the stage's `to` level. Returns one that has failed, or NO_VOLUME.
int advance_stage(Stage *stage);
