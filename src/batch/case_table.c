#include "batch/case_table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "batch/decimal_marks.h"
#include "io/input/expression/tokens.h"
#include "io/input/keys.h"

// Any other heading that is no key may be a mistyped one, so it is refused.
static const char label_headings[] =
    "label|name|case|id|description|note|notes|comment|comments|remark|remarks";

typedef struct {
    CaseTable *table;
    Arena *arena;
    Columns *columns;
    CsvReader csv;
    Texts headings, cells;
    DecimalMarks marks;
    Error *error;
} Reader;

static bool is_key(Arena *arena, const char *heading) {
    Entry entry;
    Error ignored;
    return document_parse_override(arena, phrase("%s=0", heading).text, &entry, &ignored) &&
           key_find(entry.section, entry.key) && is_identifier(entry.key);
}

// NumPy writes the headings as a comment.
static char *after_hash(char *line) {
    while (text_blank(line) && *line != '\t') {
        line += text_blank(line);
    }
    return line + (*line == '#');
}

// No heading holds one of these. A lone heading has no separator.
static char separator_in(const char *line) {
    const char *separator = ",;|\t";
    while (*separator && !memchr(line, *separator, strcspn(line, "\n"))) {
        separator++;
    }
    return *separator;
}

// Finds the first line that names a key, and so passes over titles. `text` is cut up.
static bool find_headings(Reader *reader, char *text, int *found, char *stated) {
    for (int number = 1; text; number++) {
        char *line = after_hash(strsep(&text, "\n"));
        const char *statement = line + (*line == '"');
        if (strncasecmp(statement, "sep=", 4) == 0 && statement[4]) {
            *stated = statement[4];
            continue;
        }
        CsvReader csv = {line, (char)(*stated ? *stated : separator_in(line))};
        const bool is_read = csv_read_record(&csv, &reader->cells, reader->error);
        for (int64_t i = 0; is_read && i < reader->cells.count; i++) {
            if (is_key(reader->arena, reader->cells.items[i])) {
                *found = number;
                return true;
            }
        }
        *found = !*found && is_read && reader->cells.items[0][0] ? number : *found;
    }
    return *found > 0; // its headings are then refused, one way or another
}

static bool add_column(Reader *reader, char *heading) {
    Column column = {heading, .is_label = true, .is_text = true};
    if (words_find(label_headings, heading) >= 0) {
        text_lower(heading);
    } else if (!strchr(heading, '.')) {
        return REFUSE(reader->error,
                      "the heading '%.100s' is not a key such as grid.nx or constants.mach; a "
                      "column of your own text may be headed label, name, case or notes",
                      heading);
    } else if (!column_of_key(reader->arena, heading, &column, reader->error)) {
        return false;
    }
    return LIST_APPEND(*reader->columns, reader->error, column);
}

static bool read_headings(Reader *reader) {
    bool ok = csv_read_record(&reader->csv, &reader->headings, reader->error), has_key = false;
    for (int64_t i = 0; ok && i < reader->headings.count; i++) {
        char *heading = reader->headings.items[i];
        ok = !*heading || add_column(reader, heading);
        has_key |= strchr(heading, '.') != NULL;
    }
    return ok && (has_key || REFUSE(reader->error, "no heading is a key, such as grid.nx"));
}

static bool add_cell(Reader *reader, Column *column, char *cell, int line) {
    static char empty[] = "";
    if (!cell && !column->is_label) {
        return REFUSE(reader->error,
                      "the row ends before %s; to keep the input's value, leave an empty cell "
                      "after a separator",
                      column->name);
    }
    const bool ok = column->is_text ||
                    decimal_marks_read(&reader->marks, column->name, cell, line, reader->error);
    return ok && LIST_APPEND(column->values, reader->error, cell ? cell : empty);
}

static bool add_row(Reader *reader, int line) {
    const Texts *cells = &reader->cells, *headings = &reader->headings;
    Column *column = reader->columns->items;
    for (int64_t i = 0; i < cells->count || i < headings->count; i++) {
        char *cell = i < cells->count ? cells->items[i] : NULL;
        if (i < headings->count && *headings->items[i]) {
            if (!add_cell(reader, column++, cell, line)) {
                return false;
            }
        } else if (cell && *cell) {
            return REFUSE(reader->error,
                          "'%.60s' is in column %lld, which has no heading; give it one, or put "
                          "quotes round a value that holds the separator",
                          cell, (long long)i + 1);
        }
    }
    return (reader->table->lines.count < MAX_CASES ||
            REFUSE(reader->error, "more cases than the limit of %d", MAX_CASES)) &&
           LIST_APPEND(reader->table->lines, reader->error, line);
}

static void skip_line(CsvReader *csv) {
    strsep(&csv->rest, "\n");
    csv->line++;
}

static bool read_row(Reader *reader) {
    const int line = reader->csv.line;
    // Without the blank it may be a spreadsheet's #N/A, and any text may start so.
    if (strncmp(reader->csv.rest, "# ", 2) == 0 && !reader->columns->items->is_text) {
        skip_line(&reader->csv);
        return true;
    }
    bool ok = csv_read_record(&reader->csv, &reader->cells, reader->error), is_empty = true;
    for (int64_t i = 0; ok && i < reader->cells.count; i++) {
        is_empty &= !*reader->cells.items[i];
    }
    ok = ok && (is_empty || add_row(reader, line));
    return ok || FAIL_WITHIN(reader->error, "%s:%d", reader->table->name, line);
}

static bool read_text(Reader *reader, char *text) {
    const char *name = reader->table->name;
    char *copy = arena_copy(reader->arena, text, strlen(text), reader->error), stated = '\0';
    int line = 0;
    if (!copy || !find_headings(reader, copy, &line, &stated)) {
        return copy && REFUSE(reader->error, "%s: there is no row of headings", name);
    }
    CsvReader *csv = &reader->csv;
    for (*csv = (CsvReader){text, .line = 1}; csv->line < line;) {
        skip_line(csv);
    }
    csv->rest = after_hash(csv->rest);
    reader->marks.separator = csv->separator = (char)(stated ? stated : separator_in(csv->rest));
    bool ok = read_headings(reader) || FAIL_WITHIN(reader->error, "%s:%d", name, line);
    while (ok && csv->rest) {
        ok = read_row(reader);
    }
    reader->table->doubtful_line = csv->separator ? 0 : reader->marks.comma.line;
    return ok && decimal_marks_agree(&reader->marks, name, reader->error) &&
           (reader->table->lines.count > 0 ||
            REFUSE(reader->error, "%s:%d: there are no cases below the headings", name, line));
}

bool case_table_read(CaseTable *table, Arena *arena, Bytes file, Columns *columns, Error *error) {
    char *text = text_decode(arena, file.bytes, file.size, error);
    text = text ? text_from_windows(arena, text, &table->windows_line, error) : NULL;
    if (!text) {
        return FAIL_WITHIN(error, "%s, which should be saved as CSV", table->name);
    }
    Reader reader = {table, arena, columns, .error = error};
    const bool ok = read_text(&reader, text);
    free(reader.headings.items);
    free(reader.cells.items);
    return ok;
}
