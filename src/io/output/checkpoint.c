#include "io/output/checkpoint.h"

#include <libdeflate.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "io/blocks.h"
#include "io/output/folder.h"

// The tables' entries in /checksums, which never change. fields.def gives those of the fields.
enum {
    SUM_INPUT,
    SUM_CLOCK,
    SUM_LATEST,
    SUM_HISTORY,
    SUM_SNAPSHOTS,
    FIRST_SUMS = 8, // those from here on may be missing, with their datasets
    SUM_MONITOR = FIRST_SUMS,
    SUM_WARNINGS,
    SUM_UNITS,
    SUM_MORE_LATEST,
    SUM_MORE_HISTORY,
    SUM_PROBE_STEP = 14,
    SUM_WARNING_IDS,
    SUM_PARTED_GAS,
    MOST_SUMS = 64
};

enum {
    CLOCK_VALUES = 6,
    HISTORY_COLUMNS = offsetof(Diagnostics, force) / sizeof(double),
    MORE_COLUMNS = sizeof(Diagnostics) / sizeof(double) - HISTORY_COLUMNS,
    SNAPSHOT_COLUMNS = sizeof(SnapshotEntry) / sizeof(double)
};

// Format version 1 stores these structs as rows of doubles.
_Static_assert(HISTORY_COLUMNS == 10 && MORE_COLUMNS == 10 && SNAPSHOT_COLUMNS == 2 &&
                   sizeof(MonitorState) == 7 * sizeof(double) &&
                   sizeof(Units) == 2 * sizeof(double),
               "a change needs a new format version");

typedef struct {
    Hdf5File file;
    const Problem *problem;
    uint64_t sums[MOST_SUMS];
    int sum_count;
} Checkpoint;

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

// Writes or reads a field, as the file was opened, and notes or checks its checksum.
static void checkpoint_transfer_field(Checkpoint *checkpoint, const Field *field, FieldInfo info) {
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

static bool checkpoint_has_field(Checkpoint *checkpoint, FieldInfo info) {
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

static void checkpoint_write_table(Checkpoint *checkpoint, int sum, const void *values,
                                   int64_t rows) {
    const Table table = tables[sum];
    hdf5_put_dataset(&checkpoint->file, table.name, table_type(table), table_shape(table, rows),
                     values);
    note_checksum(checkpoint, sum, checksum(0, values, rows * table_row_bytes(table)));
}

// The caller frees the result, which is NULL after any failure, or if the checkpoint is from
// before there was such a table.
static void *checkpoint_read_table(Checkpoint *checkpoint, int sum, int64_t least_rows,
                                   int64_t *rows) {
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

static void checkpoint_write_checksums(Checkpoint *checkpoint) {
    hdf5_put_dataset(&checkpoint->file, "checksums", H5T_NATIVE_UINT64,
                     (Extent){1, {0}, {checkpoint->sum_count}}, checkpoint->sums);
}

// Rows of the history are kept as two tables: their first columns, and the rest.
static void write_rows(Checkpoint *checkpoint, int sum, int more_sum, const Diagnostics *rows,
                       int64_t count) {
    double *part = allocate(count, sizeof *rows, checkpoint->file.error);
    for (int more = 0; hdf5_require(&checkpoint->file, part != NULL) && part && more < 2; more++) {
        const int columns = more ? MORE_COLUMNS : HISTORY_COLUMNS;
        for (int64_t row = 0; row < count; row++) {
            memcpy(part + row * columns, (const double *)&rows[row] + (more ? HISTORY_COLUMNS : 0),
                   columns * sizeof(double));
        }
        checkpoint_write_table(checkpoint, more ? more_sum : sum, part, count);
    }
    free(part);
}

// Version 1.0 has no second table, so its forces are not known. The caller frees the result.
static Diagnostics *read_history(Checkpoint *checkpoint, int64_t *count) {
    int64_t more_count;
    *count = 0;
    double *first = checkpoint_read_table(checkpoint, SUM_HISTORY, 1, count);
    double *more = checkpoint_read_table(checkpoint, SUM_MORE_HISTORY, *count, &more_count);
    Diagnostics *rows =
        checkpoint->file.ok ? allocate(*count, sizeof *rows, checkpoint->file.error) : NULL;
    hdf5_require(&checkpoint->file, rows != NULL);
    for (int64_t row = 0; rows && first && row < *count; row++) {
        double *values = (double *)&rows[row];
        rows[row].force[AXIS_X] = rows[row].force[AXIS_Y] = NAN;
        memcpy(values, first + row * HISTORY_COLUMNS, HISTORY_COLUMNS * sizeof(double));
        if (more) {
            memcpy(values + HISTORY_COLUMNS, more + row * MORE_COLUMNS,
                   MORE_COLUMNS * sizeof(double));
        }
    }
    free(first);
    free(more);
    return rows;
}

// Their texts or their identifiers, with a zero after each.
static void write_warnings(Checkpoint *checkpoint, int sum, const Warnings *warnings) {
    char *text = allocate(warnings->count, WARNING_SIZE, checkpoint->file.error), *end = text;
    hdf5_require(&checkpoint->file, text != NULL);
    for (int i = 0; text && i < warnings->count; i++) {
        const Warning *warning = &warnings->items[i];
        const WarningKind *kind = &warning_kinds[warning->id];
        if (kind->keys != ANY_RESUME) {
            end = stpcpy(end, sum == SUM_WARNINGS ? warning->text : kind->identifier) + 1;
        }
    }
    if (sum == SUM_WARNINGS || end > text) {
        checkpoint_write_table(checkpoint, sum, text, end - text);
    }
    free(text);
}

bool checkpoint_write(const RunState *state, AtomicFile *file, Error *error) {
    const Input *input = state->input;
    const Solution *solution = &state->solution;
    const Record *record = &state->record;
    const Clock *clock = &solution->clock;
    const double clock_values[CLOCK_VALUES] = {(double)clock->step,
                                               clock->time,
                                               clock->dt,
                                               (double)clock->fallback_faces,
                                               (double)clock->retried_steps,
                                               clock->largest_courant};
    Checkpoint checkpoint = {.problem = &input->problem};
    hdf5_create(&checkpoint.file, state->folder, checkpoint_name, error);
    hdf5_put_integer(&checkpoint.file, "step", clock->step);
    hdf5_put_number(&checkpoint.file, "time", clock->time);
    checkpoint_write_table(&checkpoint, SUM_INPUT, input->resolved,
                           (int64_t)strlen(input->resolved));
    checkpoint_write_table(&checkpoint, SUM_CLOCK, clock_values, 1);
    write_rows(&checkpoint, SUM_LATEST, SUM_MORE_LATEST, &state->latest, 1);
    write_rows(&checkpoint, SUM_HISTORY, SUM_MORE_HISTORY, record->history, record->history_count);
    checkpoint_write_table(&checkpoint, SUM_SNAPSHOTS, record->snapshots, record->snapshot_count);
    checkpoint_write_table(&checkpoint, SUM_MONITOR, &solution->monitor, 1);
    checkpoint_write_table(&checkpoint, SUM_PROBE_STEP, &(double){(double)record->probe_step}, 1);
    write_warnings(&checkpoint, SUM_WARNINGS, &state->warnings);
    write_warnings(&checkpoint, SUM_WARNING_IDS, &state->warnings);
    checkpoint_write_table(&checkpoint, SUM_UNITS, &solution->units, 1);
    if (input->problem.has_cut_cell_walls) {
        checkpoint_write_table(&checkpoint, SUM_PARTED_GAS, solution->cuts.gas.parted,
                               solution->cuts.gas.parted_values);
    }
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        if (id != FIELD_earlier || !solution->earlier_is_odd) {
            checkpoint_transfer_field(&checkpoint, &solution->fields[id],
                                      field_info(&input->problem, id));
        }
    }
    checkpoint_write_checksums(&checkpoint);
    *file = checkpoint.file.name;
    return hdf5_close(&checkpoint.file);
}

static void checkpoint_open(Checkpoint *checkpoint, const char *folder, Error *error) {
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

bool checkpoint_read_input(const char *folder, Input *input, Error *error) {
    Checkpoint checkpoint = {0};
    int64_t size = 0;
    checkpoint_open(&checkpoint, folder, error);
    char *text = checkpoint_read_table(&checkpoint, SUM_INPUT, 1, &size);
    const bool ok = hdf5_close(&checkpoint.file) &&
                    input_read_text(input, checkpoint.file.name.path, text, size, error);
    free(text);
    input->is_resumed = true;
    input->predates_band = checkpoint.sum_count <= SUM_PARTED_GAS;
    // An input that does not name its walls is from version 1.0, whose solids are whole cells.
    return ok && (!document_find(&input->document, "solid", "where") ||
                  input_add_default(input, "solid", "walls", "steps", error));
}

static WarningId warning_named(const char *identifier) {
    WarningId id = WARNING_KINDS - 1;
    while (id != WARNING_from_version_1_1 &&
           strcmp(warning_kinds[id].identifier, identifier) != 0) {
        id--;
    }
    return id;
}

// The migration from version 1.1, which stored no identifiers. A resume must know the three
// warnings that it can clear, so here are the words that they had in that version.
static WarningId migrated_warning(const char *text) {
    return strstr(text, ": times after the end, ")             ? WARNING_late_output_times
           : strstr(text, ": a steady flow ends the run even") ? WARNING_steady_with_tracers
           : strstr(text, " depends on time, and a steady state")
               ? WARNING_steady_with_timed_boundary
               : WARNING_from_version_1_1;
}

bool checkpoint_read_warnings(const char *folder, Warnings *warnings, Error *error) {
    Checkpoint checkpoint = {0};
    int64_t size = 0, ids_size = 0;
    checkpoint_open(&checkpoint, folder, error);
    char *texts = checkpoint_read_table(&checkpoint, SUM_WARNINGS, 0, &size);
    char *ids = size > 0 ? checkpoint_read_table(&checkpoint, SUM_WARNING_IDS, 1, &ids_size) : NULL;
    warnings->count = texts ? 0 : warnings->count;
    warnings->may_use_reserve = true;
    // `allocate` leaves a zero beyond the end of both.
    for (int64_t at = 0, id_at = 0; texts && at < size; at += (int64_t)strlen(texts + at) + 1) {
        const char *id = ids && id_at < ids_size ? ids + id_at : NULL;
        warnings_add(warnings, id ? warning_named(id) : migrated_warning(texts + at), "%s",
                     texts + at);
        id_at += id ? (int64_t)strlen(id) + 1 : 0;
    }
    free(texts);
    free(ids);
    return hdf5_close(&checkpoint.file);
}

// Of a table that has one. `row` stays as it is if there is no such table.
static void checkpoint_read_row(Checkpoint *checkpoint, int sum, void *row) {
    int64_t rows;
    void *values = checkpoint_read_table(checkpoint, sum, 1, &rows);
    if (values) {
        memcpy(row, values, table_row_bytes(tables[sum]));
    }
    free(values);
}

bool checkpoint_read_state(const char *folder, const Problem *problem, Solution *solution,
                           Record *record, Diagnostics *latest, Error *error) {
    Checkpoint checkpoint = {.problem = problem};
    checkpoint_open(&checkpoint, folder, error);
    double clock[CLOCK_VALUES] = {0}, probe_step = -1;
    *latest = (Diagnostics){.force = {NAN, NAN}};
    checkpoint_read_row(&checkpoint, SUM_CLOCK, clock);
    checkpoint_read_row(&checkpoint, SUM_LATEST, latest);
    checkpoint_read_row(&checkpoint, SUM_MORE_LATEST, (double *)latest + HISTORY_COLUMNS);
    checkpoint_read_row(&checkpoint, SUM_MONITOR, &solution->monitor);
    checkpoint_read_row(&checkpoint, SUM_UNITS, &solution->units);
    checkpoint_read_row(&checkpoint, SUM_PROBE_STEP, &probe_step);
    solution->clock = (Clock){(int64_t)clock[0], clock[1],          clock[2],
                              (int64_t)clock[3], (int64_t)clock[4], clock[5]};
    record->history = read_history(&checkpoint, &record->history_count);
    record->snapshots =
        checkpoint_read_table(&checkpoint, SUM_SNAPSHOTS, 0, &record->snapshot_count);
    record->probe_step = (int64_t)probe_step;
    solution->cuts.gas.parted =
        checkpoint_read_table(&checkpoint, SUM_PARTED_GAS, 0, &solution->cuts.gas.parted_values);
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        const FieldInfo info = field_info(problem, id);
        // This one is not there if time.steady has only now been set.
        if (id == FIELD_earlier && info.components && !checkpoint_has_field(&checkpoint, info)) {
            field_copy(&solution->earlier, &solution->cells);
            solution->earlier_is_odd = solution->clock.step % 2 != 0;
        } else {
            checkpoint_transfer_field(&checkpoint, &solution->fields[id], info);
        }
    }
    return hdf5_close(&checkpoint.file);
}
