// The attributes are those of HDF5's specification of dimension scales. Its H5DSattach_scale reads
// and rewrites both lists at every call, which would be a third of the work of a small snapshot.
#include "io/hdf5_scales.h"

#include <hdf5_hl.h>

static hobj_ref_t reference_to(Hdf5File *file, hid_t dataset) {
    hobj_ref_t reference = 0;
    hdf5_check(file, file->ok ? H5Rcreate(&reference, dataset, ".", H5R_OBJECT, -1) : 0);
    return reference;
}

void scales_add(Hdf5File *file, Scales *scales, hid_t dataset, const char *name) {
    hdf5_check(file, file->ok ? H5DSset_scale(dataset, name) : 0);
    scales->items[scales->count].id = dataset;
    scales->items[scales->count++].reference = reference_to(file, dataset);
}

void scales_attach(Hdf5File *file, Scales *scales, hid_t dataset, int rank) {
    const hobj_ref_t reference = reference_to(file, dataset);
    hvl_t lists[3];
    if (!file->ok) {
        return;
    }
    for (int i = 0; i < rank; i++) {
        lists[i] = (hvl_t){1, &scales->items[i].reference};
        scales->items[i].uses[scales->items[i].use_count++] = (ScaleUse){reference, i};
    }
    hdf5_put_list(file, dataset, DIMENSION_LIST, H5Tvlen_create(H5T_STD_REF_OBJ), rank, lists);
}

void scales_finish(Hdf5File *file, const Scales *scales) {
    for (int i = 0; file->ok && i < scales->count && scales->items[i].use_count > 0; i++) {
        const hid_t type = H5Tcreate(H5T_COMPOUND, sizeof(ScaleUse));
        hdf5_check(file, H5Tinsert(type, "dataset", offsetof(ScaleUse, dataset), H5T_STD_REF_OBJ));
        hdf5_check(file,
                   H5Tinsert(type, "dimension", offsetof(ScaleUse, dimension), H5T_NATIVE_INT));
        hdf5_put_list(file, scales->items[i].id, REFERENCE_LIST, type, scales->items[i].use_count,
                      scales->items[i].uses);
    }
}
