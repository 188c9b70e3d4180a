// Dimension scales, which name the axes of datasets. xarray reads a dataset rightly only if each of
// its dimensions has one.
#pragma once

#include "io/hdf5_file.h"

// An entry of a scale's REFERENCE_LIST.
typedef struct {
    hobj_ref_t dataset;
    int dimension, padding; // which goes to the file too
} ScaleUse;

// The scales of some datasets' dimensions, in their order. Start with a zeroed one.
typedef struct {
    int count;
    struct {
        hid_t id;
        hobj_ref_t reference;
        ScaleUse uses[MAX_OPEN_OBJECTS];
        int use_count;
    } items[3];
} Scales;

// These are collective, and the datasets must stay open until the last of them.
void scales_add(Hdf5File *file, Scales *scales, hid_t dataset, const char *name);
// Gives a dataset the first `rank` of them.
void scales_attach(Hdf5File *file, Scales *scales, hid_t dataset, int rank);
void scales_finish(Hdf5File *file, const Scales *scales);
