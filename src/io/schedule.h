// What is written, and when.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/physics/state.h"

enum { MAX_SNAPSHOTS = 100000 };

// What output.fields may add to a snapshot.
typedef enum {
    DERIVED_MACH,
    DERIVED_TEMPERATURE,
    DERIVED_VORTICITY,
    DERIVED_SCHLIEREN,
    DERIVED_COUNT
} DerivedField;

static inline const char *derived_name(DerivedField field) {
    return (const char *[]){"mach", "temperature", "vorticity", "schlieren"}[field];
}

// The steps land on the same times with each, so no result depends on it.
typedef enum { SNAPSHOTS_ALL, SNAPSHOTS_LAST, SNAPSHOTS_NONE } Snapshots;

typedef struct {
    Snapshots snapshots;
    double interval;
    const double *times; // rising
    int64_t time_count;
    Precision precision;
    bool compress;
    bool derived[DERIVED_COUNT];
    bool checkpoint; // if not, only a run that is stopped leaves one
    double checkpoint_minutes;
    int64_t history_steps, probe_steps;
} OutputSettings;

// The time of the first snapshot after `time`. It is never after `end`.
double next_output_time(const OutputSettings *output, double time, double end);
