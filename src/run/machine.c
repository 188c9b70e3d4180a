#include "run/machine.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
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

// What follows `start` on the first line of a system file that has it; empty if there is none.
static Phrase read_line_after(const char *path, const char *start) {
    Phrase line = {""}, found = {""};
    FILE *file = fopen(path, "re");
    while (file && !found.text[0] && fgets(line.text, sizeof line.text, file)) {
        if (strncmp(line.text, start, strlen(start)) == 0) {
            const char *rest = line.text + strlen(start);
            rest += strspn(rest, " \t:");
            snprintf(found.text, sizeof found.text, "%.*s", (int)strcspn(rest, "\n"), rest);
        }
    }
    if (file) {
        fclose(file);
    }
    return found;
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

double usable_memory(void) {
    const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double share = fmin(installed, control_group_memory()) / ranks_neighbours().on_machine;
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
               ? fmin(share, (double)limit.rlim_cur)
               : share;
}

Phrase cpu_name(void) {
    const Phrase name = read_line_after("/proc/cpuinfo", "model name");
    return name.text[0] ? name : (Phrase){"unknown"};
}

Phrase describe_bytes(double bytes) {
    static const char *const units[] = {"kB", "MB", "GB", "TB", "PB", "EB"};
    size_t unit = 0;
    for (bytes /= 1000; bytes >= 999.5 && unit + 1 < sizeof units / sizeof units[0]; unit++) {
        bytes /= 1000;
    }
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.3g %s", bytes, units[unit]);
    return phrase;
}
