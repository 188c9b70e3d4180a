#include "io/input/outline/number_row.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/input/text/text.h"

static const char digits[] = "0123456789";

bool number_row_value(const char *field, double *value) {
    char text[400], *end;
    const size_t length = strspn(field, "0123456789+-.eEdD");
    if (length == 0 || field[length] || length >= sizeof text) {
        return false;
    }
    memcpy(text, field, length + 1);
    char *exponent = strpbrk(text, "dD");
    if (exponent) {
        *exponent = 'e';
    }
    *value = strtod(text, &end) + 0;
    return !*end && isfinite(*value);
}

// `before` is the character before it, or zero.
static bool starts_comment(char before, const char *text) {
    static const char *const spreadsheet_errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",
                                                     "#NUM!", "#NAME?",  "#NULL!",  NULL};
    const bool starts_field = !before || before == ' ';
    return (*text == '#' && !text_prefix(text, spreadsheet_errors)) ||
           (starts_field && (*text == '%' || *text == '!' || strncmp(text, "//", 2) == 0)) ||
           (!before && *text == ';' && !strchr(text + 1, ';'));
}

// Leaves one kind of blank and of minus, and no quotes. True if it cut off a comment.
static bool simplify(char *line) {
    static const char *const minuses[] = {"−", "–", NULL};
    static const char *const quotes[] = {"“", "”", "‘", "’", NULL};
    char *out = line;
    const char *in = line;
    for (char before = 0; *in && !starts_comment(before, in);) {
        const bool is_ascii = (unsigned char)*in < 0x80;
        const size_t minus = is_ascii ? 0 : text_prefix(in, minuses);
        const size_t blank =
            is_ascii ? strchr(" \t\f\v\"'", *in) != NULL : text_blank(in) + text_prefix(in, quotes);
        if (!blank || before) {
            before = *out++ = (char)(minus ? '-' : blank ? ' ' : *in);
        }
        in += minus + blank > 0 ? minus + blank : 1;
    }
    const bool has_comment = *in;
    *out = '\0';
    return has_comment;
}

// A spreadsheet's empty columns.
static char *trim_separators(char *line) {
    size_t length = strlen(line);
    while (length > 0 && strchr(" ,;", line[length - 1])) {
        line[--length] = '\0';
    }
    const bool has_only_commas = !strpbrk(line, " ;");
    while (*line == ' ' || *line == ';' ||
           (*line == ',' && (has_only_commas || !isdigit((unsigned char)line[1])))) {
        line++;
    }
    return line;
}

// Round the whole row only. Round one number they may mean that it is negative.
static char *trim_brackets(char *line) {
    char *first = line + strspn(line, "([{ "), *end = first + strcspn(first, "()[]{}");
    if (first == line || !*end || end[strspn(end, ")]} ")]) {
        return line;
    }
    *end = '\0';
    return trim_separators(first);
}

static bool may_mark_thousands(const char *line, const char *comma) {
    const char *start = comma;
    while (start > line && isdigit((unsigned char)start[-1])) {
        start--;
    }
    return start < comma && comma - start <= 3 && *start != '0' && strspn(comma + 1, digits) == 3 &&
           strchr(" ,", comma[4]) && !strchr(line, ';');
}

// Where something else separates the numbers, a comma within one is its decimal mark.
static unsigned settle_commas(char *line) {
    const bool has_other_separator = strpbrk(line, " ;");
    unsigned marks = strchr(line, '.') ? MARK_DECIMAL_POINT : 0;
    for (char *comma = strchr(line, ','); comma; comma = strchr(comma + 1, ',')) {
        if (!isdigit((unsigned char)comma[1])) {
            continue;
        }
        if (has_other_separator && (comma == line || comma[-1] != ' ')) {
            marks |= MARK_DECIMAL_COMMA | (may_mark_thousands(line, comma) ? 0 : MARK_NO_THOUSANDS);
            *comma = '.';
        } else {
            marks |= MARK_SEPARATING_COMMA;
        }
    }
    return marks;
}

// Two commas or semicolons in a row have an empty field between them.
static char *next_field(char **rest) {
    char *field = *rest, *end = field + strcspn(field, " ,;"), *next = end + strspn(end, " ");
    next += *next == ',' || *next == ';';
    *rest = *end ? next + strspn(next, " ") : NULL;
    *end = '\0';
    return field;
}

// With NaN and the infinities.
static bool reads_as_number(const char *field) {
    char *end;
    double value = strtod(field, &end);
    return (end > field && !*end) || number_row_value(field, &value);
}

static int count_letters(const char *field) {
    int letters = 0;
    for (; *field; field++) {
        letters += isalpha((unsigned char)*field) && !strchr("eE", *field);
    }
    return letters;
}

// "NACA 0012" and "2412 airfoil" are titles. "1.0 O.5" and "l.0 0.5" are not.
static bool is_title(const NumberRow *row) {
    const char *first = row->fields[0], *second = row->count > 1 ? row->fields[1] : "";
    if (reads_as_number(first)) {
        return strspn(first, digits) == strlen(first) && strlen(first) >= 3 &&
               count_letters(second) > 1 && !reads_as_number(second);
    }
    return !strpbrk(first, digits) || count_letters(first) > 1 ||
           !(reads_as_number(second) || (strchr(first, '.') && count_letters(second) <= 1));
}

NumberRow number_row_read(char *line) {
    const bool has_comment = simplify(line);
    char *rest = trim_brackets(trim_separators(line));
    if (!*rest) {
        return (NumberRow){has_comment ? ROW_COMMENT : ROW_BLANK};
    }
    NumberRow row = {ROW_NUMBERS, .marks = settle_commas(rest)};
    for (; rest; row.count++) {
        const char *field = next_field(&rest);
        double value = 0;
        const bool is_number = number_row_value(field, &value);
        row.fault = row.fault || is_number ? row.fault : field;
        row.has_number |= strpbrk(field, digits) && count_letters(field) == 0;
        row.has_fraction |= is_number && strchr(field, '.');
        if (row.count < ROW_VALUES) {
            row.fields[row.count] = field;
            row.values[row.count] = value;
        }
    }
    row.kind = !row.fault ? ROW_NUMBERS : is_title(&row) ? ROW_TITLE : ROW_BAD;
    return row;
}
