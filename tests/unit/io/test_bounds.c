// Interval bounds against values, on seeded random expressions.
#include <criterion/criterion.h>
#include <stdio.h>

#include "io/input/expression/functions.h"
#include "io/input/formulas/scope.h"
#include "support/random.h"

static const char *any_of(Random *random, const char *const *words, size_t count) {
    return words[random_below(random, count)];
}

static void write_sum(Random *random, FILE *out, int depth);

static void write_call(Random *random, FILE *out, int depth) {
    size_t count = 0;
    while (functions[count].name) {
        count++;
    }
    const Function *function = &functions[random_below(random, count)];
    fprintf(out, "%s(", function->name);
    write_sum(random, out, depth);
    for (int more = function->of_one ? 0 : function->takes_any_number ? 2 : 1; more > 0; more--) {
        fputs(",", out);
        write_sum(random, out, depth);
    }
    fputs(")", out);
}

static void write_condition(Random *random, FILE *out, int depth) {
    static const char *const comparisons[] = {"<", ">", "<=", ">=", "!="};
    static const char *const endings[] = {"", " && x < 1", " || y > 0 && x > 0"};
    fputs("(", out);
    write_sum(random, out, depth);
    fprintf(out, "%s 0.377 %s ? ", any_of(random, comparisons, 5), any_of(random, endings, 3));
    write_sum(random, out, depth);
    fputs(" : y < 0.1 ? 2 : x)", out);
}

static void write_sum(Random *random, FILE *out, int depth) {
    static const char *const leaves[] = {"x", "y", "2", "3", "0.7"};
    static const char *const joints[] = {"+", "-", "*", "/", "^", "*-", "^-", "+-"};
    fputs(random_below(random, 4) ? "" : "-", out);
    for (size_t terms = random_below(random, 3) + 1; terms > 0; terms--) {
        const size_t kind = depth > 0 ? random_below(random, 4) : 3;
        if (kind == 3) {
            fputs(any_of(random, leaves, 5), out);
        } else {
            (kind == 0 ? write_condition : write_call)(random, out, depth - 1);
        }
        fputs(terms > 1 ? any_of(random, joints, 8) : "", out);
    }
}

// Returns whether the bounds were narrow enough to say anything.
static bool check_box(Random *random, const char *text, const Expression *expression) {
    double variables[VARIABLE_COUNT] = {0};
    Interval box[VARIABLE_COUNT];
    for (int axis = 0; axis < 2; axis++) {
        const double low = random_between(random, -3, 3);
        box[axis] =
            interval_of(low, low + pow(10, random_between(random, -4, 0.5)), USES_X << axis);
    }
    const Interval range = tree_bounds(expression->tree, box);
    for (int sample = 0; sample < 20; sample++) {
        for (int axis = 0; axis < 2; axis++) {
            variables[axis] = random_between(random, box[axis].low, box[axis].high);
        }
        const double value = tree_value(expression->tree, variables),
                     slack = 1e-9 * (1 + fabs(value));
        cr_assert(!isfinite(value) || (value >= range.low - slack && value <= range.high + slack),
                  "%s is %g at (%g, %g), outside [%g, %g]", text, value, variables[0], variables[1],
                  range.low, range.high);
    }
    return interval_width(range) < 0.1 * interval_magnitude(range);
}

Test(interval_bounds, hold_every_value) {
    Random random = random_from(7);
    int narrow = 0;
    for (int trial = 0; trial < 3000; trial++) {
        char text[8192];
        FILE *out = fmemopen(text, sizeof text, "w");
        write_sum(&random, out, 2);
        cr_assert_eq(fclose(out), 0);
        Arena arena = {0};
        Document document = {.arena = &arena, .entries = &(Entry){0}};
        Scope scope = {.document = &document};
        Expression expression;
        Error error;
        if (scope_expression(&scope, &(Entry){.origin = ""}, text, USES_X | USES_Y, NULL,
                             &expression, &error)) {
            narrow += check_box(&random, text, &expression);
        }
        arena_free(&arena);
    }
    cr_assert_gt(narrow, 500);
}
