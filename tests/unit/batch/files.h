// Small files in a test's temporary folder.
#pragma once

#include <criterion/criterion.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/temporary_folder.h"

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
