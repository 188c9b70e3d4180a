// All communication between MPI ranks. ranks_mpi.c implements it; ranks_single.c is its twin for
// one process. Only the main thread calls it. All but the count and the index is collective:
// every rank must make the same calls in the same order.
#pragma once

#include "core/error.h"
#include "core/mesh/field.h"

bool ranks_start(Error *error);
void ranks_finish(void);

int ranks_count(void);
int ranks_index(void);

// How many ranks, this one included, share its machine, and its cores.
typedef struct {
    int on_machine, on_cores;
} Neighbours;

Neighbours ranks_neighbours(void);

// The first rank prints, and writes the text files.
static inline bool ranks_is_first(void) {
    return ranks_index() == 0;
}

// This rank's slab of rows.
static inline Range ranks_rows(const Grid *grid) {
    return range_share((Range){0, grid->cells[AXIS_Y]}, ranks_index(), ranks_count());
}

// Replace each value by its maximum or sum over the ranks.
void ranks_max(double *values, int64_t count);
void ranks_sum(double *values, int64_t count);
void ranks_sum_integers(uint64_t *values, int64_t count);

// Where this rank's `count` items lie when all ranks' are laid end to end.
static inline Range ranks_place(int64_t count, int64_t *total) {
    Range own = {0, 0};
    *total = 0;
    for (int rank = 0; rank < ranks_count(); rank++) {
        uint64_t its_count = rank == ranks_index() ? count : 0;
        ranks_sum_integers(&its_count, 1);
        own = rank == ranks_index() ? (Range){*total, *total + count} : own;
        *total += (int64_t)its_count;
    }
    return own;
}

// True if `ok` is true on every rank. Otherwise all get the error of the first rank that failed.
bool ranks_all_succeeded(bool ok, Error *error);

// The same, in a form from which an analyser can tell that failure stays failure.
static inline bool ranks_agree(bool ok, Error *error) {
    return ranks_all_succeeded(ok, error) && ok;
}

// Fills the halo rows of a field from the slabs above and below, while the caller goes on with
// work that does not need them. One thread makes both calls.
typedef struct {
    void *requests[8];
} HaloExchange;

void ranks_start_exchange(HaloExchange *exchange, const Field *field, bool periodic);
void ranks_finish_exchange(HaloExchange *exchange);

// The same at once, for field_get_wrapped, which needs no halo on a single rank.
static inline void ranks_fetch_halo(const Field *field, bool periodic) {
    if (ranks_count() > 1) {
        HaloExchange exchange;
        ranks_start_exchange(&exchange, field, periodic);
        ranks_finish_exchange(&exchange);
    }
}
