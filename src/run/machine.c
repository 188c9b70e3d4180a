#include "run/machine.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "core/mesh/ranks.h"
#include "run/control_groups.h"

double seconds_now(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int usable_cores(void) {
    const Neighbours neighbours = ranks_neighbours();
    const double own = floor((double)omp_get_num_procs() / neighbours.on_cores);
    return (int)fmax(1, fmin(own, ceil(control_group_cores() / neighbours.on_machine)));
}

int default_threads(void) {
    const char *asked = getenv("OMP_NUM_THREADS");
    const int cores = usable_cores();
    return asked && asked[0] ? omp_get_max_threads() : cores;
}

int limit_threads(int threads) {
    return (int)index_min(index_min(threads, MAX_THREADS), omp_get_thread_limit());
}

double usable_memory(void) {
    const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double share = fmin(installed, control_group_memory()) / ranks_neighbours().on_machine;
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
               ? fmin(share, (double)limit.rlim_cur)
               : share;
}

Phrase cpu_name(void) {
    Phrase line, name = {"unknown"};
    FILE *file = fopen("/proc/cpuinfo", "re");
    while (file && fgets(line.text, sizeof line.text, file) &&
           sscanf(line.text, "model name : %319[^\n]", name.text) != 1) {
    }
    if (file) {
        fclose(file);
    }
    return name;
}

Phrase describe_bytes(double bytes) {
    static const char *const units[] = {"kB", "MB", "GB", "TB", "PB", "EB"};
    size_t unit = 0;
    for (bytes /= 1000; bytes >= 999.5 && unit + 1 < sizeof units / sizeof units[0]; unit++) {
        bytes /= 1000;
    }
    return phrase("%.3g %s", bytes, units[unit]);
}
