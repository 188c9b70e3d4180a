#include "io/hdf5_ranks.h"

bool hdf5_goes_through_mpi(void) {
    return false;
}

herr_t hdf5_share_file(hid_t file_access) {
    return 0;
}

herr_t hdf5_share_transfer(hid_t transfer) {
    return 0;
}

void hdf5_abort_shared_job(const AtomicFile *file, const Error *error) {}

void hdf5_guard_writes(const AtomicFile *file) {}
