// Tracers may not change the flow's steps, so a step cannot land on the switches of a mass
// fraction's formula. The mass fraction is averaged over the step instead, and even the briefest
// puff gets in.
#include "split2d/tracers/inflow.h"

enum { MOST_LOOKS = 2000, MOST_HALVINGS = 40 };

// An interval of time is not divided if the mass fraction changes in it by less than this much of
// its whole range.
static const double largest_change = 0.01;

typedef struct {
    const Inflow *inflow;
    int tracer, looks;
    double allowed_change;
} Averaging;

static Interval bounds_of(const Averaging *averaging, double from, double to) {
    const Inflow *inflow = averaging->inflow;
    const Region region = {.position = {interval_point(inflow->point.position[AXIS_X]),
                                        interval_point(inflow->point.position[AXIS_Y])},
                           .time = interval_of(from, to, USES_TIME),
                           .inside = &inflow->point.inside};
    return inflow->problem->formulas.mass_fraction_bounds(inflow->problem->formulas.source,
                                                          inflow->side, averaging->tracer, &region);
}

static double mass_fraction_at(const Inflow *inflow, int tracer, double time) {
    Point point = inflow->point;
    point.time = time;
    return inflow->problem->formulas.mass_fraction(inflow->problem->formulas.source, inflow->state,
                                                   tracer, &point);
}

static double mean_mass_fraction(Averaging *averaging, double middle, double half, int halvings) {
    if (halvings < MOST_HALVINGS && averaging->looks++ < MOST_LOOKS) {
        const Interval during = bounds_of(averaging, middle - half, middle + half);
        if (during.jumps || interval_width(during) > averaging->allowed_change) {
            const double earlier =
                mean_mass_fraction(averaging, middle - half / 2, half / 2, halvings + 1);
            return 0.5 * (earlier +
                          mean_mass_fraction(averaging, middle + half / 2, half / 2, halvings + 1));
        }
    }
    return mass_fraction_at(averaging->inflow, averaging->tracer, middle);
}

double inflow_mass_fraction(const Inflow *inflow, int tracer, double dt) {
    if (!(inflow->problem->formulas.mass_fractions_use[inflow->side] & USES_TIME)) {
        return mass_fraction_at(inflow, tracer, inflow->point.time);
    }
    Averaging averaging = {inflow, tracer};
    // A run may be resumed with a later end, so the end is no part of the scale.
    const double ever = interval_width(bounds_of(&averaging, 0, 2 * inflow->point.time + dt));
    averaging.allowed_change = largest_change * ever;
    return mean_mass_fraction(&averaging, inflow->point.time, dt / 2, 0);
}
