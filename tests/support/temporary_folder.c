#include "support/temporary_folder.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#ifdef SANITIZED
#include <sanitizer/common_interface_defs.h>
#endif

static char root[PATH_MAX];
static int errors; // the true standard error, for the sanitizers' reports

void enter_folder(void) {
    const char *parent = getenv("TMPDIR");
    snprintf(root, sizeof root, "%s/machstem-XXXXXX", parent ? parent : "/tmp");
    cr_assert(mkdtemp(root) && chdir(root) == 0);
    const int file = open("printed", O_WRONLY | O_CREAT, 0600);
    errors = dup(STDERR_FILENO);
    cr_assert(file >= 0 && errors >= 0);
    cr_assert(dup2(file, STDOUT_FILENO) >= 0 && dup2(file, STDERR_FILENO) >= 0);
    close(file);
#ifdef SANITIZED
    __sanitizer_set_report_fd((void *)(intptr_t)errors); // NOLINT(performance-no-int-to-ptr)
#endif
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void remove_folder(void) {
    dup2(errors, STDERR_FILENO);
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}
