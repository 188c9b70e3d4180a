// How HDF5 shares a file among ranks: the part of core/mesh/ranks.h that needs HDF5. Like it, this
// has an MPI form and a twin for one process.
#pragma once

#include <hdf5.h>

#include "io/atomic_file.h"

// If so, only the main thread may write, and only HDF5 can compress.
bool hdf5_goes_through_mpi(void);

// Each adjusts a property list, and returns a negative value on failure.
herr_t hdf5_share_file(hid_t file_access);
herr_t hdf5_share_transfer(hid_t transfer);

// After a failure HDF5 skips collective calls, so ranks may wait in it for good. If there are
// several, this discards the file, prints the error and ends the job: the one way out that cannot
// lead through src/cli.
void hdf5_abort_shared_job(const AtomicFile *file, const Error *error);
// Names the file for which a write that fails inside HDF5 does that at once. NULL for none.
void hdf5_guard_writes(const AtomicFile *file);
