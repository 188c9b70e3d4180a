// HDF5 files with every call checked. After the first failure further calls do nothing, so callers
// need only look at the result of hdf5_close. Every function is collective. Only one thread
// at a time may use any of them. On several ranks, a write that fails although its space was
// reserved ends the job.
#pragma once

#include <hdf5.h>

#include "core/mesh/grid.h"
#include "io/atomic_file.h"

// Of snapshots, meshes and checkpoints.
enum { FORMAT_VERSION = 1 };

enum { MAX_OPEN_OBJECTS = 64 };
enum { GZIP_LEVEL = 1 }; // higher levels take several times as long to gain a few per cent

typedef struct {
    hid_t id, transfer;
    bool ok, writing;
    bool is_abandoned; // a write failed, and the file is left open
    int64_t reserved;  // bytes on the disk
    Error *error;
    AtomicFile name;
    hid_t datasets[MAX_OPEN_OBJECTS]; // closed with the file
    int dataset_count;
} Hdf5File;

// Starts a file under its temporary name, with its format version and the program's.
void hdf5_create(Hdf5File *file, const char *folder, const char *name, Error *error);
// A failure to read is the input's fault.
void hdf5_open(Hdf5File *file, const char *path, Error *error);
// A written file is removed if anything failed. Otherwise its `name` is ready to be published.
bool hdf5_close(Hdf5File *file);

// Notes the outcome of an HDF5 call, and returns whether all is still well.
bool hdf5_check(Hdf5File *file, int64_t status);
// The same for the caller's own work, which has filled in the error if it failed.
bool hdf5_require(Hdf5File *file, bool ok);

// Attributes of the root.
void hdf5_put_integer(Hdf5File *file, const char *name, int64_t value);
void hdf5_put_number(Hdf5File *file, const char *name, double value);
void hdf5_put_text(Hdf5File *file, const char *name, const char *text);
void hdf5_get_integer(Hdf5File *file, const char *name, int64_t *value);
// An attribute of any object. It releases the type.
void hdf5_put_list(Hdf5File *file, hid_t object, const char *name, hid_t type, hsize_t count,
                   const void *values);
// False, and no failure of the file, unless there is such an attribute with one value.
bool hdf5_try_attribute(hid_t file, const char *name, hid_t type, void *value);

// A dataset's shape, or a part of one.
typedef struct {
    int rank;
    hsize_t start[3], count[3];
} Extent;

void hdf5_create_group(Hdf5File *file, const char *name);
// The shape may be empty. `chunk` asks for compression, in chunks of that shape.
hid_t hdf5_create_dataset(Hdf5File *file, const char *name, hid_t type, Extent shape,
                          const Extent *chunk);
bool hdf5_has(Hdf5File *file, const char *name);
hid_t hdf5_open_dataset(Hdf5File *file, const char *name, Extent *shape);
void hdf5_write(Hdf5File *file, hid_t dataset, hid_t type, Extent part, const void *values);
void hdf5_read(Hdf5File *file, hid_t dataset, hid_t type, Extent part, void *values);
// Creates and fills a dataset whose values every rank has.
hid_t hdf5_put_dataset(Hdf5File *file, const char *name, hid_t type, Extent shape,
                       const void *values);
// Call once, before ranks_start.
bool hdf5_start(Error *error);
