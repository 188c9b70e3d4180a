#include "batch/traces.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/list.h"
#include "io/output/folder.h"
#include "io/printing.h"

enum { STEP, TIME, FIRST_VALUE };

typedef struct {
    const char *name;
    double last, peak, least;
} Trace;

typedef struct {
    char *header; // into which the names point
    LIST_OF(Trace) traces;
} Table;

static bool name_traces(Table *table, Error *error) {
    bool ok = true;
    table->header[strcspn(table->header, "\r\n")] = '\0';
    for (char *rest = table->header; ok && rest;) {
        ok = LIST_APPEND(table->traces, error, (Trace){strsep(&rest, ","), NAN, NAN, NAN});
    }
    return ok;
}

static bool read_values(Table *table, const char *line) {
    for (int64_t i = 0; i < table->traces.count; i++) {
        Trace *trace = &table->traces.items[i];
        char *end;
        trace->last = strtod(line, &end);
        trace->peak = fmax(trace->peak, trace->last);
        trace->least = fmin(trace->least, trace->last);
        if (end == line || (i + 1 < table->traces.count ? *end != ',' : !strspn(end, "\r\n"))) {
            return false;
        }
        line = end + 1;
    }
    return true;
}

// A long history costs little, as only its last row is converted.
static bool read_rows(Table *table, FILE *file, bool reads_all) {
    char *line = NULL;
    size_t capacity = 0;
    bool ok = true;
    while (ok && getline(&line, &capacity, file) > 0) {
        const bool is_last = ungetc(getc(file), file) == EOF;
        ok = !(reads_all || is_last) || read_values(table, line);
    }
    free(line);
    return ok;
}

static bool read_table(Table *table, const char *path, bool reads_all, double last_step,
                       Error *error) {
    FILE *file = fopen(path, "re");
    if (!file) {
        return errno == ENOENT ? REFUSE(error, "%s is missing", path)
                               : FAIL(error, "cannot read %s: %s", path, strerror(errno));
    }
    size_t capacity = 0;
    const bool has_header = getline(&table->header, &capacity, file) > 0;
    const bool ok = !has_header || name_traces(table, error);
    const bool is_well_formed = !has_header || (ok && read_rows(table, file, reads_all));
    const bool is_read = !ferror(file) && (feof(file) || !is_well_formed);
    if (fclose(file) != 0 || !is_read) {
        return FAIL(error, "cannot read %s: %s", path, strerror(errno));
    }
    return ok && ((is_well_formed && table->traces.count > FIRST_VALUE &&
                   table->traces.items[STEP].last == last_step) ||
                  REFUSE(error, "%s is damaged or incomplete", path));
}

static bool add_number(Row *row, const char *name, const char *ending, double value, Error *error) {
    return row_add(row, phrase("%s%s", name, ending).text,
                   isfinite(value) ? number_text(value).text : "", error);
}

bool traces_add_history(const char *folder, double last_step, Row *row, Error *error) {
    Table table = {0};
    bool ok = read_table(&table, path_in(folder, history_name).text, false, last_step, error);
    for (int64_t i = 0; ok && i < table.traces.count; i++) {
        const Trace *trace = &table.traces.items[i];
        ok = i == TIME || add_number(row, trace->name, "", trace->last, error);
    }
    free(table.header);
    free(table.traces.items);
    return ok;
}

bool traces_add_probes(const char *folder, double last_step, Row *row, Error *error) {
    Table table = {0};
    bool ok = read_table(&table, path_in(folder, probes_name).text, true, last_step, error);
    for (int64_t i = FIRST_VALUE; ok && i < table.traces.count; i++) {
        const Trace *trace = &table.traces.items[i];
        ok = add_number(row, trace->name, "_last", trace->last, error) &&
             add_number(row, trace->name, "_peak", trace->peak, error) &&
             add_number(row, trace->name, "_min", trace->least, error);
    }
    free(table.header);
    free(table.traces.items);
    return ok;
}
