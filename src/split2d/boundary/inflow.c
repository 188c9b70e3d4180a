// Tracers may not change the flow's steps, so a step cannot land on the switches of a mass
// fraction's formula. The mass fraction is averaged over the step instead, and even the briefest
// puff gets in.
#include "split2d/boundary/inflow.h"

enum { MOST_INTERVALS = 2000, MOST_HALVINGS = 40 };

// An interval of time is not divided if the mass fraction changes in it by less than this much of
// its whole range.
static const double largest_change = 0.01;

static Interval bounds_of(const Inflow *inflow, double from, double to) {
    const Region region = {.position = {interval_point(inflow->point.position[AXIS_X]),
                                        interval_point(inflow->point.position[AXIS_Y])},
                           .time = interval_of(from, to, USES_TIME),
                           .inside = &inflow->point.inside};
    const Formulas *formulas = inflow->formulas;
    return formulas->mass_fraction_bounds(formulas->source, inflow->side, inflow->tracer, &region);
}

static double mass_fraction_at(const Inflow *inflow, double time) {
    Point point = inflow->point;
    point.time = time;
    const Formulas *formulas = inflow->formulas;
    return formulas->mass_fraction(formulas->source, inflow->state, inflow->tracer, &point);
}

typedef struct {
    const Inflow *inflow;
    double allowed_change;
    int intervals; // examined so far
} Averaging;

static double mean_mass_fraction(Averaging *averaging, double middle, double half, int halvings) {
    if (halvings < MOST_HALVINGS && averaging->intervals++ < MOST_INTERVALS) {
        const Interval during = bounds_of(averaging->inflow, middle - half, middle + half);
        if (during.jumps || interval_width(during) > averaging->allowed_change) {
            const double earlier =
                mean_mass_fraction(averaging, middle - half / 2, half / 2, halvings + 1);
            return 0.5 * (earlier +
                          mean_mass_fraction(averaging, middle + half / 2, half / 2, halvings + 1));
        }
    }
    return mass_fraction_at(averaging->inflow, middle);
}

double inflow_mass_fraction(const Inflow *inflow, double dt) {
    const double time = inflow->point.time;
    if (!(inflow->formulas->mass_fractions_use[inflow->side] & USES_TIME)) {
        return mass_fraction_at(inflow, time);
    }
    // A run may be resumed with a later end, so the end is no part of the scale.
    const double ever = interval_width(bounds_of(inflow, 0, 2 * time + dt));
    return mean_mass_fraction(&(Averaging){inflow, largest_change * ever}, time, dt / 2, 0);
}
