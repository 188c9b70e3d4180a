#include "io/input/text/text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { FIRST_BYTES = 1 << 16 };

// Returns the cause of a failure, or zero.
static int read_stream(FILE *stream, size_t limit, Bytes *file) {
    for (size_t capacity = 0; file->size == capacity && capacity <= limit;) {
        capacity = 2 * capacity + FIRST_BYTES < limit ? 2 * capacity + FIRST_BYTES : limit + 1;
        char *larger = realloc(file->bytes, capacity);
        if (!larger) {
            return ENOMEM;
        }
        file->bytes = larger;
        file->size += fread(larger + file->size, 1, capacity - file->size, stream);
    }
    return ferror(stream) ? errno : 0;
}

bool whole_file_read(const char *path, size_t limit, Bytes *file, Error *error) {
    *file = (Bytes){0};
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        return REFUSE(error, "cannot read %s: %s", path, strerror(errno));
    }
    const int cause = read_stream(stream, limit, file);
    if (fclose(stream) != 0 || cause) {
        error_set(error, cause == ENOMEM ? STATUS_FAILED : STATUS_BAD_INPUT, "cannot read %s: %s",
                  path, strerror(cause ? cause : errno));
        return false;
    }
    return true;
}

// From the byte-order mark or, since an input starts in ASCII, from where the zeros are.
static const char *wide_encoding(const unsigned char *b, size_t size) {
    if (size >= 4 && b[2] == 0 && b[3] == 0 && b[0] != 0 && (b[1] == 0 || b[1] == 0xfe)) {
        return "UTF-32LE";
    }
    if (size >= 4 && b[0] == 0 && b[1] == 0 && b[3] != 0) {
        return "UTF-32BE";
    }
    if (size >= 2 && ((b[0] == 0xff && b[1] == 0xfe) || (b[0] != 0 && b[1] == 0))) {
        return "UTF-16LE";
    }
    if (size >= 2 && ((b[0] == 0xfe && b[1] == 0xff) || (b[0] == 0 && b[1] != 0))) {
        return "UTF-16BE";
    }
    return NULL;
}

// Converts to UTF-8. `size` is the input's on entry and the output's on return.
static bool convert(const char *encoding, const char *bytes, size_t *size, char *output,
                    size_t capacity) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return false;
    }
    char *input = (char *)bytes;
    size_t room = capacity;
    const bool ok = iconv(converter, &input, size, &output, &room) != (size_t)-1;
    iconv_close(converter);
    *size = capacity - room;
    return ok;
}

static void unify_line_endings(char *text) {
    char *out = text;
    for (const char *in = text; *in; in++) {
        if (in[0] != '\r' || in[1] != '\n') {
            *out++ = (char)(*in == '\r' ? '\n' : *in);
        }
    }
    *out = '\0';
}

char *text_decode(Arena *arena, const char *bytes, size_t size, Error *error) {
    const char *encoding = wide_encoding((const unsigned char *)bytes, size);
    const size_t capacity = 2 * size;
    char *text = arena_allocate(arena, capacity + 1, 1, error);
    if (!text) {
        return NULL;
    }
    if (!encoding) {
        memcpy(text, bytes, size);
    }
    if ((encoding && !convert(encoding, bytes, &size, text, capacity)) || strlen(text) != size) {
        error_set(error, STATUS_BAD_INPUT, "this is not a text file in UTF-8 or UTF-16");
        return NULL;
    }
    // DOS editors end a file with Ctrl-Z.
    if (size > 0 && text[size - 1] == '\x1a') {
        text[size - 1] = '\0';
    }
    unify_line_endings(text);
    return text;
}

static int first_line_not_in_utf8(const char *text) {
    for (int line = 1; *text; text += utf8_length(text)) {
        if (utf8_length(text) == 0) {
            return line;
        }
        line += *text == '\n';
    }
    return 0;
}

char *text_from_windows(Arena *arena, char *text, int *first_line, Error *error) {
    *first_line = first_line_not_in_utf8(text);
    if (*first_line == 0) {
        return text;
    }
    enum { MOST_BYTES = 3 }; // of such a character in UTF-8
    char *result = arena_allocate(arena, MOST_BYTES * strlen(text) + 1, 1, error), *out = result;
    iconv_t converter = iconv_open("UTF-8", "CP1252");
    const bool can_convert = (intptr_t)converter != -1;
    while (result && *text) {
        size_t length = utf8_length(text), one = 1, room = MOST_BYTES;
        // A byte that has no meaning there either stays, and is refused outside comments.
        if (length > 0 || !can_convert ||
            iconv(converter, &text, &one, &out, &room) == (size_t)-1) {
            length += length == 0;
            out = mempcpy(out, text, length);
            text += length;
        }
    }
    if (can_convert) {
        iconv_close(converter);
    }
    return result;
}

size_t text_prefix(const char *text, const char *const *prefixes) {
    for (; *prefixes; prefixes++) {
        if (strncmp(text, *prefixes, strlen(*prefixes)) == 0) {
            return strlen(*prefixes);
        }
    }
    return 0;
}

size_t text_blank(const char *text) {
    // With the no-break, thin and zero-width spaces, and the byte-order mark.
    static const char *const blanks[] = {" ",      "\t",     "\u00a0", "\u2009",
                                         "\u202f", "\u200b", "\ufeff", NULL};
    return text_prefix(text, blanks);
}

char *text_trim(char *text) {
    while (text_blank(text)) {
        text += text_blank(text);
    }
    char *end = text;
    for (char *next = text; *next;) {
        const size_t blank = text_blank(next);
        next += blank ? blank : 1;
        end = blank ? end : next;
    }
    *end = '\0';
    return text;
}

void text_lower(char *text) {
    for (; *text; text++) {
        *text = (char)tolower((unsigned char)*text);
    }
}

Nearest nearest_start(const char *written) {
    return (Nearest){.written = written, .distance = INT_MAX};
}

static int least(int a, int b) {
    return a < b ? a : b;
}

// Insertions, deletions, changes and swaps of neighbours.
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int cost[NAME_SIZE][NAME_SIZE];
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const bool same = tolower((unsigned char)a[i - 1]) == tolower((unsigned char)b[j - 1]);
            cost[i][j] =
                least(cost[i - 1][j - 1] + !same, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a_length][b_length];
}

void nearest_offer(Nearest *nearest, const char *name, size_t length) {
    const int written_length = (int)strnlen(nearest->written, NAME_SIZE - 1);
    const int name_length = length < NAME_SIZE ? (int)length : NAME_SIZE - 1;
    const bool is_cut_short = written_length >= 3 && written_length < name_length &&
                              strncasecmp(nearest->written, name, written_length) == 0;
    const int distance =
        is_cut_short ? 1 : edit_distance(nearest->written, written_length, name, name_length);
    if (distance < nearest->distance) {
        nearest->distance = distance;
        snprintf(nearest->text, sizeof nearest->text, "%.*s", name_length, name);
    }
}

int words_find(const char *words, const char *word) {
    for (int index = 0;; index++) {
        const size_t length = strcspn(words, "| ");
        if (length == strlen(word) && strncasecmp(words, word, length) == 0) {
            return index;
        }
        if (words[length] != '|') {
            return -1;
        }
        words += length + 1;
    }
}

void words_offer(const char *words, Nearest *nearest) {
    for (bool more = true; more;) {
        const size_t length = strcspn(words, "| ");
        nearest_offer(nearest, words, length);
        more = words[length] == '|';
        words += length + 1;
    }
}
