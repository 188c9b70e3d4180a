#include "batch/plan.h"

#include <stdlib.h>
#include <string.h>

#include "batch/vary.h"

enum { MAX_TABLE_MIB = 64 };

static bool read_table(Plan *plan, const char *path, Error *error) {
    Bytes file;
    plan->table.name = path;
    const bool ok =
        whole_file_read(path, MAX_TABLE_MIB << 20, &file, error) &&
        (file.size <= MAX_TABLE_MIB << 20 ||
         REFUSE(error, "%s: the file is larger than the limit of %d MiB", path, MAX_TABLE_MIB)) &&
        case_table_read(&plan->table, &plan->arena, file, &plan->columns, error);
    free(file.bytes);
    plan->table_columns = plan->columns.count;
    return ok;
}

static int64_t find_column(const Plan *plan, const char *name) {
    int64_t column = 0;
    while (column < plan->columns.count && strcmp(plan->columns.items[column].name, name) != 0) {
        column++;
    }
    return column;
}

static const char *source_of(const Plan *plan, int64_t column) {
    return column < plan->table_columns ? plan->table.name : "--vary";
}

static bool check_names_differ(const Plan *plan, Error *error) {
    for (int64_t column = 0; column < plan->columns.count; column++) {
        const char *name = plan->columns.items[column].name;
        const int64_t first = find_column(plan, name);
        if (first < column) {
            return REFUSE(error, "%s is given twice, by %s and by %s", name, source_of(plan, first),
                          source_of(plan, column));
        }
    }
    return true;
}

static bool count_cases(Plan *plan, Error *error) {
    double count = 1;
    for (int64_t i = plan->columns.count - 1; i >= 0; i--) {
        Column *column = &plan->columns.items[i];
        column->stride = count <= MAX_CASES ? (int64_t)count : 0;
        count *= i >= plan->table_columns || i == 0 ? (double)column->values.count : 1;
    }
    plan->count = count <= MAX_CASES ? (int64_t)count : 0;
    return plan->count > 0 ||
           REFUSE(error, "this makes %.6g cases, and the limit is %d", count, MAX_CASES);
}

bool plan_read(Plan *plan, const char *table, const char *const *varied, int varied_count,
               Error *error) {
    if (!table && varied_count == 0) {
        return REFUSE(error, "a batch needs --vary KEY=A,B,C or --cases FILE.csv");
    }
    bool ok = !table || read_table(plan, table, error);
    for (int i = 0; ok && i < varied_count; i++) {
        ok = vary_read(&plan->arena, varied[i], &plan->columns, error);
    }
    return ok && check_names_differ(plan, error) && count_cases(plan, error);
}

bool plan_allows(Plan *plan, const char *override, Error *error) {
    Entry entry;
    if (!document_parse_override(&plan->arena, override, &entry, error)) {
        return false;
    }
    const Phrase name = phrase("%s.%s", entry.section, entry.key);
    const int64_t column = find_column(plan, name.text);
    return column == plan->columns.count ||
           REFUSE(error, "%s is given twice, by an override and by %s", name.text,
                  source_of(plan, column));
}

static int64_t place_in(const Column *column, int64_t index) {
    return index / column->stride % column->values.count;
}

const char *plan_value(const Plan *plan, int64_t index, int64_t column) {
    const Column *own = &plan->columns.items[column];
    return own->values.items[place_in(own, index)];
}

Phrase plan_origin(const Plan *plan, int64_t index, int64_t column) {
    return column < plan->table_columns
               ? phrase("%s:%d", plan->table.name,
                        plan->table.lines.items[place_in(plan->columns.items, index)])
               : phrase("--vary");
}

Phrase plan_describe(const Plan *plan, int64_t index) {
    Phrase result = plan->table_columns ? plan_origin(plan, index, 0) : (Phrase){""};
    for (int64_t column = 0; column < plan->columns.count; column++) {
        const char *value = plan_value(plan, index, column);
        if (*value && text_is_printable(value)) {
            result = phrase("%s%s%s=%s", result.text, *result.text ? ", " : "",
                            plan->columns.items[column].name, value);
        }
    }
    return result;
}

void plan_free(Plan *plan) {
    for (int64_t i = 0; i < plan->columns.count; i++) {
        free(plan->columns.items[i].values.items);
    }
    free(plan->columns.items);
    free(plan->table.lines.items);
    arena_free(&plan->arena);
}
