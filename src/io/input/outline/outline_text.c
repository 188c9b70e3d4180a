// An outline's points, from a file as people save one, or from a list.
#include "io/input/outline/outline.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "io/input/outline/number_row.h"
#include "io/input/text/text.h"

// Beyond this, products of coordinates leave the range of a double.
static const double largest_coordinate = 1e100;

typedef struct {
    Outline *outline;
    int *gaps; // for each vertex, the blank lines and titles before it
    int line, gap;
    NumberRow first;              // the first point's
    unsigned marks;               // of all points so far
    int comma_line;               // the first with a decimal comma
    int stated_count, count_line; // a number alone above the points
    int header_line;
    bool swaps_columns;
    Warnings *warnings;
    Error *error;
} Reader;

static bool reserve_vertices(Outline *outline, Arena *arena, const char *text,
                             const char *separators, Error *error) {
    size_t most = 1;
    for (; (text = strpbrk(text, separators)) && most < MAX_OUTLINE_POINTS; text++) {
        most++;
    }
    outline->vertices = arena_allocate(arena, most, sizeof(Vertex), error);
    outline->count = 0;
    return outline->vertices != NULL;
}

static bool append(Outline *outline, Vertex vertex, Error *error) {
    if (outline->count == MAX_OUTLINE_POINTS) {
        return REFUSE(error, "more points than the limit of %d", MAX_OUTLINE_POINTS);
    }
    if (fmax(fabs(vertex.at[0]), fabs(vertex.at[1])) > largest_coordinate) {
        return REFUSE(error, "a coordinate is beyond the limit of %g", largest_coordinate);
    }
    outline->vertices[outline->count++] = vertex;
    return true;
}

static bool refuse_field(const Reader *reader, const char *field) {
    const char *hint = reader->outline->count == 0 || reader->gap > 0
                           ? "; if this line is a title, start it with #"
                           : "";
    if (!*field) {
        return REFUSE(reader->error, "a number is missing between two separators");
    }
    return strlen(field) <= 40 && text_is_printable(field)
               ? REFUSE(reader->error, "'%s' is not a finite number%s", field, hint)
               : REFUSE(reader->error, "expected two numbers, x and y%s", hint);
}

static bool check_columns(const Reader *reader, const NumberRow *row) {
    const NumberRow *first = &reader->first;
    if (row->count < 2 || row->count > ROW_VALUES) {
        return REFUSE(reader->error, "expected two numbers, x and y, but found %d%s", row->count,
                      row->count > 2 && (row->marks & MARK_SEPARATING_COMMA)
                          ? "; with decimal commas, separate the numbers by semicolons or blanks"
                          : "");
    }
    if (row->count != first->count) {
        return REFUSE(reader->error, "this line has %d numbers, and line %d has %d", row->count,
                      reader->outline->vertices->line, first->count);
    }
    return row->values[2] == first->values[2] ||
           REFUSE(reader->error,
                  "the third column changes from %g to %g, so it is not the z of a flat outline; "
                  "keep only the columns of x and y",
                  first->values[2], row->values[2]);
}

static bool add_point(Reader *reader, const NumberRow *row) {
    Outline *outline = reader->outline;
    reader->first = outline->count == 0 ? *row : reader->first;
    reader->marks |= row->marks;
    if (!reader->comma_line && (row->marks & MARK_DECIMAL_COMMA)) {
        reader->comma_line = reader->line;
    }
    if (reader->comma_line && (reader->marks & (MARK_DECIMAL_POINT | MARK_SEPARATING_COMMA))) {
        return REFUSE(
            reader->error, "line %d seems to have a decimal comma, but the file also has %s",
            reader->comma_line,
            reader->marks & MARK_DECIMAL_POINT ? "decimal points" : "commas between numbers");
    }
    const int x = reader->swaps_columns;
    if (!check_columns(reader, row) ||
        !append(outline, (Vertex){{row->values[x], row->values[!x]}, reader->line},
                reader->error)) {
        return false;
    }
    reader->gaps[outline->count - 1] = reader->gap;
    reader->gap = 0;
    return true;
}

static bool names_column(const char *field, char letter) {
    return tolower((unsigned char)field[0]) == letter && !isalpha((unsigned char)field[1]);
}

// Each name may have its unit after it.
static bool is_header(const NumberRow *row, char first, char second) {
    const char *next = row->fields[row->count == 4 || row->count == 6 ? 2 : 1];
    return next && names_column(row->fields[0], first) && names_column(next, second);
}

// Below a header, words and a number are a point that has gone wrong.
static bool may_be_title(const Reader *reader, const NumberRow *row) {
    return row->kind == ROW_TITLE && (reader->outline->count == 0 || reader->gap > 0) &&
           !(row->has_number && reader->line == reader->header_line + 1 && reader->header_line);
}

static void read_title(Reader *reader, const NumberRow *row) {
    if (is_header(row, 'x', 'y') || is_header(row, 'y', 'x')) {
        reader->header_line = reader->line;
        reader->swaps_columns = is_header(row, 'y', 'x');
    } else if (row->has_fraction && row->count <= ROW_VALUES) {
        WARN(reader->warnings, outline_title, reader->outline->name, reader->line);
    }
}

// A count of the points, or a title such as 4412.
static bool is_lone_integer(const Reader *reader, const NumberRow *row) {
    return row->count == 1 && reader->outline->count == 0 && !reader->count_line &&
           strspn(row->fields[0], "0123456789") == strlen(row->fields[0]) &&
           row->values[0] < INT_MAX;
}

static bool read_line(Reader *reader, char *line) {
    const NumberRow row = number_row_read(line);
    if (may_be_title(reader, &row)) {
        read_title(reader, &row);
    } else if (row.fault) {
        return refuse_field(reader, row.fault);
    } else if (row.kind == ROW_NUMBERS && is_lone_integer(reader, &row)) {
        reader->count_line = reader->line;
        reader->stated_count = strlen(row.fields[0]) < 4 ? (int)row.values[0] : -1;
    } else if (row.kind == ROW_NUMBERS) {
        return add_point(reader, &row);
    }
    reader->gap += row.kind != ROW_COMMENT;
    return true;
}

static bool check_whole_file(const Reader *reader) {
    const Outline *outline = reader->outline;
    if (outline->count == 0) {
        return REFUSE(reader->error, "%s:1: there are no points; expected lines of x and y",
                      outline->name);
    }
    if (reader->count_line && reader->stated_count >= 0 && reader->stated_count != outline->count) {
        return REFUSE(reader->error,
                      "%s:%d: a number alone should count the points, but there are %d",
                      outline->name, reader->count_line, outline->count);
    }
    return !reader->comma_line || (reader->marks & MARK_NO_THOUSANDS) ||
           REFUSE(reader->error,
                  "%s:%d: the commas could mark decimals or thousands; write decimal points, and "
                  "no mark of thousands",
                  outline->name, reader->comma_line);
}

// Some programs leave a blank line after every line, and there it takes a wider gap.
static void mark_bodies(const Reader *reader) {
    Outline *outline = reader->outline;
    int least = INT_MAX;
    for (int i = 1; i < outline->count; i++) {
        least = reader->gaps[i] < least ? reader->gaps[i] : least;
    }
    for (int i = 0; i < outline->count; i++) {
        outline->vertices[i].starts_body = i == 0 || reader->gaps[i] > least;
    }
}

static bool are_equal(const Vertex *a, const Vertex *b) {
    return a->at[0] == b->at[0] && a->at[1] == b->at[1];
}

static void reverse(Vertex *first, Vertex *last) {
    for (; first < last; first++, last--) {
        const Vertex kept = *first;
        *first = *last;
        *last = kept;
    }
}

// Two surfaces that both run from the leading edge to the trailing edge become one loop.
static void join_surfaces(Outline *outline, int upper_count) {
    reverse(outline->vertices, outline->vertices + upper_count - 1);
    for (int i = 0; i < outline->count; i++) {
        outline->vertices[i].starts_body = i == 0;
    }
}

// Lednicer's format has the two surfaces' counts where the first point would be.
static bool read_surfaces(Outline *outline, Error *error) {
    Vertex *vertices = outline->vertices;
    const double upper = vertices->at[0], lower = vertices->at[1];
    const bool may_count = outline->count > 1 && fmin(upper, lower) >= 2 && upper == floor(upper) &&
                           lower == floor(lower);
    const bool adds_up = may_count && upper + lower == outline->count - 1;
    if (adds_up &&
        (vertices[1].starts_body || are_equal(&vertices[1], &vertices[1 + (int)upper]))) {
        outline->vertices++;
        outline->count--;
        join_surfaces(outline, (int)upper);
        return true;
    }
    if (may_count && vertices[1].starts_body) {
        return REFUSE(error,
                      "%s:%d: as the counts of Lednicer's format this announces %g and %g points, "
                      "but %d follow; as a point, it is separated from the rest by a blank line",
                      outline->name, vertices->line, upper, lower, outline->count - 1);
    }
    const int second = outline_body_end(outline, 0);
    if (second < outline->count && outline_body_end(outline, second) == outline->count) {
        if (are_equal(vertices, &vertices[second])) {
            join_surfaces(outline, second);
        } else if (are_equal(&vertices[second - 1], &vertices[second])) {
            vertices[second].starts_body = false;
        }
    }
    return true;
}

bool outline_read_file(Outline *outline, Arena *arena, const char *bytes, size_t size,
                       Warnings *warnings, Error *error) {
    char *text = text_decode(arena, bytes, size, error);
    if (!text) {
        return FAIL_WITHIN(error, "%s", outline->name);
    }
    const size_t most = size < MAX_OUTLINE_POINTS ? size : MAX_OUTLINE_POINTS;
    Reader reader = {outline, arena_allocate(arena, most, sizeof(int), error), .warnings = warnings,
                     .error = error};
    if (!reader.gaps || !reserve_vertices(outline, arena, text, "\n", error)) {
        return false;
    }
    while (text) {
        reader.line++;
        if (!read_line(&reader, strsep(&text, "\n"))) {
            return FAIL_WITHIN(error, "%s:%d", outline->name, reader.line);
        }
    }
    mark_bodies(&reader);
    return check_whole_file(&reader) && read_surfaces(outline, error);
}

static bool read_item(Outline *outline, char *item, bool starts_body, Error *error) {
    Vertex vertex = {.line = outline->count + 1, .starts_body = starts_body};
    char *rest = NULL;
    const char *x = strtok_r(item, " \t", &rest), *y = x ? strtok_r(NULL, " \t", &rest) : NULL;
    if (!y || strtok_r(NULL, " \t", &rest) || !number_row_value(x, &vertex.at[0]) ||
        !number_row_value(y, &vertex.at[1])) {
        return REFUSE(error, "expected two plain numbers with a blank between them, as in "
                             "'0 0, 1 0, 0.5 1'");
    }
    return append(outline, vertex, error);
}

bool outline_read_list(Outline *outline, Arena *arena, const char *list, Error *error) {
    char *text = arena_copy(arena, list, strlen(list), error);
    outline->is_list = true;
    if (!text || !reserve_vertices(outline, arena, text, ",|", error)) {
        return false;
    }
    while (text) {
        char *body = strsep(&text, "|");
        for (bool starts_body = true; body; starts_body = false) {
            if (!read_item(outline, strsep(&body, ","), starts_body, error)) {
                return FAIL_WITHIN(error, "%s: point %d", outline->name, outline->count + 1);
            }
        }
    }
    return true;
}
