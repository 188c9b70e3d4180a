#include "batch/decimal_marks.h"

#include <stdio.h>
#include <string.h>

#include "io/input/outline/number_row.h"

static const char digits[] = "0123456789";

static bool may_mark_thousands(const char *number) {
    number += strspn(number, "+-");
    const size_t whole = strspn(number, digits);
    return whole >= 1 && whole <= 3 && *number != '0' && strlen(number) == whole + 4 &&
           strspn(number + whole + 1, digits) == 3;
}

static void note_cell(MarkedCells *cells, const char *cell, int line, bool is_decimal) {
    if (cells->count++ == 0) {
        cells->line = line;
        snprintf(cells->first, sizeof cells->first, "%s", cell);
    }
    cells->is_decimal |= is_decimal;
}

static bool has_comma_between_digits(const char *cell) {
    bool found = false;
    for (const char *comma = cell; *comma && (comma = strchr(comma + 1, ','));) {
        found |= strchr(digits, comma[-1]) && strspn(comma + 1, digits) > 0;
    }
    return found;
}

static bool is_number_in_brackets(const char *cell) {
    const size_t length = *cell == '(' ? strspn(cell + 1, "0123456789.,") : 0;
    return length > 0 && strcmp(cell + 1 + length, ")") == 0;
}

bool decimal_marks_read(DecimalMarks *marks, const char *key, char *cell, int line, Error *error) {
    if (strcmp(key, "output.times") == 0 && !strchr(cell, '.') && has_comma_between_digits(cell)) {
        return REFUSE(error,
                      "%s: a comma in '%.60s' could mark decimals or separate times; write decimal "
                      "points, and a blank after each comma",
                      key, cell);
    }
    if (is_number_in_brackets(cell)) {
        return REFUSE(
            error,
            "%s: a spreadsheet may show a negative number as '%.60s'; write it without brackets",
            key, cell);
    }
    // With a second number after a blank, the row's reader takes any comma for a decimal mark.
    Phrase pair = phrase("%s 0", cell);
    const NumberRow row = number_row_read(pair.text);
    if (row.kind != ROW_NUMBERS || row.count != 2 || strpbrk(cell, "#%!/;()[]{}")) {
        return true;
    }
    // Tables with semicolons come from where thousands are marked by points.
    const bool is_decimal = !may_mark_thousands(row.fields[0]);
    if (row.marks & MARK_DECIMAL_COMMA) {
        note_cell(&marks->comma, cell, line, is_decimal || marks->separator == ';');
    } else if (row.marks & MARK_DECIMAL_POINT) {
        note_cell(&marks->point, cell, line, is_decimal || marks->separator != ';');
    }
    memcpy(cell, row.fields[0], strlen(row.fields[0]) + 1); // it is no longer than it was
    return true;
}

bool decimal_marks_agree(const DecimalMarks *marks, const char *table, Error *error) {
    const MarkedCells *point = &marks->point, *comma = &marks->comma;
    const MarkedCells *used = comma->count ? comma : point;
    if (comma->count && point->count) {
        return REFUSE(error,
                      "%s:%d: '%s' seems to have a decimal comma, but line %d has '%s'; keep to "
                      "one decimal mark, and no mark of thousands",
                      table, comma->line, comma->first, point->line, point->first);
    }
    if (used->count && !used->is_decimal) {
        return REFUSE(error,
                      "%s:%d: the mark in '%s' could be of decimals or of thousands; add a last 0 "
                      "to the decimals, or remove the mark",
                      table, used->line, used->first);
    }
    return marks->separator || comma->count != 1 || comma->first[0] == '0' ||
           REFUSE(error,
                  "%s:%d: '%s' could be one number or two, and there is one heading; write a "
                  "decimal point, or give each value a row",
                  table, comma->line, comma->first);
}
