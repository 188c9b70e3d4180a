// The tallest formulas that an input can hold, on threads with small stacks.
#include <criterion/criterion.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/input/input.h"
#include "schemes/catalog.h"

#ifndef __has_feature
#define __has_feature(feature) 0 // NOLINT(bugprone-reserved-identifier)
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
enum { PADDING = 4 }; // AddressSanitizer pads every local variable
#else
enum { PADDING = 1 };
#endif

// Half of musl's default for a thread, and a quarter of Linux's for a program.
enum { EVALUATION_STACK = PADDING * (64 << 10), PARSING_STACK = PADDING * (2 << 20) };

// The text is `before` repeated, `middle`, and `after` repeated. Its value is for x = 1.
typedef struct {
    const char *before, *middle, *after;
    int repeats;
    double value;
} TallFormula;

typedef struct {
    char *text;
    size_t size;
    Input input;
    Error error;
    bool is_read;
    double value;
    Interval bounds;
} Trial;

static void *read_input(void *context) {
    Trial *trial = context;
    trial->is_read =
        input_read_text(&trial->input, "tall.ini", trial->text, trial->size, &trial->error) &&
        input_resolve(&trial->input, scheme_catalog(), &trial->error);
    return NULL;
}

// The region is on both sides of x = 1, so that it does not decide the condition x < 1.
static void *evaluate(void *context) {
    Trial *trial = context;
    const Formulas *formulas = &trial->input.problem.formulas;
    const Region region = {.position = {interval_of(0.9999, 1, USES_X)}};
    trial->value = formulas_choice(formulas, ROLE_INITIAL, &(Point){.position = {1}}).state.q[0];
    trial->bounds = formulas->bounds_of(formulas->source, ROLE_INITIAL, &region).q[0];
    return NULL;
}

static void run_with_stack(size_t bytes, void *(*function)(void *), Trial *trial) {
    pthread_attr_t attributes;
    pthread_t thread;
    cr_assert_eq(pthread_attr_init(&attributes), 0);
    const size_t least = PTHREAD_STACK_MIN;
    cr_assert_eq(pthread_attr_setstacksize(&attributes, bytes > least ? bytes : least), 0);
    cr_assert_eq(pthread_create(&thread, &attributes, function, trial), 0);
    cr_assert_eq(pthread_join(thread, NULL), 0);
    pthread_attr_destroy(&attributes);
}

static void write_formula(FILE *out, TallFormula formula) {
    for (int i = 0; i <= 2 * formula.repeats; i++) {
        fputs(i < formula.repeats    ? formula.before
              : i == formula.repeats ? formula.middle
                                     : formula.after,
              out);
    }
}

// The formula lies at the end of the longest chain of defines, so that it is parsed deepest.
static void check(TallFormula formula, TallFormula choice) {
    Trial *trial = calloc(1, sizeof *trial);
    cr_assert_not_null(trial);
    FILE *out = open_memstream(&trial->text, &trial->size);
    cr_assert_not_null(out);
    fputs("[problem]\nequations = advection\n[grid]\nnx = 4\n[time]\nend = 0\n[define]\n", out);
    for (int i = 0; i < 99; i++) {
        fprintf(out, "d%d = 1*d%d\n", i, i + 1);
    }
    fputs("d99 = ", out);
    write_formula(out, formula);
    fputs("\n[state.a]\nu = d0\n[state.b]\nu = d0 + 1\n[initial]\nstate = ", out);
    write_formula(out, choice);
    cr_assert_eq(fclose(out), 0);
    run_with_stack(PARSING_STACK, read_input, trial);
    cr_assert(trial->is_read, "%s", trial->error.message);
    run_with_stack(EVALUATION_STACK, evaluate, trial);
    const double expected = formula.value + choice.value;
    cr_expect(trial->value == expected && trial->bounds.low <= expected &&
                  trial->bounds.high >= expected && isfinite(interval_width(trial->bounds)),
              "%s%s%s is %g, within [%g, %g]", formula.before, formula.middle, formula.after,
              trial->value, trial->bounds.low, trial->bounds.high);
    input_free(&trial->input);
    free(trial->text);
    free(trial);
}

Test(stack, suffices_for_the_tallest_formulas) {
    static const TallFormula formulas[] = {
        {"", "x", "+x", 1999, 2000},
        {"x^", "x", "", 1999, 1},
        {"x^-", "x", "", 1333, 1},
        {"x<1?2:", "3", "", 666, 3},
        {"x?", "5*x", ":2", 999, 5},
        {"x<1?0:0||x&&x<x+x*-x^abs(", "x", ")", 100, 0},
        {"x+x+x+x+x+x+x+x+x+max(x,x,x,x,x,x,x,x,", "x", ")", 100, 901}};
    for (size_t i = 0; i < sizeof formulas / sizeof formulas[0]; i++) {
        check(formulas[i], (TallFormula){"", "a", ""});
    }
}

Test(stack, suffices_for_the_tallest_choices) {
    static const TallFormula choices[] = {{"x?", "b", ":a", 999, 1},
                                          {"t?a:", "b", "", 999, 1},
                                          {"x<1?", "a", ":b", 666, 1},
                                          {"x<1?a:", "b", "", 666, 1},
                                          {"x+", "x<1991?a:b", "", 1990, 1}};
    for (size_t i = 0; i < sizeof choices / sizeof choices[0]; i++) {
        check((TallFormula){"", "x", "+x", 1999, 2000}, choices[i]);
    }
}
