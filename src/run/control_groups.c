#include "run/control_groups.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"

// Version 1 has a hierarchy for each controller. Version 2 has one, without a name.
typedef struct {
    const char *controller, *limit;
    const char *period; // the file with the limit's divisor, if that is not beside it
} LimitFiles;

static bool list_has(const char *list, const char *word) {
    return strstr(phrase(",%s,", list).text, phrase(",%s,", word).text) != NULL;
}

// A file holds a number, or two whose ratio counts. For no limit it holds "max" or -1.
static double read_limit(const char *folder, const char *name) {
    char path[PATH_MAX + NAME_MAX], line[64] = "", *end;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    const bool is_read = file && fgets(line, sizeof line, file);
    if (file) {
        fclose(file);
    }
    const double limit = strtod(line, &end), period = strtod(end, NULL);
    return !is_read || limit <= 0 ? INFINITY : period > 0 ? limit / period : limit;
}

// Lines are "number:controllers:group".
static bool find_group(const char *controller, char group[PATH_MAX]) {
    FILE *file = fopen("/proc/self/cgroup", "re");
    char line[PATH_MAX];
    bool found = false;
    while (file && !found && fgets(line, sizeof line, file)) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        found = rest && list_has(controllers, controller);
        if (found) {
            snprintf(group, PATH_MAX, "%.*s", (int)strcspn(rest, "\n"), rest);
        }
    }
    if (file) {
        fclose(file);
    }
    return found;
}

// Over a group and those above it, up to the mount point.
static double least_along(const char *mount, const char *group, LimitFiles files) {
    char folder[PATH_MAX];
    double least = INFINITY;
    char *end = snprintf(folder, sizeof folder, "%s%s", mount, group) < PATH_MAX
                    ? folder + strlen(folder)
                    : NULL;
    for (; end; end = strrchr(folder + strlen(mount), '/')) {
        *end = '\0';
        const double period = files.period ? read_limit(folder, files.period) : 1;
        least = isinf(period) ? least : fmin(least, read_limit(folder, files.limit) / period);
    }
    return least;
}

// The kernel writes a space or a backslash in a path as a backslash and three octal digits.
static void unescape(char *path) {
    for (const char *in = path; *in; in++) {
        const bool is_escape = *in == '\\' && strspn(in + 1, "01234567") >= 3;
        *path++ = (char)(is_escape ? (in[1] - '0') * 64 + (in[2] - '0') * 8 + in[3] - '0' : *in);
        in += is_escape ? 3 : 0;
    }
    *path = '\0';
}

// Lines are "id parent device root mount ... - type source options". A container often sees only
// its own part of a hierarchy: the part below that root.
static double limit_in_mount(const char *line, const char *group, LimitFiles files) {
    char root[1024], mount[1024], type[16], options[256];
    const char *tail = strstr(line, " - ");
    if (!tail || sscanf(line, "%*s %*s %*s %1023s %1023s", root, mount) != 2 ||
        sscanf(tail, " - %15s %*s %255s", type, options) != 2) {
        return INFINITY;
    }
    unescape(root);
    unescape(mount);
    const bool is_wanted = files.controller[0]
                               ? strcmp(type, "cgroup") == 0 && list_has(options, files.controller)
                               : strcmp(type, "cgroup2") == 0;
    const size_t length = strcmp(root, "/") == 0 ? 0 : strlen(root);
    const bool holds_group = strncmp(group, root, length) == 0 && strchr("/", group[length]);
    return is_wanted && holds_group ? least_along(mount, group + length, files) : INFINITY;
}

static double least_limit(LimitFiles files) {
    char group[PATH_MAX], line[PATH_MAX];
    FILE *file = find_group(files.controller, group) ? fopen("/proc/self/mountinfo", "re") : NULL;
    double least = INFINITY;
    while (file && fgets(line, sizeof line, file)) {
        least = fmin(least, limit_in_mount(line, group, files));
    }
    if (file) {
        fclose(file);
    }
    return least;
}

double control_group_cores(void) {
    return fmin(least_limit((LimitFiles){"", "cpu.max"}),
                least_limit((LimitFiles){"cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"}));
}

double control_group_memory(void) {
    return fmin(least_limit((LimitFiles){"", "memory.max"}),
                least_limit((LimitFiles){"memory", "memory.limit_in_bytes"}));
}
