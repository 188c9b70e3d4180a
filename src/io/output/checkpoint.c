#include "io/output/checkpoint.h"

#include <stdlib.h>
#include <string.h>

#include "io/output/checkpoint_datasets.h"
#include "io/output/folder.h"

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
