#include "io/hdf5_ranks.h"

bool hdf5_goes_through_mpi(void) {
    return true;
}

herr_t hdf5_share_file(hid_t file_access) {
    return H5Pset_fapl_mpio(file_access, MPI_COMM_WORLD, MPI_INFO_NULL);
}

herr_t hdf5_share_transfer(hid_t transfer) {
    return H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
}
