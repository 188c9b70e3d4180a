// ranks.h for one process.
#include "core/mesh/ranks.h"

#include <stdlib.h>

// What Open MPI's and MPICH's launchers tell each process they start.
static long launcher_value(const char *open_mpi_name, const char *mpich_name) {
    const char *text = getenv(open_mpi_name);
    text = text ? text : getenv(mpich_name);
    return text ? strtol(text, NULL, 10) : 0;
}

bool ranks_start(Error *error) {
    const long copies = launcher_value("OMPI_COMM_WORLD_SIZE", "PMI_SIZE");
    if (copies > 1) {
        return REFUSE(error,
                      "started as one of %ld MPI ranks, but built without MPI; run it without "
                      "mpirun, or build with -DMACHSTEM_MPI=ON",
                      copies);
    }
    return true;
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
