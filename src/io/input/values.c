// Reading one value by its key's type.
#include "io/input/stages.h"

#include <stdlib.h>
#include <string.h>

#include "io/input/text/text.h"

bool refuse_word(const Entry *entry, const char *words, Error *error) {
    Nearest nearest = nearest_start(entry->value);
    words_offer(words, &nearest);
    return REFUSE(error, "%s: '%.60s' is not one of %.*s; the nearest is '%s'", entry->origin,
                  entry->value, (int)strcspn(words, " "), words, nearest.text);
}

static bool read_bounded(Scope *scope, const Key *key, const Entry *entry, double *value,
                         Error *error) {
    if ((key->flags & KEY_OR_AUTO) && words_find("auto", entry->value) == 0) {
        *value = AUTOMATIC;
        return true;
    }
    if (!scope_number(scope, entry, value, error)) {
        return false;
    }
    const bool bounded = key->low != 0 || key->high != 0, strict = key->flags & KEY_ABOVE_LOW;
    if (bounded && (strict ? *value <= key->low : *value < key->low)) {
        return REFUSE(error, "%s: %s must be %s %g, not %s", entry->origin, key->name,
                      strict ? "greater than" : "at least", key->low, number_text(*value).text);
    }
    return !bounded || *value <= key->high ||
           REFUSE(error, "%s: %s is above the limit of %s", entry->origin, number_text(*value).text,
                  number_text(key->high).text);
}

static bool read_integer(Scope *scope, const Key *key, const Entry *entry, int64_t *integer,
                         Error *error) {
    double value;
    if ((key->flags & KEY_OR_NONE) && words_find("none", entry->value) == 0) {
        *integer = INT64_MAX;
        return true;
    }
    if (!read_bounded(scope, key, entry, &value, error)) {
        return false;
    }
    // Arithmetic such as 3/0.1 may miss a whole number by its rounding.
    *integer = llround(value);
    return fabs(value - round(value)) <= 1e-15 * value ||
           REFUSE(error, "%s: %s must be a whole number (an integer), not %s", entry->origin,
                  key->name, number_text(value).text);
}

static bool read_word(const Entry *entry, const char *words, int *index, Error *error) {
    *index = words_find(words, strcmp(entry->value, "centre") == 0 ? "center" : entry->value);
    return *index >= 0 || refuse_word(entry, words, error);
}

_Static_assert(sizeof(Limiter) == sizeof(int), "enums are stored as ints");

bool resolve_value(Input *input, Scope *scope, const Key *key, const Entry *entry, Error *error) {
    void *target = (char *)input + key->offset;
    int index;
    switch (key->type) {
    case KEY_NUMBER:
        return read_bounded(scope, key, entry, target, error);
    case KEY_INTEGER:
        return read_integer(scope, key, entry, target, error);
    case KEY_WORD:
        return read_word(entry, key->words, target, error);
    case KEY_SWITCH:
        if (!read_word(entry, "off|on|false|true|no|yes|0|1", &index, error)) {
            return false;
        }
        *(bool *)target = index % 2;
        return true;
    case KEY_TEXT:
        *(const char **)target = entry->value;
        return true;
    default:
        return true;
    }
}

// Cuts the next item from a list. Items are separated by commas outside brackets, or by blanks if
// they are all plain numbers.
static char *next_item(char **list, bool by_blanks) {
    char *item = *list + (by_blanks ? strspn(*list, " \t") : 0), *end = item;
    for (int depth = 0; *end && (depth > 0 || !strchr(by_blanks ? " \t" : ",", *end)); end++) {
        depth += (*end == '(') - (*end == ')');
    }
    *list = *end ? end + 1 : NULL;
    *end = '\0';
    return item;
}

static bool is_list_of_plain_numbers(const char *text) {
    for (char *end; *text; text = end + strspn(end, " \t")) {
        strtod(text, &end);
        if (end == text || !strchr(" \t", *end) || strchr("+-", *text)) {
            return false;
        }
    }
    return true;
}

static int compare_numbers(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

bool resolve_output_times(Input *input, Scope *scope, Error *error) {
    const Entry *entry = document_find(&input->document, "output", "times");
    if (!entry) {
        return true;
    }
    OutputSettings *output = &input->output;
    const size_t length = strlen(entry->value);
    char *list = arena_copy(&input->arena, entry->value, length, error);
    double *times = arena_allocate(&input->arena, length + 1, sizeof *times, error);
    if (!list || !times) {
        return false;
    }
    for (const bool by_blanks = is_list_of_plain_numbers(list); list;) {
        Expression time;
        if (output->time_count == MAX_SNAPSHOTS) {
            return REFUSE(error, "%s: more times than the limit of %d", entry->origin,
                          MAX_SNAPSHOTS);
        }
        if (!scope_expression(scope, entry, next_item(&list, by_blanks), 0, NULL, &time, error)) {
            return false;
        }
        if (time.value < 0) {
            return REFUSE(error, "%s: the time %g is negative", entry->origin, time.value);
        }
        times[output->time_count++] = time.value;
    }
    qsort(times, output->time_count, sizeof *times, compare_numbers);
    output->times = times;
    return true;
}

bool check_output_count(const Input *input, double end, Error *error) {
    const double interval = input->output.interval;
    return interval == 0 || end / interval <= MAX_SNAPSHOTS ||
           REFUSE(error, "%s: this makes %.3g snapshots, more than the limit of %d",
                  input_origin(input, "output", "interval"), end / interval, MAX_SNAPSHOTS);
}

void warn_of_late_outputs(Input *input) {
    const OutputSettings *output = &input->output;
    const double end = input->problem.time.end;
    if (output->time_count > 0 && output->times[output->time_count - 1] > end) {
        WARN(&input->warnings, late_output_times, input_origin(input, "output", "times"), end);
    }
}
