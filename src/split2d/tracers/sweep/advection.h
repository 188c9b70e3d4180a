// Tracer advection by a sweep's mass fluxes. Each tracer is stored as its mass fraction.
#pragma once

#include "split2d/bundle/bundle.h"

void fill_tracer_ghosts(const Job *job, const Bundle *bundle, End end, Vector kind)
    PER_BUILD(fill_tracer_ghosts);
// Widens a span to the cells whose mass fractions can change.
Span with_disturbed_tracers(const Step *step, const Bundle *bundle, Span span)
    PER_BUILD(with_disturbed_tracers);
// After the other layers, in place.
void advect_tracers(const Job *job, const Bundle *bundle, Span span) PER_BUILD(advect_tracers);
