#include "io/hdf5_file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/mesh/ranks.h"
#include "io/hdf5_ranks.h"
#include "io/printing.h"

// More than HDF5 needs for the header of a file, of an object with its first index, and of a chunk.
enum { FILE_OVERHEAD = 16384, OBJECT_OVERHEAD = 8192, CHUNK_OVERHEAD = 256 };

bool hdf5_require(Hdf5File *file, bool ok) {
    file->ok = file->ok && ranks_agree(ok, file->error);
    return file->ok;
}

// HDF5 does not recover from a failed write: closing the file or a dataset may crash.
static bool has_written(Hdf5File *file, int64_t status) {
    if (status < 0) {
        if (file->ok) {
            fail_to_write(file->name.path, errno, file->error);
        }
        hdf5_abort_shared_job(&file->name, file->error);
        atomic_file_abandon(&file->name);
        file->is_abandoned = true;
    }
    errno = 0;
    return status >= 0;
}

bool hdf5_check(Hdf5File *file, int64_t status) {
    if (file->ok && file->writing) {
        has_written(file, status);
    } else if (file->ok && status < 0) {
        error_set(file->error, STATUS_BAD_INPUT,
                  "cannot read %s: it is truncated or corrupted, or not an HDF5 file",
                  file->name.path);
    }
    return hdf5_require(file, status >= 0);
}

// Ranks can agree on a full disk only before they enter HDF5. It cuts the file to size at the end.
static void reserve(Hdf5File *file, int64_t bytes) {
    if (file->ok && hdf5_goes_through_mpi()) {
        hdf5_require(file, atomic_file_reserve(&file->name, file->reserved, bytes, file->error));
        file->reserved += bytes;
    }
    errno = 0;
}

static void release(Hdf5File *file, hid_t id) {
    hdf5_check(file, id < 0 ? 0 : H5Idec_ref(id));
}

// HDF5's own clean-up crashes on a file that failed to close. It would run at exit and, if the
// library were started after MPI, when that ends.
bool hdf5_start(Error *error) {
    (void)H5dont_atexit(); // it fails only if it has been called before
    return H5open() >= 0 || FAIL(error, "cannot start the HDF5 library");
}

// No file is written under a name that a reader knows, so HDF5's own locks would only get in the
// way of viewers and of file systems that have none. The 1.8 format has checksums on its metadata.
static hid_t start_access(Hdf5File *file) {
    hdf5_check(file, H5Eset_auto2(H5E_DEFAULT, NULL, NULL));
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    file->transfer = H5Pcreate(H5P_DATASET_XFER);
    hdf5_check(file, H5Pset_file_locking(access, false, true));
    if (file->writing) {
        hdf5_check(file, H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
        // HDF5 would set blocks aside for small items, and leave their ends unused.
        hdf5_check(file, H5Pset_meta_block_size(access, 0));
        hdf5_check(file, H5Pset_small_data_block_size(access, 0));
        hdf5_check(file, hdf5_share_file(access));
        hdf5_check(file, hdf5_share_transfer(file->transfer));
    }
    return access;
}

// Without time stamps, the same run gives the same bytes.
static hid_t timeless_properties(Hdf5File *file, hid_t kind) {
    const hid_t properties = H5Pcreate(kind);
    hdf5_check(file, H5Pset_obj_track_times(properties, false));
    return properties;
}

void hdf5_create(Hdf5File *file, const char *folder, const char *name, Error *error) {
    *file = (Hdf5File){.id = H5I_INVALID_HID, .ok = true, .writing = true, .error = error};
    // HDF5 2.2 aborts if it cannot write a new file's first bytes.
    hdf5_require(file, atomic_file_name(&file->name, folder, name, error) &&
                           atomic_file_try(&file->name, error));
    errno = 0;
    hdf5_guard_writes(&file->name);
    const hid_t access = start_access(file);
    const hid_t creation = timeless_properties(file, H5P_FILE_CREATE);
    // Beyond eight links or attributes, HDF5 would give each kind an index of some kilobytes.
    hdf5_check(file, H5Pset_link_phase_change(creation, MAX_OPEN_OBJECTS, MAX_OPEN_OBJECTS));
    hdf5_check(file, H5Pset_attr_phase_change(creation, MAX_OPEN_OBJECTS, MAX_OPEN_OBJECTS));
    if (file->ok) {
        file->id = H5Fcreate(file->name.temporary, H5F_ACC_TRUNC, creation, access);
        hdf5_check(file, file->id);
    }
    reserve(file, FILE_OVERHEAD);
    release(file, creation);
    release(file, access);
    hdf5_put_integer(file, "format_version", FORMAT_VERSION);
    hdf5_put_text(file, "program_version", MACHSTEM_VERSION);
}

void hdf5_open(Hdf5File *file, const char *path, Error *error) {
    *file = (Hdf5File){.id = H5I_INVALID_HID, .ok = true, .error = error};
    snprintf(file->name.path, sizeof file->name.path, "%s", path);
    hdf5_require(file, access(path, R_OK) == 0 ||
                           REFUSE(error, "cannot read %s: %s", path, strerror(errno)));
    struct stat status;
    hdf5_require(file,
                 !file->ok || stat(path, &status) != 0 || !S_ISDIR(status.st_mode) ||
                     REFUSE(error, "cannot read %s: it is a folder; name a file in it", path));
    const hid_t properties = start_access(file);
    if (file->ok) {
        file->id = H5Fopen(path, H5F_ACC_RDONLY, properties);
        hdf5_check(file, file->id);
    }
    release(file, properties);
}

// After a flush, closing has next to nothing left to write.
static void close_written(Hdf5File *file) {
    errno = 0;
    bool ok = !file->is_abandoned && has_written(file, H5Fflush(file->id, H5F_SCOPE_LOCAL));
    while (ok && file->dataset_count > 0) {
        ok = has_written(file, H5Dclose(file->datasets[--file->dataset_count]));
    }
    hdf5_require(file, ok && has_written(file, H5Fclose(file->id)));
}

static void close_read(Hdf5File *file) {
    while (file->dataset_count > 0) {
        hdf5_check(file, H5Dclose(file->datasets[--file->dataset_count]));
    }
    hdf5_check(file, H5Fclose(file->id));
}

bool hdf5_close(Hdf5File *file) {
    release(file, file->transfer);
    if (file->id >= 0) {
        (file->writing ? close_written : close_read)(file);
    }
    hdf5_guard_writes(NULL);
    if (file->writing && !file->ok) {
        atomic_file_discard(&file->name);
    }
    if (!file->ok) {
        (void)H5Eclear2(H5E_DEFAULT); // a thread that ends would leak its last error
    }
    return file->ok;
}

// It releases the space.
static void put_values(Hdf5File *file, hid_t object, const char *name, hid_t type, hid_t space,
                       const void *values) {
    if (file->ok) {
        const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
        if (hdf5_check(file, attribute)) {
            hdf5_check(file, H5Awrite(attribute, type, values));
        }
        release(file, attribute);
    }
    release(file, space);
}

static void put_attribute(Hdf5File *file, const char *name, hid_t type, const void *value) {
    put_values(file, file->id, name, type, H5Screate(H5S_SCALAR), value);
}

void hdf5_put_list(Hdf5File *file, hid_t object, const char *name, hid_t type, hsize_t count,
                   const void *values) {
    put_values(file, object, name, type, H5Screate_simple(1, &count, NULL), values);
    release(file, type);
}

void hdf5_put_integer(Hdf5File *file, const char *name, int64_t value) {
    put_attribute(file, name, H5T_NATIVE_INT64, &value);
}

void hdf5_put_number(Hdf5File *file, const char *name, double value) {
    put_attribute(file, name, H5T_NATIVE_DOUBLE, &value);
}

void hdf5_put_text(Hdf5File *file, const char *name, const char *text) {
    reserve(file, (int64_t)strlen(text) + OBJECT_OVERHEAD);
    const hid_t type = H5Tcopy(H5T_C_S1);
    hdf5_check(file, H5Tset_size(type, H5T_VARIABLE));
    hdf5_check(file, H5Tset_cset(type, H5T_CSET_UTF8));
    put_attribute(file, name, type, &text);
    release(file, type);
}

// Nothing was written, so a failure to close loses nothing.
bool hdf5_try_attribute(hid_t file, const char *name, hid_t type, void *value) {
    const hid_t attribute = H5Aopen(file, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    const bool ok =
        H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
    (void)H5Sclose(space);
    (void)H5Aclose(attribute);
    return ok;
}

void hdf5_get_integer(Hdf5File *file, const char *name, int64_t *value) {
    const htri_t exists = file->ok ? H5Aexists(file->id, name) : 0;
    if (hdf5_check(file, exists) &&
        hdf5_require(
            file, exists || REFUSE(file->error, "%s has no attribute %s", file->name.path, name))) {
        hdf5_check(file, hdf5_try_attribute(file->id, name, H5T_NATIVE_INT64, value) ? 0 : -1);
    }
}

static hid_t keep_dataset(Hdf5File *file, hid_t dataset) {
    const bool has_room = file->dataset_count < MAX_OPEN_OBJECTS;
    if (dataset >= 0 && has_room) {
        file->datasets[file->dataset_count++] = dataset;
    }
    if (hdf5_check(file, dataset) && !has_room) {
        hdf5_require(file, FAIL(file->error, "%s has more than the limit of %d datasets",
                                file->name.path, MAX_OPEN_OBJECTS));
        release(file, dataset);
    }
    return file->ok ? dataset : H5I_INVALID_HID;
}

// A group that HDF5 made on its own, along a dataset's path, would have time stamps.
void hdf5_create_group(Hdf5File *file, const char *name) {
    reserve(file, OBJECT_OVERHEAD);
    const hid_t creation = timeless_properties(file, H5P_GROUP_CREATE);
    if (file->ok) {
        const hid_t group = H5Gcreate2(file->id, name, H5P_DEFAULT, creation, H5P_DEFAULT);
        hdf5_check(file, group);
        release(file, group);
    }
    release(file, creation);
}

static hid_t space_of(Extent extent) {
    return extent.rank == 0 ? H5Screate(H5S_SCALAR)
                            : H5Screate_simple(extent.rank, extent.count, NULL);
}

// A chunk may not shrink at all, and one that two writes share is stored twice.
static int64_t most_bytes(hid_t type, Extent shape, const Extent *chunk) {
    int64_t pieces = 1, piece_bytes = (int64_t)H5Tget_size(type);
    for (int i = 0; i < shape.rank; i++) {
        const int64_t length = index_max(1, (int64_t)(chunk ? chunk : &shape)->count[i]);
        pieces *= divide_up((int64_t)shape.count[i], length);
        piece_bytes *= length;
    }
    return OBJECT_OVERHEAD + (chunk ? pieces * (piece_bytes + piece_bytes / 4 + CHUNK_OVERHEAD)
                                    : pieces * piece_bytes);
}

hid_t hdf5_create_dataset(Hdf5File *file, const char *name, hid_t type, Extent shape,
                          const Extent *chunk) {
    reserve(file, most_bytes(type, shape, chunk));
    const hid_t creation = timeless_properties(file, H5P_DATASET_CREATE), space = space_of(shape);
    hdf5_check(file, H5Pset_dset_no_attrs_hint(creation, true)); // a header without spare room
    if (chunk && H5Sget_simple_extent_npoints(space) > 0) {
        hdf5_check(file, H5Pset_chunk(creation, chunk->rank, chunk->count));
        hdf5_check(file, H5Pset_shuffle(creation));
        hdf5_check(file, H5Pset_deflate(creation, GZIP_LEVEL));
    }
    const hid_t dataset = file->ok
                              ? keep_dataset(file, H5Dcreate2(file->id, name, type, space,
                                                              H5P_DEFAULT, creation, H5P_DEFAULT))
                              : H5I_INVALID_HID;
    release(file, space);
    release(file, creation);
    return dataset;
}

bool hdf5_has(Hdf5File *file, const char *name) {
    const htri_t exists = file->ok ? H5Lexists(file->id, name, H5P_DEFAULT) : 0;
    return hdf5_check(file, exists) && exists;
}

hid_t hdf5_open_dataset(Hdf5File *file, const char *name, Extent *shape) {
    *shape = (Extent){0};
    const bool exists = hdf5_has(file, name);
    if (!file->ok ||
        !hdf5_require(file, exists || REFUSE(file->error, "%s is missing the dataset /%s",
                                             file->name.path, name))) {
        return H5I_INVALID_HID;
    }
    const hid_t dataset = keep_dataset(file, H5Dopen2(file->id, name, H5P_DEFAULT));
    const hid_t space = H5Dget_space(dataset);
    shape->rank = H5Sget_simple_extent_ndims(space);
    if (hdf5_check(file, shape->rank) &&
        hdf5_require(file,
                     shape->rank <= 3 || REFUSE(file->error, "%s: /%s has a shape of %d dimensions",
                                                file->name.path, name, shape->rank))) {
        hdf5_check(file, H5Sget_simple_extent_dims(space, shape->count, NULL));
    }
    release(file, space);
    return dataset;
}

// HDF5 stores a chunk raw where a filter gains nothing, so only a failed read shows that one is
// needed.
static bool lacks_filter(Hdf5File *file, hid_t dataset) {
    const hid_t creation = H5Dget_create_plist(dataset);
    bool lacks = false;
    for (int i = 0; !lacks && i < H5Pget_nfilters(creation); i++) {
        char filter[64] = "", name[NAME_MAX] = "";
        const H5Z_filter_t number =
            H5Pget_filter2(creation, i, NULL, NULL, NULL, sizeof filter, filter, NULL);
        lacks = number >= 0 && H5Zfilter_avail(number) <= 0;
        if (lacks) {
            (void)H5Iget_name(dataset, name, sizeof name);
            error_set(file->error, STATUS_BAD_INPUT,
                      "cannot read %s: %s needs the filter %s (number %d), which this HDF5 library "
                      "lacks; store it with gzip, or set HDF5_PLUGIN_PATH to a plugin's folder",
                      file->name.path, name,
                      filter[0] && text_is_printable(filter) ? filter : "without a name", number);
        }
    }
    (void)H5Pclose(creation);
    return lacks;
}

static void check_read(Hdf5File *file, hid_t dataset, herr_t status) {
    if (status < 0 && lacks_filter(file, dataset)) {
        hdf5_require(file, false);
    } else {
        hdf5_check(file, status);
    }
}

static void transfer(Hdf5File *file, hid_t dataset, hid_t type, Extent part, const void *from,
                     void *to) {
    if (!file->ok) {
        return;
    }
    const hid_t memory = space_of(part), stored = H5Dget_space(dataset);
    if (part.rank > 0) {
        hdf5_check(file,
                   H5Sselect_hyperslab(stored, H5S_SELECT_SET, part.start, NULL, part.count, NULL));
    }
    // An empty dataset has no place in the file, and parallel HDF5 refuses to write to it.
    const bool is_wanted = file->ok && H5Sget_simple_extent_npoints(stored) != 0;
    if (is_wanted && to) {
        check_read(file, dataset, H5Dread(dataset, type, memory, stored, file->transfer, to));
    } else if (is_wanted) {
        hdf5_check(file, H5Dwrite(dataset, type, memory, stored, file->transfer, from));
    }
    release(file, stored);
    release(file, memory);
}

void hdf5_write(Hdf5File *file, hid_t dataset, hid_t type, Extent part, const void *values) {
    transfer(file, dataset, type, part, values, NULL);
}

void hdf5_read(Hdf5File *file, hid_t dataset, hid_t type, Extent part, void *values) {
    transfer(file, dataset, type, part, NULL, values);
}

hid_t hdf5_put_dataset(Hdf5File *file, const char *name, hid_t type, Extent shape,
                       const void *values) {
    const hid_t dataset = hdf5_create_dataset(file, name, type, shape, NULL);
    shape.count[0] = ranks_is_first() ? shape.count[0] : 0;
    hdf5_write(file, dataset, type, shape, values);
    return dataset;
}
