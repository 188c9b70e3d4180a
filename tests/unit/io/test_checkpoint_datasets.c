// A checkpoint's tables come back as they were written, or are refused.
#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/output/checkpoint_datasets.h"
#include "io/output/folder.h"

static const double snapshots[2][SNAPSHOT_COLUMNS] = {{0, 0}, {17, 0.25}};

// Writes one with two tables, and opens it. Its folder is gone by then.
static void open_sample(Checkpoint *opened, Error *error) {
    const char *parent = getenv("TMPDIR");
    Path folder = path_in(parent ? parent : "/tmp", "machstem-XXXXXX");
    Checkpoint written = {0};
    cr_assert(mkdtemp(folder.text) && hdf5_start(error));
    hdf5_create(&written.file, folder.text, checkpoint_name, error);
    checkpoint_write_table(&written, SUM_SNAPSHOTS, snapshots, 2);
    checkpoint_write_table(&written, SUM_WARNINGS, "a", 2);
    checkpoint_write_checksums(&written);
    cr_assert(hdf5_close(&written.file) && atomic_file_publish(&written.file.name, error));
    checkpoint_open(opened, folder.text, error);
    cr_assert(opened->file.ok && unlink(written.file.name.path) == 0 && rmdir(folder.text) == 0);
}

Test(checkpoint_datasets, a_table_comes_back_and_a_later_versions_is_absent) {
    Checkpoint checkpoint = {0};
    Error error = {0};
    int64_t rows = 0;
    double probe_step = -1;
    open_sample(&checkpoint, &error);
    double *values = checkpoint_read_table(&checkpoint, SUM_SNAPSHOTS, 1, &rows);
    cr_assert(values && rows == 2);
    for (int i = 0; i < 2 * SNAPSHOT_COLUMNS; i++) {
        cr_expect_eq(values[i], snapshots[i / SNAPSHOT_COLUMNS][i % SNAPSHOT_COLUMNS]);
    }
    free(values);
    checkpoint_read_row(&checkpoint, SUM_PROBE_STEP, &probe_step);
    cr_expect_eq(probe_step, -1);
    cr_expect(hdf5_close(&checkpoint.file));
}

static void expect_refusal(int64_t least_rows, uint64_t sum_change, const char *fault) {
    Checkpoint checkpoint = {0};
    Error error = {0};
    int64_t rows;
    open_sample(&checkpoint, &error);
    checkpoint.sums[SUM_SNAPSHOTS] += sum_change;
    cr_expect_null(checkpoint_read_table(&checkpoint, SUM_SNAPSHOTS, least_rows, &rows));
    cr_expect_not(hdf5_close(&checkpoint.file));
    cr_expect(error.status == STATUS_BAD_INPUT && strstr(error.message, fault), "%s",
              error.message);
}

Test(checkpoint_datasets, a_wrong_checksum_is_refused) {
    expect_refusal(1, 1, "/snapshots fails its checksum");
}

Test(checkpoint_datasets, too_few_rows_are_refused) {
    expect_refusal(3, 0, "/snapshots has the wrong shape");
}
