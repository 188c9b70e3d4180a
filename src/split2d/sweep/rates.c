// Signal speeds, for the time step. A solid's NaN loses every comparison, and so drops out.
#include "split2d/sweep/sweep.h"

// Cells that are screened at a time.
enum { CHUNK = 8 };

// The two directions of a sweep, as NORMAL and TRANSVERSE see them.
typedef struct {
    Law along, across;
    double along_size, across_size;
} Directions;

INLINE Directions directions_of(const Problem *problem, Units units, Axis axis) {
    const Axis across = axis_across(axis);
    return (Directions){law_along(problem, axis), law_along(problem, across),
                        grid_spacing(&problem->grid, axis) / units.speed,
                        grid_spacing(&problem->grid, across) / units.speed};
}

// The running maxima of the speeds along and across.
typedef struct {
    Vector along, across;
} Speeds;

INLINE Speeds faster_of(Directions directions, bool both_axes, Conserved u, Speeds speeds) {
    speeds.along = max(signal_speed(directions.along, u, NORMAL), speeds.along);
    if (both_axes) {
        // Only a scalar law differs between the directions; a gas shares the root.
        const Law law = COMPONENTS == 1 ? directions.across : directions.along;
        speeds.across = max(signal_speed(law, u, TRANSVERSE), speeds.across);
    }
    return speeds;
}

INLINE double rate_of(Directions directions, Speeds speeds, unsigned lanes) {
    const double along = largest_lane(speeds.along, lanes, 0) / directions.along_size;
    const double across = largest_lane(speeds.across, lanes, 0) / directions.across_size;
    return along > across ? along : across;
}

// Most cells are slower than the floor, which shows without a division or a root.
INLINE Speeds fastest_above(Directions directions, bool both_axes, const Conserved *cells,
                            Span span, double floor) {
    const Real along_floor = floor * directions.along_size;
    const Real across_floor = floor * directions.across_size;
    const Law across = COMPONENTS == 1 ? directions.across : directions.along;
    Speeds speeds = {splat(0), splat(0)};
    for (int first = span.first; first < span.end; first += CHUNK) {
        const int end = first + CHUNK < span.end ? first + CHUNK : span.end;
        Mask fast = mask_from_lanes(0);
        for (int j = first; j < end; j++) {
            fast |= is_faster_than(directions.along, cells[j], NORMAL, along_floor);
            if (both_axes) {
                fast |= is_faster_than(across, cells[j], TRANSVERSE, across_floor);
            }
        }
        for (int j = first; any(fast) && j < end; j++) {
            speeds = faster_of(directions, both_axes, cells[j], speeds);
        }
    }
    return speeds;
}

void raise_rate(const Step *step, const Bundle *bundle, const Conserved *cells, Span span,
                bool both_axes, double floor, double *rate) {
    const Directions directions = directions_of(step->problem, step->from->units, bundle->axis);
    const Speeds speeds = both_axes ? fastest_above(directions, true, cells, span, floor)
                                    : fastest_above(directions, false, cells, span, floor);
    const double found = rate_of(directions, speeds, bundle->owned);
    *rate = found > *rate ? found : *rate;
}

double row_rate(const Problem *problem, const Field *field, int64_t row, Range columns) {
    const Directions directions = directions_of(problem, field->units, AXIS_X);
    Speeds speeds = {splat(0), splat(0)};
    for (int64_t column = columns.first; column < columns.end; column += LANES) {
        const Conserved u = load_cells(field, column, columns.end, row);
        speeds = faster_of(directions, problem->grid.dimensions == 2, u, speeds);
    }
    return rate_of(directions, speeds, ALL_LANES);
}
