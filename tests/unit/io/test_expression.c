// Tokens, the parser and the values of trees, against known values and the C library.
#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "io/input/expression/parser.h"
#include "support/random.h"

#define COUNT(array) (sizeof(array) / sizeof(array)[0])

// The names a and b stand for two values, either as variables or as constants, which are folded.
static double value_with(const char *text, const double values[2], bool as_constants) {
    Arena arena = {0};
    Error error;
    Tree *tree = parse_expression(&arena, text, false, &error);
    cr_assert_not_null(tree, "%s", error.message);
    for (Node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        if (node->kind == NODE_NAME) {
            const int index = strcmp(node->name, "b") == 0;
            *node = as_constants ? (Node){NODE_NUMBER, .number = values[index]}
                                 : (Node){NODE_VARIABLE, .index = index};
        }
    }
    tree_finish(tree);
    const double value = tree_value(tree, values);
    arena_free(&arena);
    return value;
}

Test(tokens, have_their_kind_length_and_meaning) {
    static const struct {
        const char *text;
        TokenKind kind;
        int length;
        const char *symbol;
        double value;
    } cases[] = {{"1.5+", TOKEN_NUMBER, 3, "", 1.5},  {".25.5", TOKEN_NUMBER, 3, "", 0.25},
                 {"3.e+2", TOKEN_NUMBER, 5, "", 300}, {"1D-3", TOKEN_NUMBER, 4, "", 1e-3},
                 {"2e−1", TOKEN_NUMBER, 6, "", 0.2},  {"2e-x", TOKEN_NUMBER, 1, "", 2},
                 {"0x10", TOKEN_NUMBER, 1, "", 0},    {"0.0e999", TOKEN_NUMBER, 7, "", 0},
                 {"_a1-", TOKEN_NAME, 3, ""},         {"order", TOKEN_NAME, 5, ""},
                 {"OR(", TOKEN_SYMBOL, 2, "||"},      {"and x", TOKEN_SYMBOL, 3, "&&"},
                 {"***", TOKEN_SYMBOL, 2, "^"},       {"<=>", TOKEN_SYMBOL, 2, "<="},
                 {"< =", TOKEN_SYMBOL, 1, "<"},       {"≥", TOKEN_SYMBOL, 3, ">="},
                 {"×", TOKEN_SYMBOL, 2, "*"},         {" \t\u00a0", TOKEN_END, 0, ""}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const Token token = token_read(cases[i].text);
        cr_expect(token.kind == cases[i].kind && token.length == cases[i].length &&
                      strcmp(token.symbol, cases[i].symbol) == 0 && token.value == cases[i].value,
                  "%s", cases[i].text);
    }
    cr_expect(is_identifier("_x1") && !is_identifier("1x") && !is_identifier("x y") &&
              !is_identifier(""));
}

Test(parser, follows_the_precedence_of_mathematics) {
    // With a = 2 and b = 3.
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"1 + a*b", 7},
                 {"(1 + a)*b", 9},
                 {"10 - b - a", 5},
                 {"12/b/a", 2},
                 {"12/b*a", 8},
                 {"a*b^a", 18},
                 {"a^b^a", 512},
                 {"a**b", 8},
                 {"-a^2", -4},
                 {"(-a)^2", 4},
                 {"a^-a", 0.25},
                 {"a^-a^2", 0.0625},
                 {"a^-1*4", 2},
                 {"1 - -a", 3},
                 {"b*-a", -6},
                 {"-a + b", 1},
                 {"+a - +b", -1},
                 {"1 + 1 == a", 1},
                 {"b < a + a", 1},
                 {"(a < b) < 1", 0},
                 {"0 && 1 < a", 0},
                 {"a && a == a", 1},
                 {"1 || 0 && 0", 1},
                 {"0 and 0 or 1", 1},
                 {"0 || 1 ? a : b", 2},
                 {"1 ? a : b + 5", 2},
                 {"1 ? 0 : 1 ? a : b", 0},
                 {"1 ? 0 ? a : b : 5", 3},
                 {"max(1, 4, a)", 4},
                 {"SQRT (a*8)", 4},
                 {"min(0 ? 1 : a, b)", 2},
                 {"mod(-1, b)", 2},
                 {"mod(1, 0.1)", 0},
                 {"floor(2.7) + ceil(0.1)", 3},
                 {"−a×b", -6},
                 {"a ≠ b", 1}};
    for (size_t i = 0; i < 2 * COUNT(cases); i++) {
        const double value = value_with(cases[i / 2].text, (double[]){2, 3}, i % 2);
        cr_expect_eq(value, cases[i / 2].value, "%s is %g", cases[i / 2].text, value);
    }
}

static void expect_refusal(const char *text, bool is_choice, const char *words) {
    Arena arena = {0};
    Error error = {0};
    cr_expect(!parse_expression(&arena, text, is_choice, &error) &&
                  error.status == STATUS_BAD_INPUT && strstr(error.message, words),
              "'%s' gives: %s", text, error.message);
    arena_free(&arena);
}

Test(parser, gives_the_column_of_a_fault_and_what_it_expected) {
    static const char *const cases[][2] = {
        {"", "column 1: expected a number, a name or '(', but the expression ends"},
        {"1 +  ", "column 6: expected a number, a name or '(', but the expression ends"},
        {"1.4   5",
         "cannot read '1.4   5' at column 7: expected an operator or the end, but found '5'"},
        {"1.4.2", "column 4: expected an operator or the end, but found '.2'"},
        {"2pi", "column 2: expected an operator or the end, but found 'pi'"},
        {"2(x)", "column 2: expected an operator"},
        {"1d−3 × x ≤ y and ** 2", "column 18: expected a number, a name or '(', but found '**'"},
        {"x²", "column 2: expected an operator or the end, but found '²'"},
        {"--x", "column 2: expected a number"},
        {"()", "column 2: expected a number"},
        {"(x + 1", "column 7: expected an operator or ')', but the expression ends"},
        {"x + 1)", "column 6: expected an operator or the end, but found ')'"},
        {"x ? 1", "column 6: expected an operator, or the ':' of a choice"},
        {"x : 1", "column 3: expected an operator"},
        {"x ? (1 : 2)", "column 8: expected an operator or ')'"},
        {"x & y", "column 3: expected an operator"},
        {"x = 1", "found '='; to compare, write '=='"},
        {"1,4", "decimals take a point"},
        {"sin((1,4))", "column 7: expected an operator or ')', but found ','; a comma"},
        {"0 < x + 1 <= 2", "column 11: comparisons cannot be chained"},
        {"x < 1 == 1", "column 7: comparisons cannot be chained"},
        {"x / 0.0", "column 3: division by zero"},
        {"2*1e309", "column 3: the number is outside the range"},
        {"1e-308", "column 1: the number is outside the range"},
        {"1e-999", "column 1: the number is outside the range"},
        {"1 + sqr(2)", "column 5: unknown function 'sqr'; the nearest is 'sqrt'"},
        {"2*sin(1, 2)", "column 3: sin takes one argument, not 2"},
        {"pow(2)", "pow takes two arguments, not 1"},
        {"atan2(1, 2, 3)", "atan2 takes two arguments, not 3"},
        {"min()", "column 5: expected a number"},
        {"max(1,)", "column 7: expected a number"},
        {"max(1 2)", "column 7: expected an operator, ',' or ')'"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        expect_refusal(cases[i][0], false, cases[i][1]);
    }
}

Test(parser, allows_no_arithmetic_on_the_states_of_a_choice) {
    expect_refusal("1", true, "column 1: expected a state's name");
    expect_refusal("a + b", true, "column 3: expected a state's name");
    expect_refusal("x ? a : 2*b", true, "column 10: expected a state's name");
    expect_refusal("x ? +a : b", true, "column 5: expected a state's name");
    expect_refusal("max(x ? a : b)", true, "column 1: expected a state's name");
    Arena arena = {0};
    const Tree *tree = parse_expression(&arena, "(p ? q : r) ? (A) : s ? B : C", true, &(Error){0});
    cr_assert_not_null(tree);
    for (const Node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        cr_expect(node->kind != NODE_NAME || node->is_choice == (node->name[0] < 'a'));
    }
    arena_free(&arena);
}

Test(parser, has_the_documented_limits) {
    char text[4002] = "1.";
    memset(text + 2, '0', 3998);
    cr_expect_eq(value_with(text, NULL, true), 1);
    text[4000] = '0';
    expect_refusal(text, false, "limit of 4000");
    memset(text, '(', 101);
    text[101] = '7';
    memset(text + 102, ')', 100);
    text[202] = '\0';
    cr_expect_eq(value_with(text + 1, NULL, true), 7);
    expect_refusal(text, false, "column 101: brackets are nested deeper than the limit of 100");
}

enum { VALUE_COUNT = 56 };

static void make_values(double values[VALUE_COUNT]) {
    static const double extremes[] = {0,    0.5,         1,           2,        3,   1e-300, 1e-17,
                                      1e-8, 1 - 0x1p-53, 1 + 0x1p-52, 700,      1e7, 0x1p29, 0x1p31,
                                      1e17, 1e150,       1e300,       INFINITY, NAN};
    Random random = random_from(5);
    for (size_t i = 0; i < VALUE_COUNT; i++) {
        values[i] = i < 2 * COUNT(extremes) ? (i % 2 ? -1 : 1) * extremes[i / 2]
                                            : random_between(&random, -4, 4);
    }
}

static bool are_same(double a, double b) {
    return isnan(a) ? isnan(b) : a == b && !signbit(a) == !signbit(b);
}

typedef struct {
    const char *text;
    double value;
} Form;

static void check_forms(const Form *forms, size_t count, double a, double b) {
    for (size_t i = 0; i < 2 * count; i++) {
        const double value = value_with(forms[i / 2].text, (double[]){a, b}, i % 2);
        cr_assert(are_same(value, forms[i / 2].value), "%s is %.17g for %.17g and %.17g",
                  forms[i / 2].text, value, a, b);
    }
}

Test(functions, of_one_argument_give_what_c_gives) {
    double values[VALUE_COUNT];
    make_values(values);
    for (int i = 0; i < VALUE_COUNT; i++) {
        const double a = values[i];
        const Form forms[] = {{"sqrt(a)", sqrt(a)},
                              {"exp(a)", exp(a)},
                              {"log(a)", log(a)},
                              {"ln(a)", log(a)},
                              {"log10(a)", log10(a)},
                              {"log2(a)", log2(a)},
                              {"abs(a)", fabs(a)},
                              {"floor(a)", floor(a)},
                              {"ceil(a)", ceil(a)},
                              {"sin(a)", sin(a)},
                              {"cos(a)", cos(a)},
                              {"tan(a)", tan(a)},
                              {"asin(a)", asin(a)},
                              {"acos(a)", acos(a)},
                              {"atan(a)", atan(a)},
                              {"sinh(a)", sinh(a)},
                              {"cosh(a)", cosh(a)},
                              {"tanh(a)", tanh(a)},
                              {"asinh(a)", asinh(a)},
                              {"acosh(a)", acosh(a)},
                              {"atanh(a)", atanh(a)},
                              {"erf(a)", erf(a)},
                              {"sign(a)", a > 0   ? 1
                                          : a < 0 ? -1
                                                  : 0}};
        check_forms(forms, COUNT(forms), a, 0);
        size_t count = 0;
        for (const Function *function = functions; function->name; function++) {
            count += function->of_one != NULL;
        }
        cr_assert_eq(count, COUNT(forms));
    }
}

// An optimiser that regroups these cancels or overflows.
Test(arithmetic, is_done_as_it_is_written) {
    double values[VALUE_COUNT];
    make_values(values);
    for (int i = 0; i < VALUE_COUNT; i++) {
        const double a = values[i];
        const Form forms[] = {{"-a", -a},
                              {"a^2", a * a},
                              {"-a^3", -pow(a, 3)},
                              {"max(a)", a},
                              {"2^-a^2", pow(2, -(a * a))},
                              {"atan2(-a, -1)", atan2(-a, -1)},
                              {"ceil(log2(a))", ceil(log2(a))},
                              {"(a - 1e17)*3", (a - 1e17) * 3},
                              {"(a - 1)/3", (a - 1) / 3},
                              {"a*1e160*1e160", a * 1e160 * 1e160},
                              {"a/1e160/1e160", a / 1e160 / 1e160},
                              {"a + 1e17 - 1e17", a + 1e17 - 1e17}};
        check_forms(forms, COUNT(forms), a, 0);
    }
}

// Short of 2^32 turns, mod is as good as the last bit of its argument, round the period.
static void check_modulo(double a, double b) {
    const double rest = fmod(a, b), exact = rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
    const double slack = fabs(a) < 0x1p32 * fabs(b) ? nextafter(fabs(a), INFINITY) - fabs(a) : -1;
    for (int as_constants = 0; as_constants < 2; as_constants++) {
        const double value = value_with("mod(a, b)", (double[]){a, b}, as_constants);
        const double error = fmin(fabs(value - exact), fabs(fabs(value - exact) - fabs(b)));
        cr_assert(value == exact || (isnan(value) && isnan(exact)) || error <= slack,
                  "mod(%.17g, %.17g) is %.17g", a, b, value);
    }
}

Test(functions, and_operators_of_two_arguments_give_what_c_gives) {
    double values[VALUE_COUNT];
    make_values(values);
    for (int i = 0; i < VALUE_COUNT * VALUE_COUNT; i++) {
        const double a = values[i / VALUE_COUNT], b = values[i % VALUE_COUNT];
        // Unlike C's, min and max keep a first argument that is NaN, as they did in version 1.0.
        const bool keeps_first = isnan(a) || a == b;
        const Form forms[] = {{"a + b", a + b},
                              {"a - b", a - b},
                              {"a*b", a * b},
                              {"a/b", a / b},
                              {"a < b", a < b},
                              {"a <= b", a <= b},
                              {"a > b", a > b},
                              {"a >= b", a >= b},
                              {"a == b", a == b},
                              {"a != b", a != b},
                              {"a && b", a != 0 && b != 0},
                              {"a || b", a != 0 || b != 0},
                              {"a ? b : 7", a != 0 ? b : 7},
                              {"a^b", b == 2 ? a * a : pow(a, b)},
                              {"pow(a, b)", pow(a, b)},
                              {"atan2(a, b)", atan2(a, b)},
                              {"min(a, b)", keeps_first ? a : fmin(a, b)},
                              {"max(a, b)", keeps_first ? a : fmax(a, b)},
                              {"min(a, 1, b)", keeps_first && !(a > 1) ? a : fmin(fmin(a, 1), b)}};
        check_forms(forms, COUNT(forms), a, b);
        check_modulo(a, b);
    }
}
