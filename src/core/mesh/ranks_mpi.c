// ranks.h over MPI. MPI's default error handler ends the whole job on a failed call, so results
// are not checked here.
#include "core/mesh/ranks.h"

#include <limits.h>
#include <mpi.h>
#include <sched.h>
#include <string.h>

enum { REQUESTS = 4, TAG_UPWARDS = 1, TAG_DOWNWARDS };

_Static_assert(sizeof(HaloExchange) >= REQUESTS * sizeof(MPI_Request), "HaloExchange is too small");

bool ranks_start(Error *error) {
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    return provided >= MPI_THREAD_FUNNELED ||
           FAIL(error, "this MPI library does not allow threads");
}

void ranks_finish(void) {
    MPI_Finalize();
}

int ranks_count(void) {
    int count;
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    return count;
}

int ranks_index(void) {
    int index;
    MPI_Comm_rank(MPI_COMM_WORLD, &index);
    return index;
}

Neighbours ranks_neighbours(void) {
    MPI_Comm machine;
    Neighbours neighbours = {0};
    int users[CPU_SETSIZE];
    cpu_set_t cores;
    const bool known = sched_getaffinity(0, sizeof cores, &cores) == 0;
    for (int core = 0; core < CPU_SETSIZE; core++) {
        users[core] = !known || CPU_ISSET(core, &cores);
    }
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours.on_machine);
    MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, machine);
    MPI_Comm_free(&machine);
    for (int core = 0; core < CPU_SETSIZE; core++) {
        if ((!known || CPU_ISSET(core, &cores)) && users[core] > neighbours.on_cores) {
            neighbours.on_cores = users[core];
        }
    }
    return neighbours;
}

// Both types are eight bytes wide.
static void combine(void *values, int64_t count, MPI_Datatype type, MPI_Op operation) {
    for (int64_t done = 0; done < count; done += INT_MAX) {
        MPI_Allreduce(MPI_IN_PLACE, (uint64_t *)values + done,
                      (int)index_min(count - done, INT_MAX), type, operation, MPI_COMM_WORLD);
    }
}

void ranks_max(double *values, int64_t count) {
    combine(values, count, MPI_DOUBLE, MPI_MAX);
}

void ranks_sum(double *values, int64_t count) {
    combine(values, count, MPI_DOUBLE, MPI_SUM);
}

void ranks_sum_integers(uint64_t *values, int64_t count) {
    combine(values, count, MPI_UINT64_T, MPI_SUM);
}

bool ranks_all_succeeded(bool ok, Error *error) {
    int first_failure = ok ? INT_MAX : ranks_index();
    MPI_Allreduce(MPI_IN_PLACE, &first_failure, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first_failure != INT_MAX) {
        MPI_Bcast(error, sizeof *error, MPI_BYTE, first_failure, MPI_COMM_WORLD);
    }
    return first_failure == INT_MAX;
}

static int neighbour(int offset, bool periodic) {
    const int count = ranks_count(), index = ranks_index() + offset;
    const bool exists = count > 1 && (periodic || (index >= 0 && index < count));
    return exists ? (int)index_wrap(index, count) : MPI_PROC_NULL;
}

// Whole rows lie one after another in a field, so they go straight from it and into it.
// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): ranks_finish_exchange waits for the requests
void ranks_start_exchange(HaloExchange *exchange, const Field *field, bool periodic) {
    const int below = neighbour(-1, periodic), above = neighbour(1, periodic);
    const int64_t depth = field->halo_rows;
    const int arrays = (int)depth * field->components;
    const Range rows = field->rows;
    MPI_Request requests[REQUESTS];
    MPI_Datatype array;
    MPI_Type_contiguous((int)field->pitch, field_is_single(field) ? MPI_FLOAT : MPI_DOUBLE, &array);
    MPI_Type_commit(&array);
    MPI_Irecv(field_whole_row(field, rows.first - depth), arrays, array, below, TAG_UPWARDS,
              MPI_COMM_WORLD, &requests[0]);
    MPI_Irecv(field_whole_row(field, rows.end), arrays, array, above, TAG_DOWNWARDS, MPI_COMM_WORLD,
              &requests[1]);
    MPI_Isend(field_whole_row(field, rows.end - depth), arrays, array, above, TAG_UPWARDS,
              MPI_COMM_WORLD, &requests[2]);
    MPI_Isend(field_whole_row(field, rows.first), arrays, array, below, TAG_DOWNWARDS,
              MPI_COMM_WORLD, &requests[3]);
    MPI_Type_free(&array);
    memcpy(exchange, requests, sizeof requests);
}

void ranks_finish_exchange(HaloExchange *exchange) {
    MPI_Request requests[REQUESTS];
    memcpy(requests, exchange, sizeof requests);
    MPI_Waitall(REQUESTS, requests, MPI_STATUSES_IGNORE);
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)
