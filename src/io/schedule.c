#include "io/schedule.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

// Times that differ by less than this fraction of themselves are one time.
static const double same_time = 1e-12;

// 3 × 0.1 is not 0.3, but 0.3 is what was meant, and where a run with end = 0.3 stops.
static double as_written(double time) {
    char text[32];
    snprintf(text, sizeof text, "%.12g", time);
    const double rounded = strtod(text, NULL);
    return fabs(rounded - time) <= 4e-16 * time ? rounded : time;
}

double next_output_time(const OutputSettings *output, double time, double end) {
    const double after = time * (1 + same_time);
    double next = end;
    if (output->interval > 0) {
        next = as_written((floor(after / output->interval) + 1) * output->interval);
    }
    for (int64_t i = output->time_count; i > 0 && output->times[i - 1] > after; i--) {
        next = output->times[i - 1];
    }
    return next < end * (1 - same_time) ? next : end;
}
