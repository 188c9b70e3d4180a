#include "batch/csv.h"

#include <stdlib.h>
#include <string.h>

#include "io/input/text/text.h"

static char *after_blanks(char *text, char separator) {
    while (*text != separator && text_blank(text)) {
        text += text_blank(text);
    }
    return text;
}

// Moves the contents to where the opening quote is. Returns what follows the closing one, or NULL.
static char *unquote(char *cell, int *line) {
    for (char *in = cell + 1; *in; in++) {
        if (*in == '"' && *++in != '"') {
            *cell = '\0';
            return in;
        }
        *line += *in == '\n';
        *cell++ = *in;
    }
    return NULL;
}

bool csv_read_record(CsvReader *reader, Texts *cells, Error *error) {
    const char ends[] = {'\n', reader->separator, '\0'};
    cells->count = 0;
    for (bool has_more = true; has_more;) {
        char *cell = after_blanks(reader->rest, reader->separator);
        char *end = *cell == '"' ? unquote(cell, &reader->line) : cell + strcspn(cell, ends);
        if (!end) {
            return REFUSE(error, "a quote is never closed");
        }
        end = after_blanks(end, reader->separator);
        if (!strchr(ends, *end)) {
            return REFUSE(error, "a cell goes on after its closing quote");
        }
        has_more = *end && *end != '\n';
        reader->rest = *end ? end + 1 : NULL;
        *end = '\0';
        if (!LIST_APPEND(*cells, error, text_trim(cell))) {
            return false;
        }
    }
    reader->line++;
    return true;
}

static bool is_plain_number(const char *text) {
    char *end;
    strtod(text, &end);
    return !*end && !text[strspn(text, "0123456789+-.eE")];
}

void csv_write_cell(FILE *out, const char *text) {
    const char *start = text + strspn(text, " ");
    // Some spreadsheets also split lines at semicolons and tabs.
    const char *quote = strpbrk(text, ",;\t\"\r\n") ? "\"" : "";
    fputs(quote, out);
    if (*start && strchr("=+-@\t\r", *start) && !is_plain_number(start)) {
        fputc('\'', out);
    }
    for (const char *inner; (inner = strchr(text, '"')); text = inner + 1) {
        fprintf(out, "%.*s\"\"", (int)(inner - text), text);
    }
    fputs(text, out);
    fputs(quote, out);
}
