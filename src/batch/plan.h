// The cases of a batch: each row of its table with every combination of its varied values.
#pragma once

#include "batch/case_table.h"

// Start with a zeroed one, and call plan_free whatever happens.
typedef struct {
    Arena arena;
    Columns columns; // first the table's
    int64_t table_columns;
    CaseTable table;
    int64_t count; // of cases
} Plan;

// `table` is a path, or NULL. The table's row changes least often, and the last of `varied` most.
bool plan_read(Plan *plan, const char *table, const char *const *varied, int varied_count,
               Error *error);
// Refuses an override, such as "grid.nx=100", of a key that the plan varies.
bool plan_allows(Plan *plan, const char *override, Error *error);
const char *plan_value(const Plan *plan, int64_t index, int64_t column);
// Where that value was written: "cases.csv:3", or "--vary".
Phrase plan_origin(const Plan *plan, int64_t index, int64_t column);
// For messages: "cases.csv:3, grid.nx=100, time.end=2".
Phrase plan_describe(const Plan *plan, int64_t index);
void plan_free(Plan *plan);
