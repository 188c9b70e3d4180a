#include "batch/results.h"

#include <stdlib.h>
#include <string.h>

#include "batch/csv.h"
#include "io/atomic_file.h"
#include "io/printing.h"

const char results_name[] = "results.csv";

typedef struct {
    const Case *cases;
    int64_t count;
    LIST_OF(const char *) names; // of the numbers
    const char **cells;          // room for a row's
} Table;

// Most rows have the same columns, so the search starts where the last one ended. -1 if it fails.
static int64_t find_name(const Table *table, const char *name, int64_t start) {
    for (int64_t i = 0; i < table->names.count; i++) {
        const int64_t place = (start + i) % table->names.count;
        if (strcmp(table->names.items[place], name) == 0) {
            return place;
        }
    }
    return -1;
}

// A new name goes after the one that it follows in its row.
static bool gather_names(Table *table, const Row *row, Error *error) {
    int64_t next = 0;
    for (const char *name = row_next(row, NULL); name; name = row_next(row, name), next++) {
        const int64_t place = find_name(table, name, next);
        if (place >= 0) {
            next = place;
        } else if (LIST_APPEND(table->names, error, name)) {
            const char **slot = table->names.items + next;
            memmove((void *)(slot + 1), (void *)slot,
                    (table->names.count - 1 - next) * sizeof *slot);
            *slot = name;
        } else {
            return false;
        }
    }
    return true;
}

static bool is_ascii(const char *text, size_t size) {
    bool result = true;
    for (size_t i = 0; i < size; i++) {
        result &= (unsigned char)text[i] < 0x80;
    }
    return result;
}

// Excel reads UTF-8 only after a byte-order mark, which some other readers take for text.
static bool needs_mark(const Table *table) {
    bool needed = false;
    for (const Case *own = table->cases; own < table->cases + table->count; own++) {
        const char *message = own->outcome.message ? own->outcome.message : "";
        needed |=
            !is_ascii(own->values.text, own->values.size) || !is_ascii(message, strlen(message));
    }
    return needed;
}

static void print_cell(FILE *out, const char *text) {
    csv_write_cell(out, text ? text : "");
    fputc(',', out);
}

static void print_header(FILE *out, const Table *table) {
    const Row *values = &table->cases->values;
    fputs(needs_mark(table) ? "\ufeff" : "", out);
    for (const char *name = row_next(values, NULL); name; name = row_next(values, name)) {
        print_cell(out, name);
    }
    fputs("folder,status,reason,", out);
    for (int64_t i = 0; i < table->names.count; i++) {
        print_cell(out, table->names.items[i]);
    }
    fputs("warning_ids,message\n", out);
}

static void print_numbers(FILE *out, const Table *table, const Row *row) {
    memset((void *)table->cells, 0, table->names.count * sizeof *table->cells);
    int64_t place = 0;
    for (const char *name = row_next(row, NULL); name; name = row_next(row, name)) {
        place = find_name(table, name, place);
        table->cells[place] = row_value(name);
    }
    for (int64_t i = 0; i < table->names.count; i++) {
        fputs(table->cells[i] ? table->cells[i] : "", out);
        fputc(',', out);
    }
}

// NumPy's genfromtxt knows nothing of quotes, so our own text has no commas.
static void print_message(FILE *out, const char *message) {
    Error copy;
    error_set(&copy, STATUS_FAILED, "%s", message ? message : "");
    for (char *c = copy.message; *c; c += utf8_length(c)) {
        *c = (char)(*c == ',' ? ';' : *c == '\n' ? ' ' : utf8_length(c) ? *c : '?');
    }
    csv_write_cell(out, copy.message);
}

static void print_row(FILE *out, const Table *table, const Case *own) {
    const Row *values = &own->values;
    for (const char *name = row_next(values, NULL); name; name = row_next(values, name)) {
        print_cell(out, row_value(name));
    }
    print_cell(out, case_name(own->number).text);
    print_cell(out, case_status_names[own->outcome.status]);
    print_cell(out, own->outcome.reason);
    print_numbers(out, table, &own->outcome.numbers);
    const char *blank = "";
    for (WarningId id = 0; id < WARNING_KINDS; id++) {
        if (case_has_warning(own, id)) {
            fprintf(out, "%s%s", blank, warning_kinds[id].identifier);
            blank = " ";
        }
    }
    fputc(',', out);
    print_message(out, own->outcome.message);
    fputc('\n', out);
}

static void print_table(FILE *out, const void *context) {
    const Table *table = context;
    print_header(out, table);
    for (int64_t i = 0; i < table->count; i++) {
        print_row(out, table, &table->cases[i]);
    }
}

bool results_write(const char *folder, const Case *cases, int64_t count, Error *error) {
    Table table = {cases, count};
    bool ok = true;
    for (int64_t i = 0; ok && i < count; i++) {
        ok = gather_names(&table, &cases[i].outcome.numbers, error);
    }
    table.cells = ok ? (const char **)allocate(table.names.count, sizeof(char *), error) : NULL;
    ok = table.cells && write_text_file(folder, results_name, print_table, &table, error);
    free((void *)table.cells);
    free((void *)table.names.items);
    return ok;
}
