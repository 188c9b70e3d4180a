// How HDF5 shares a file among ranks: the part of core/ranks.h that needs HDF5. Like it, this has
// an MPI form and a twin for one process.
#pragma once

#include <hdf5.h>
#include <stdbool.h>

// If so, only the main thread may write, and only HDF5 can compress.
bool hdf5_goes_through_mpi(void);

// Each adjusts a property list, and returns a negative value on failure.
herr_t hdf5_share_file(hid_t file_access);
herr_t hdf5_share_transfer(hid_t transfer);
