// series.xmf and wall.xmf, which describe the snapshots to ParaView and VisIt.
#pragma once

#include "io/output/viewer/series.h"

bool xdmf_write(const RunState *state, const Series *series, Error *error);
