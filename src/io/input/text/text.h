// Reading text: files, encodings, blanks, and finding the name that a user meant.
// The program never sets a locale, so none of this depends on one.
#pragma once

#include "io/input/text/arena.h"
#include "io/printing.h"

enum { MAX_INPUT_BYTES = 1 << 20, NAME_SIZE = 64 };

typedef struct {
    char *bytes;
    size_t size;
} Bytes;

// It stops one byte beyond `limit`. The file may be a pipe. Free the bytes whatever happens.
bool whole_file_read(const char *path, size_t limit, Bytes *file, Error *error);
// Bytes in UTF-8, UTF-16 or UTF-32, as a string in UTF-8 with \n for every line ending.
char *text_decode(Arena *arena, const char *bytes, size_t size, Error *error);
// Reads the bytes that are not in UTF-8 as Windows-1252. Sets the first line with one, or 0.
char *text_from_windows(Arena *arena, char *text, int *first_line, Error *error);

// The length of the space, tab or other blank that `text` starts with, if any.
size_t text_blank(const char *text);
// Cuts blanks from both ends, in place.
char *text_trim(char *text);
void text_lower(char *text);
// Whether `text` starts with one of the strings in `prefixes`, which ends with NULL; its length.
size_t text_prefix(const char *text, const char *const *prefixes);

// Offer every valid name; `text` is then the nearest to the one that was written.
typedef struct {
    const char *written;
    char text[NAME_SIZE];
    int distance;
} Nearest;

Nearest nearest_start(const char *written);
void nearest_offer(Nearest *nearest, const char *name, size_t length);

// Lists of words are written "one|two|three", and end at a space or the end of the string.
int words_find(const char *words, const char *word); // -1 if it is not there
void words_offer(const char *words, Nearest *nearest);
