// For suites whose tests each work in a temporary folder of their own.
#pragma once

#include <criterion/criterion.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static inline void enter_folder(void) {
    char path[PATH_MAX];
    const char *parent = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/machstem-XXXXXX", parent ? parent : "/tmp");
    cr_assert(mkdtemp(path) && chdir(path) == 0 && mkdir(".temporary", 0700) == 0);
}

static inline int remove_entry(const char *path, const struct stat *status, int kind,
                               struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static inline void remove_folder(void) {
    char path[PATH_MAX];
    // The test may have failed before it entered one.
    if (getcwd(path, sizeof path) && access(".temporary", F_OK) == 0) {
        nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    }
}

static inline void put_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0, "%s", path);
}

typedef struct {
    char text[4096];
} Contents;

static inline Contents contents_of(const char *path) {
    Contents contents = {""};
    FILE *file = fopen(path, "r");
    cr_assert(file, "%s", path);
    cr_assert(fread(contents.text, 1, sizeof contents.text - 1, file) > 0 && fclose(file) == 0);
    return contents;
}

#define EXPECT_IN(text, part) cr_expect(strstr(text, part), "'%s' is not in '%s'", part, text)
