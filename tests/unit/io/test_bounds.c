// Trees against muparser, and enclosures against values, on seeded random expressions.
#include <criterion/criterion.h>
#include <muParserDLL.h>
#include <stdio.h>
#include <string.h>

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

// Without brackets between the terms, so that both parsers must agree on precedence.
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

// Returns whether the enclosure was narrow enough to say anything.
static bool check_box(Random *random, const Expression *expression) {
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
                  "%s is %g at (%g, %g), outside [%g, %g]", expression->text, value, variables[0],
                  variables[1], range.low, range.high);
    }
    return interval_width(range) < 0.1 * interval_magnitude(range);
}

static double as_it_is(double value) {
    return value;
}

// Each number and variable goes through a function that muparser's optimiser may not touch, so
// that it does the arithmetic as it is written.
static double muparser_value(const char *text, double *variables) {
    char guarded[65536];
    FILE *out = fmemopen(guarded, sizeof guarded, "w");
    while (*text) {
        const int length = (int)strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789.");
        const bool is_leaf = length > 0 && text[length] != '(';
        fprintf(out, is_leaf ? "keep(%.*s)" : "%.*s", length + !is_leaf, text);
        text += length + !is_leaf;
    }
    cr_assert_eq(fclose(out), 0);
    muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
    mupDefineFun1(parser, "keep", as_it_is, false);
    for (const Function *function = functions; function->name; function++) {
        if (function->of_one) {
            mupDefineFun1(parser, function->name, function->of_one, false);
        } else if (!function->takes_any_number) {
            mupDefineFun2(parser, function->name, function->of_two, false);
        }
    }
    mupDefineVar(parser, "x", &variables[VARIABLE_X]);
    mupDefineVar(parser, "y", &variables[VARIABLE_Y]);
    mupSetExpr(parser, guarded);
    const double value = mupEval(parser);
    cr_assert(!mupError(parser), "%s", guarded);
    mupRelease(parser);
    return value;
}

static void check_reading(Random *random, const Expression *expression) {
    double variables[VARIABLE_COUNT] = {random_between(random, -3, 3)};
    variables[VARIABLE_Y] = random_between(random, -3, 3);
    const double value = tree_value(expression->tree, variables);
    const double expected = muparser_value(expression->text, variables);
    cr_assert(value == expected || (isnan(value) && isnan(expected)) ||
                  fabs(value - expected) <= 1e-12 * fabs(expected),
              "%s is %.17g, not %.17g", expression->text, value, expected);
}

Test(state_bounds, holds_every_value) {
    Random random = random_from(7);
    int narrow = 0;
    for (int trial = 0; trial < 3000; trial++) {
        char text[8192];
        FILE *out = fmemopen(text, sizeof text, "w");
        write_sum(&random, out, 2);
        cr_assert_eq(fclose(out), 0);
        Arena arena = {0};
        Document document = {.arena = &arena};
        Scope scope = {.document = &document};
        Expression expression;
        Error error;
        if (scope_expression(&scope, &(Entry){.origin = ""}, text, USES_X | USES_Y, &expression,
                             &error)) {
            check_reading(&random, &expression);
            narrow += check_box(&random, &expression);
        }
        arena_free(&arena);
    }
    cr_assert_gt(narrow, 500);
}
