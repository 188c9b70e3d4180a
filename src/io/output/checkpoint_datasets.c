#include "io/output/checkpoint_datasets.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

#include "io/blocks.h"
#include "io/output/folder.h"

static uint64_t checksum(uint64_t seed, const void *bytes, size_t size) {
    return size ? libdeflate_crc32((uint32_t)seed, bytes, size) : 0;
}

// Of the values as they are stored: in double precision and true units.
static uint64_t row_checksum(const Field *field, int64_t row, int k) {
    enum { PART = 1024 };
    double values[PART];
    uint64_t sum = row * field->components + k;
    for (int64_t first = 0; first < field->columns; first += PART) {
        const Range columns = {first, index_min(first + PART, field->columns)};
        field_read_row(field, row, k, columns, values);
        sum = checksum(sum, values, range_length(columns) * sizeof(double));
    }
    return sum;
}

// Each row's CRC is seeded with its place and the CRCs are added, so any ranks give the same sum.
static uint64_t field_checksum(const Field *field) {
    uint64_t sum = 0;
#pragma omp parallel for reduction(+ : sum) if (is_worth_sharing(field_box(field)))
    for (int64_t row = field->rows.first; row < field->rows.end; row++) {
        for (int k = 0; k < field->components; k++) {
            sum += row_checksum(field, row, k);
        }
    }
    ranks_sum_integers(&sum, 1);
    return sum;
}

static Phrase dataset_name(FieldInfo info, int k) {
    static const char *const components[] = {"density", "momentum_x", "momentum_y", "energy"};
    return info.flags & IS_CONSERVED
               ? phrase("%s%s", info.prefix, info.components == 1 ? "u" : components[k])
               : phrase("%s%d", info.prefix, k);
}

static bool refuse_damaged(Checkpoint *checkpoint, bool intact, const char *name,
                           const char *fault) {
    Hdf5File *file = &checkpoint->file;
    return file->ok && hdf5_require(file, intact || REFUSE(file->error, "%s is corrupted: /%s %s",
                                                           file->name.path, name, fault));
}

// /checksums ends with the last dataset that the checkpoint has.
static void note_checksum(Checkpoint *checkpoint, int sum, uint64_t value) {
    checkpoint->sums[sum] = value;
    checkpoint->sum_count = (int)index_max(checkpoint->sum_count, sum + 1);
}

static hid_t open_with_shape(Checkpoint *checkpoint, const char *name, Extent expected) {
    Extent shape;
    const hid_t dataset = hdf5_open_dataset(&checkpoint->file, name, &shape);
    refuse_damaged(checkpoint, same_shape(shape, expected), name, "has the wrong shape");
    return dataset;
}

static void transfer_block(Checkpoint *checkpoint, hid_t dataset, const Field *field, int k,
                           Box block, double *buffer) {
    Hdf5File *file = &checkpoint->file;
    const Extent part = block_extent(block, checkpoint->problem->grid.dimensions, 0);
    if (!file->writing) {
        hdf5_read(file, dataset, H5T_NATIVE_DOUBLE, part, buffer);
    }
    for (int64_t row = block.rows.first; row < block.rows.end; row++) {
        double *in_buffer = buffer + box_index(block, block.columns.first, row);
        if (file->writing) {
            field_read_row(field, row, k, block.columns, in_buffer);
        } else {
            memcpy(field_row(field, row, k) + block.columns.first, in_buffer,
                   range_length(block.columns) * sizeof(double));
        }
    }
    if (file->writing) {
        hdf5_write(file, dataset, H5T_NATIVE_DOUBLE, part, buffer);
    }
}

void checkpoint_transfer_field(Checkpoint *checkpoint, const Field *field, FieldInfo info) {
    Hdf5File *file = &checkpoint->file;
    const int sum = info.checksum;
    if (!field->memory || !sum || !file->ok) {
        return;
    }
    const Extent shape = grid_extent(&checkpoint->problem->grid, 0);
    const Blocks blocks = blocks_of(field->rows, field->columns);
    double *buffer = allocate(blocks_most_cells(&blocks), sizeof *buffer, file->error);
    for (int k = 0; hdf5_require(file, buffer != NULL) && buffer && k < field->components; k++) {
        const Phrase name = dataset_name(info, k);
        const hid_t dataset =
            file->writing ? hdf5_create_dataset(file, name.text, H5T_NATIVE_DOUBLE, shape, NULL)
                          : open_with_shape(checkpoint, name.text, shape);
        for (int64_t index = 0; file->ok && index < blocks.count; index++) {
            transfer_block(checkpoint, dataset, field, k, block_at(&blocks, index), buffer);
        }
    }
    free(buffer);
    if (file->writing) {
        note_checksum(checkpoint, sum, field_checksum(field));
    } else {
        refuse_damaged(checkpoint, checkpoint->sums[sum] == field_checksum(field),
                       dataset_name(info, 0).text, "or a field beside it fails its checksum");
    }
}

bool checkpoint_has_field(Checkpoint *checkpoint, FieldInfo info) {
    return hdf5_has(&checkpoint->file, dataset_name(info, 0).text);
}

// The small datasets, each a table of rows.
typedef struct {
    const char *name;
    int columns; // of doubles; zero for text, whose rows are bytes
} Table;

static const Table tables[] = {[SUM_INPUT] = {"input", 0},
                               [SUM_CLOCK] = {"clock", CLOCK_VALUES},
                               [SUM_LATEST] = {"latest", HISTORY_COLUMNS},
                               [SUM_HISTORY] = {"history", HISTORY_COLUMNS},
                               [SUM_SNAPSHOTS] = {"snapshots", SNAPSHOT_COLUMNS},
                               [SUM_MONITOR] = {"watch", sizeof(MonitorState) / sizeof(double)},
                               [SUM_WARNINGS] = {"warnings", 0},
                               [SUM_UNITS] = {"units", sizeof(Units) / sizeof(double)},
                               [SUM_MORE_LATEST] = {"more_latest", MORE_COLUMNS},
                               [SUM_MORE_HISTORY] = {"more_history", MORE_COLUMNS},
                               [SUM_PROBE_STEP] = {"probe_step", 1},
                               [SUM_WARNING_IDS] = {"warning_ids", 0},
                               [SUM_PARTED_GAS] = {"parted_gas", 1}};

static Extent table_shape(Table table, int64_t rows) {
    return (Extent){table.columns ? 2 : 1, {0}, {rows, table.columns}};
}

static size_t table_row_bytes(Table table) {
    return table.columns ? table.columns * sizeof(double) : 1;
}

static hid_t table_type(Table table) {
    return table.columns ? H5T_NATIVE_DOUBLE : H5T_NATIVE_UINT8;
}

void checkpoint_write_table(Checkpoint *checkpoint, int sum, const void *values, int64_t rows) {
    const Table table = tables[sum];
    hdf5_put_dataset(&checkpoint->file, table.name, table_type(table), table_shape(table, rows),
                     values);
    note_checksum(checkpoint, sum, checksum(0, values, rows * table_row_bytes(table)));
}

void *checkpoint_read_table(Checkpoint *checkpoint, int sum, int64_t least_rows, int64_t *rows) {
    const Table table = tables[sum];
    Hdf5File *file = &checkpoint->file;
    Extent shape;
    if (sum >= checkpoint->sum_count) {
        return NULL;
    }
    const hid_t dataset = hdf5_open_dataset(file, table.name, &shape);
    *rows = (int64_t)shape.count[0];
    if (!refuse_damaged(checkpoint,
                        *rows >= least_rows && same_shape(shape, table_shape(table, *rows)),
                        table.name, "has the wrong shape")) {
        return NULL;
    }
    void *values = allocate(*rows, table_row_bytes(table), file->error);
    if (hdf5_require(file, values != NULL)) {
        hdf5_read(file, dataset, table_type(table), shape, values);
        refuse_damaged(checkpoint,
                       checkpoint->sums[sum] == checksum(0, values, *rows * table_row_bytes(table)),
                       table.name, "fails its checksum");
    }
    if (!file->ok) {
        free(values);
        return NULL;
    }
    return values;
}

void checkpoint_write_checksums(Checkpoint *checkpoint) {
    hdf5_put_dataset(&checkpoint->file, "checksums", H5T_NATIVE_UINT64,
                     (Extent){1, {0}, {checkpoint->sum_count}}, checkpoint->sums);
}

void checkpoint_open(Checkpoint *checkpoint, const char *folder, Error *error) {
    Hdf5File *file = &checkpoint->file;
    int64_t version = FORMAT_VERSION;
    hdf5_open(file, path_in(folder, checkpoint_name).text, error);
    hdf5_get_integer(file, "format_version", &version);
    hdf5_require(file, version == FORMAT_VERSION ||
                           REFUSE(error,
                                  "%s has format version %lld, and this machstem reads version %d; "
                                  "it needs a newer one",
                                  file->name.path, (long long)version, FORMAT_VERSION));
    Extent shape;
    const hid_t sums = hdf5_open_dataset(file, "checksums", &shape);
    if (refuse_damaged(checkpoint,
                       shape.rank == 1 && shape.count[0] >= FIRST_SUMS &&
                           shape.count[0] <= MOST_SUMS,
                       "checksums", "has the wrong shape")) {
        checkpoint->sum_count = (int)shape.count[0];
        hdf5_read(file, sums, H5T_NATIVE_UINT64, shape, checkpoint->sums);
    }
}

void checkpoint_read_row(Checkpoint *checkpoint, int sum, void *row) {
    int64_t rows;
    void *values = checkpoint_read_table(checkpoint, sum, 1, &rows);
    if (values) {
        memcpy(row, values, table_row_bytes(tables[sum]));
    }
    free(values);
}
