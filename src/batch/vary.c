#include "batch/vary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/input/outline/number_row.h"
#include "io/input/text/text.h"

enum { MOST_DECIMALS = 340 }; // of any double's shortest form

typedef struct {
    double first, step, last;
    int decimals; // of every value
} Steps;

static double rounded(double value, int decimals) {
    char text[2 * MOST_DECIMALS];
    snprintf(text, sizeof text, "%.*f", decimals, value);
    return strtod(text, NULL) + 0; // which turns -0 into 0
}

static double value_at(Steps steps, double index) {
    return rounded(steps.first + index * steps.step, steps.decimals);
}

static bool read_steps(char *text, Steps *steps, Error *error) {
    double *const numbers[] = {&steps->first, &steps->step, &steps->last};
    bool ok = true;
    for (int i = 0; i < 3; i++) {
        ok = ok && text && number_row_value(text_trim(strsep(&text, ":")), numbers[i]);
    }
    if (!ok || text) {
        return REFUSE(error, "a range is three plain numbers, FIRST:STEP:LAST");
    }
    if (steps->step == 0) {
        return REFUSE(error, "the step is zero");
    }
    while (steps->decimals < MOST_DECIMALS &&
           (rounded(steps->first, steps->decimals) != steps->first ||
            rounded(steps->step, steps->decimals) != steps->step)) {
        steps->decimals++;
    }
    return (steps->last - steps->first) / steps->step >= 0 ||
           REFUSE(error, "a step of %g leads away from %g; the form is FIRST:STEP:LAST",
                  steps->step, steps->last);
}

static bool add_range(Arena *arena, char *text, Texts *values, Error *error) {
    Steps steps = {0};
    if (!read_steps(text, &steps, error)) {
        return false;
    }
    double last = round((steps.last - steps.first) / steps.step);
    const double end = value_at(steps, last);
    last -= steps.step > 0 ? end > steps.last : end < steps.last;
    if (last + (double)values->count >= MAX_CASES) {
        return REFUSE(error, "this makes %.6g values, and the limit is %d cases",
                      last + 1 + (double)values->count, MAX_CASES);
    }
    for (int index = 0; index <= last; index++) {
        const double value = value_at(steps, index);
        if (index > 0 && value == value_at(steps, index - 1)) {
            return REFUSE(error, "the step is too small to change %g", value);
        }
        char *digits = arena_print(arena, error, "%s", number_text(value).text);
        if (!digits || !LIST_APPEND(*values, error, digits)) {
            return false;
        }
    }
    return true;
}

// A comma inside parentheses does not end an item. NULL if one is never closed.
static char *end_of_item(char *text) {
    int depth = 0;
    for (; *text && (depth > 0 || *text != ','); text++) {
        depth += (*text == '(') - (*text == ')');
    }
    return depth > 0 ? NULL : text;
}

static bool add_item(Arena *arena, char **rest, Column *column, Error *error) {
    char *item = *rest + strspn(*rest, " ");
    const bool is_quoted = *item == '"' || *item == '\'';
    char *end = is_quoted ? strchr(item + 1, *item) : end_of_item(item);
    if (!end) {
        return REFUSE(error, "a %s is never closed", is_quoted ? "quote" : "parenthesis");
    }
    if (is_quoted) {
        *end++ = '\0';
        end += strspn(end, " ");
    }
    if (*end && *end != ',') {
        return REFUSE(error, "a value goes on after its closing quote");
    }
    *rest = *end ? end + 1 : NULL;
    *end = '\0';
    item = text_trim(item + is_quoted);
    if (!*item) {
        return REFUSE(error, "a value is missing");
    }
    // The colon of a condition has a question mark before it.
    const bool is_range = !is_quoted && !column->is_text && strchr(item, ':') && !strchr(item, '?');
    return is_range ? add_range(arena, item, &column->values, error)
                    : LIST_APPEND(column->values, error, item);
}

bool vary_read(Arena *arena, const char *argument, Columns *columns, Error *error) {
    char *rest = arena_copy(arena, argument, strlen(argument), error);
    const char *key = strsep(&rest, "=");
    Column column;
    bool ok = key && (rest || REFUSE(error, "expected KEY=A,B,C or KEY=FIRST:STEP:LAST")) &&
              column_of_key(arena, key, &column, error) && LIST_APPEND(*columns, error, column);
    while (ok && rest) {
        ok = add_item(arena, &rest, &columns->items[columns->count - 1], error);
    }
    return ok || FAIL_WITHIN(error, "--vary %.100s", argument);
}
