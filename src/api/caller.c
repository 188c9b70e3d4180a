#include "api/caller.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

#include "io/hdf5_file.h"

// libgomp would wait for ever in a child process for threads that were not copied into it. LLVM's
// runtime sees to that itself.
#ifndef KMP_VERSION_MAJOR
static void release_threads(void) {
    (void)omp_pause_resource_all(omp_pause_soft); // it fails only inside a parallel region
}

__attribute__((constructor)) static void prepare_for_forks(void) {
    (void)pthread_atfork(release_threads, NULL, NULL); // there is nobody to tell yet
}
#endif

bool caller_use_threads(Caller *caller, int threads, Error *error) {
    free(caller->modes);
    caller->threads = threads;
    caller->modes = allocate(threads, sizeof *caller->modes, error);
    return caller->modes != NULL;
}

bool caller_create(Caller *caller, Error *error) {
    *caller = (Caller){.c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0)};
    return (caller->c_locale || FAIL(error, "out of memory for the C locale")) &&
           caller_use_threads(caller, 1, error);
}

void caller_free(Caller *caller) {
    if (caller->c_locale) {
        freelocale(caller->c_locale);
    }
    free(caller->modes);
}

// A thread that the runtime starts for this region copies the mode of the first, so the first keeps
// its own until the region has ended. These calls cannot fail with these arguments.
void caller_suspend(Caller *caller) {
    caller->locale = uselocale(caller->c_locale);
    caller->max_threads = omp_get_max_threads();
    omp_set_num_threads(caller->threads);
    fegetenv(&caller->modes[0]);
    caller->team = 1;
    if (caller->threads > 1) {
#pragma omp parallel
        if (omp_get_thread_num() > 0) {
            fegetenv(&caller->modes[omp_get_thread_num()]);
            fesetenv(FE_DFL_ENV);
        } else {
            caller->team = omp_get_num_threads();
        }
    }
    fesetenv(FE_DFL_ENV);
}

void caller_restore(const Caller *caller) {
    if (caller->team > 1) {
#pragma omp parallel num_threads(caller->team)
        fesetenv(&caller->modes[omp_get_thread_num()]);
    }
    fesetenv(&caller->modes[0]);
    omp_set_num_threads(caller->max_threads);
    uselocale(caller->locale);
}

// Opening a file silences HDF5's reports of errors, which the caller may want for its own files.
bool with_hdf5(bool (*work)(void *context, Error *error), void *context, Error *error) {
    bool ok;
#pragma omp critical(hdf5)
    {
        H5E_auto2_t report;
        void *data;
        ok = hdf5_start(error);
        const bool has_report = ok && H5Eget_auto2(H5E_DEFAULT, &report, &data) >= 0;
        ok = ok && work(context, error);
        if (has_report) {
            (void)H5Eset_auto2(H5E_DEFAULT, report, data); // at worst the reports stay off
        }
    }
    return ok;
}
