#include "io/output/record.h"

#include <stdlib.h>
#include <string.h>

#include "core/mesh/ranks.h"
#include "io/atomic_file.h"
#include "io/output/folder.h"
#include "io/printing.h"

// realloc grows a large block in place, so there is no need to keep a capacity.
static void *append(void *items, int64_t *count, const void *item, size_t size, Error *error) {
    char *grown = realloc(items, (*count + 1) * size);
    if (!grown) {
        error_set(error, STATUS_FAILED, "out of memory for the run's history");
        return NULL;
    }
    memcpy(grown + (*count)++ * size, item, size);
    return grown;
}

bool record_add_snapshot(Record *record, SnapshotEntry entry, Error *error) {
    void *grown = append(record->snapshots, &record->snapshot_count, &entry, sizeof entry, error);
    record->snapshots = grown ? grown : record->snapshots;
    return ranks_agree(grown != NULL, error);
}

bool record_add_history(Record *record, const Diagnostics *row, Error *error) {
    void *grown = append(record->history, &record->history_count, row, sizeof *row, error);
    record->history = grown ? grown : record->history;
    return ranks_agree(grown != NULL, error);
}

void record_free(Record *record) {
    free(record->snapshots);
    free(record->history);
    *record = (Record){0};
}

static void print_header(FILE *out, const Problem *problem, bool has_forces) {
    fprintf(out, "step,time,dt,%s,residual%s",
            problem->equations == EQUATIONS_EULER
                ? "mass,momentum_x,momentum_y,energy,min_density,min_pressure"
                : "total_u,min_u,max_u",
            has_forces ? ",force_x,force_y" : "");
    for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
        fprintf(out, ",tracer_%s", problem->tracer_names[tracer]);
    }
    fputc('\n', out);
}

static void print_values(FILE *out, const double *values, int count) {
    for (int i = 0; i < count; i++) {
        fprintf(out, ",%.17g", values[i]);
    }
}

void history_print(FILE *out, const void *context) {
    const RunState *state = context;
    const Problem *problem = &state->input->problem;
    const bool has_forces = state->solution.has_solid && problem->equations == EQUATIONS_EULER;
    print_header(out, problem, has_forces);
    for (int64_t i = 0; i < state->record.history_count; i++) {
        const Diagnostics *row = &state->record.history[i];
        fprintf(out, "%.0f,%s,%s", row->step, number_text(row->time).text,
                number_text(row->dt).text);
        print_values(out, row->totals, equations_components(problem->equations));
        print_values(out, (double[]){row->least_density, row->least_pressure, row->residual}, 3);
        print_values(out, row->force, has_forces ? 2 : 0);
        print_values(out, row->tracers, problem->tracer_count);
        fputc('\n', out);
    }
}

bool history_write(const RunState *state, Error *error) {
    return write_text_file(state->folder, history_name, history_print, state, error);
}
