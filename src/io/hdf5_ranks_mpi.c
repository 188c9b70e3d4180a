#include "io/hdf5_ranks.h"

#include <errno.h>
#include <stdio.h>
#include <time.h>

#include "core/mesh/ranks.h"

bool hdf5_goes_through_mpi(void) {
    return true;
}

herr_t hdf5_share_file(hid_t file_access) {
    return H5Pset_fapl_mpio(file_access, MPI_COMM_WORLD, MPI_INFO_NULL);
}

herr_t hdf5_share_transfer(hid_t transfer) {
    return H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
}

void hdf5_abort_shared_job(const AtomicFile *file, const Error *error) {
    if (ranks_count() == 1) {
        return;
    }
    // For one message, the rank that removes the file ends the job while any others wait. The
    // launcher's first signal is caught, and must not cut the wait short.
    struct timespec wait = {.tv_sec = atomic_file_abandon(file) ? 0 : 5};
    while (nanosleep(&wait, &wait) != 0 && errno == EINTR) {
    }
    fprintf(stderr, "machstem: %s\n", error->message);
    MPI_Abort(MPI_COMM_WORLD, STATUS_FAILED);
}

// A global, because HDF5's calls to MPI have no room for a context. Only the main thread writes.
static const AtomicFile *guarded_file;

void hdf5_guard_writes(const AtomicFile *file) {
    guarded_file = file;
}

// Open MPI returns success from writes that failed, and leaves only the count or errno to tell.
static int check_write(int result, int count, MPI_Datatype type, const MPI_Status *status) {
    int cause = is_disk_fault(errno) ? errno : 0;
    int written = count;
    MPI_Count size = 0;
    MPI_Type_size_x(type, &size);
    if (result == MPI_SUCCESS && count > 0 && size > 0 && status != MPI_STATUS_IGNORE) {
        MPI_Get_count(status, type, &written);
    }
    // It does not go on after a short write, and so never hears the usual reason.
    cause = !cause && written != count ? ENOSPC : cause;
    if (!guarded_file || (result == MPI_SUCCESS && !cause)) {
        return result;
    }
    Error error;
    fail_to_write(guarded_file->path, cause, &error);
    hdf5_abort_shared_job(guarded_file, &error);
    errno = cause;
    return MPI_ERR_IO;
}

// These two take the place of MPI's own, as its profiling interface provides.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each MPI has its own names
int MPI_File_write_at(MPI_File file, MPI_Offset offset, const void *values, int count,
                      MPI_Datatype type, MPI_Status *status) {
    errno = 0;
    return check_write(PMPI_File_write_at(file, offset, values, count, type, status), count, type,
                       status);
}

int MPI_File_write_at_all(MPI_File file, MPI_Offset offset, const void *values, int count,
                          MPI_Datatype type, MPI_Status *status) {
    errno = 0;
    return check_write(PMPI_File_write_at_all(file, offset, values, count, type, status), count,
                       type, status);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
