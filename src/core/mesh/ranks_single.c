// ranks.h for one process.
#include "core/mesh/ranks.h"

#include <stdlib.h>

bool ranks_start(Error *error) {
    // The launchers of Open MPI and of MPICH tell each process how many they have started.
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    size = size ? size : getenv("PMI_SIZE");
    const long copies = size ? strtol(size, NULL, 10) : 0;
    return copies <= 1 ||
           REFUSE(error,
                  "started as one of %ld MPI ranks, but built without MPI; run it without "
                  "mpirun, or build with -DMACHSTEM_MPI=ON",
                  copies);
}

void ranks_finish(void) {}

int ranks_count(void) {
    return 1;
}

int ranks_index(void) {
    return 0;
}

Neighbours ranks_neighbours(void) {
    return (Neighbours){1, 1};
}

void ranks_max(double *values, int64_t count) {}

void ranks_sum(double *values, int64_t count) {}

void ranks_sum_integers(uint64_t *values, int64_t count) {}

bool ranks_all_succeeded(bool ok, Error *error) {
    return ok;
}

void ranks_start_exchange(HaloExchange *exchange, const Field *field, bool periodic) {}

void ranks_finish_exchange(HaloExchange *exchange) {}
