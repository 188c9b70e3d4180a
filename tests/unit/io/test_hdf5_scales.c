// HDF5's own library must recognise the scales.
#include <criterion/criterion.h>
#include <hdf5_hl.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/hdf5_scales.h"
#include "io/output/folder.h"

static hid_t dataset_of(Hdf5File *file, const char *name, Extent shape) {
    return hdf5_create_dataset(file, name, H5T_NATIVE_DOUBLE, shape, NULL);
}

Test(hdf5_scales, both_ends_of_each_attachment_are_there) {
    const char *parent = getenv("TMPDIR");
    Path folder = path_in(parent ? parent : "/tmp", "machstem-XXXXXX");
    Hdf5File file;
    Error error;
    Scales scales = {0};
    cr_assert(mkdtemp(folder.text) && hdf5_start(&error));
    hdf5_create(&file, folder.text, "scales.h5", &error);
    const hid_t y = dataset_of(&file, "y", (Extent){1, {0}, {2}}),
                x = dataset_of(&file, "x", (Extent){1, {0}, {3}}),
                plane = dataset_of(&file, "plane", (Extent){2, {0}, {2, 3}}),
                column = dataset_of(&file, "column", (Extent){1, {0}, {2}});
    scales_add(&file, &scales, y, "y");
    scales_add(&file, &scales, x, "x");
    scales_attach(&file, &scales, plane, 2);
    scales_attach(&file, &scales, column, 1);
    scales_finish(&file, &scales);
    cr_assert(H5DSis_attached(plane, y, 0) > 0 && H5DSis_attached(plane, x, 1) > 0);
    cr_assert(H5DSis_attached(column, y, 0) > 0 && H5DSis_attached(column, x, 0) == 0);
    cr_assert(hdf5_close(&file));
    atomic_file_discard(&file.name);
    cr_assert_eq(rmdir(folder.text), 0);
}
