// Encodings, and the INI document, against known values.
#include <criterion/criterion.h>
#include <string.h>

#include "io/input/text/document.h"
#include "io/input/text/text.h"

#define COUNT(array) (sizeof(array) / sizeof(array)[0])
#define BYTES(literal) literal, sizeof(literal) - 1

Test(text, is_decoded_to_utf8_with_one_kind_of_line_ending) {
    // NULL where the bytes are refused.
    static const struct {
        const char *bytes;
        size_t size;
        const char *text;
    } cases[] = {{BYTES(""), ""},
                 {BYTES("a\r\nb\rc\n\r\r\n"), "a\nb\nc\n\n\n"},
                 {BYTES("é\n\x1a"), "é\n"},
                 {BYTES("x\0\xe9\0\r\0\n\0"), "xé\n"},
                 {BYTES("\0x\0\xe9"), "xé"},
                 {BYTES("\xff\xfex\0\xac\x20"), "\ufeffx€"},
                 {BYTES("\xfe\xff\0x\xd8\x35\xde\xfe"), "\ufeffx\U0001d6fe"},
                 {BYTES("\xff\xfe\0\0x\0\0\0"), "\ufeffx"},
                 {BYTES("x\0\0\0\xe9\0\0\0"), "xé"},
                 {BYTES("\0\0\xfe\xff\0\0\0x"), "\ufeffx"},
                 {BYTES("[grid]\0\1"), NULL},
                 {BYTES("x\0y"), NULL}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Arena arena = {0};
        Error error = {0};
        const char *text = text_decode(&arena, cases[i].bytes, cases[i].size, &error);
        cr_expect(cases[i].text ? text && strcmp(text, cases[i].text) == 0
                                : !text && error.status == STATUS_BAD_INPUT,
                  "case %zu", i);
        arena_free(&arena);
    }
}

Test(text, that_is_not_utf8_is_read_as_windows_1252) {
    Arena arena = {0};
    int line;
    cr_expect_str_eq(
        text_from_windows(&arena, (char[]){"ü\n\n\xfc \x80\n\x96"}, &line, &(Error){0}),
        "ü\n\nü €\n–");
    cr_expect_eq(line, 3);
    cr_expect_str_eq(text_from_windows(&arena, (char[]){"ü\n€"}, &line, &(Error){0}), "ü\n€");
    cr_expect_eq(line, 0);
    arena_free(&arena);
}

Test(text, words_are_found_whole_and_misspellings_get_the_nearest) {
    cr_expect_eq(words_find("mc|minmod|none", "MinMod"), 1);
    cr_expect_eq(words_find("mc|minmod|none", "min"), -1);
    cr_expect_eq(words_find("on|off kappa=1|2", "2"), -1);
    static const char *const cases[][2] = {
        {"gird", "grid"}, {"GAMA", "gamma"}, {"vel", "velocity"}, {"tmie", "time"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Nearest nearest = nearest_start(cases[i][0]);
        words_offer("gas|gold|tame|grid|gamma|value|velocity|time", &nearest);
        cr_expect_str_eq(nearest.text, cases[i][1]);
    }
}

static bool parse(Document *document, Arena *arena, const char *text, Error *error) {
    return document_parse(document, arena, "a.ini", text, strlen(text), error);
}

Test(document, has_each_value_as_it_was_meant) {
    // The text, then the section, key and value that it gives.
    static const char *const cases[][4] = {
        {"[grid]\nnx = 50", "grid", "nx", "50"},
        {"\ufeff[ Grid ] ; c\r\n\tNX\t:\t50\r\n", "grid", "nx", "50"},
        {"  [grid]\n  ny = 1\n    nx\u00a0=\u00a050\u00a0\n", "grid", "nx", "50"},
        {"# d\xe9it\n; b = 1\n\n[grid]\nnx = 50 # a = 1, b\n", "grid", "nx", "50"},
        {"[grid]\n\fnx \v= 50", "grid", "nx", "50"},
        {"[grid]\nnx = 50#cells", "grid", "nx", "50"},
        {"[grid]\nnx = 50;cells", "grid", "nx", "50"},
        {"[grid]\nny = 1\n[time]\n[grid]\nnx = 50 ; 2", "grid", "nx", "50"},
        {"[output]\ntimes = 0.1; 0.2", "output", "times", "0.1; 0.2"},
        {"[initial]\nstate = 'x <= 1 ? a : b ' # c", "initial", "state", "x <= 1 ? a : b"},
        {"[problem]\ngamma = \"1.4\"", "problem", "gamma", "1.4"},
        {"[problem]\ngamma = “1.4”", "problem", "gamma", "1.4"},
        {"[problem]\ntitle = Run#1;b # c", "problem", "title", "Run#1;b"},
        {"[problem]\ntitle = \" a \"\"b\"\" # c\"", "problem", "title", " a \"b\" # c"},
        {"[problem]\ntitle = 'a' and 'b'", "problem", "title", "'a' and 'b'"},
        {"[Constants]\nMach = 3", "constants", "Mach", "3"},
        {"[State.Left]\nDensity = X", "state.left", "density", "X"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Arena arena = {0};
        Document document;
        Error error;
        cr_assert(parse(&document, &arena, cases[i][0], &error), "%s", error.message);
        const Entry *entry = document_find(&document, cases[i][1], cases[i][2]);
        cr_assert_not_null(entry, "%s", cases[i][0]);
        cr_expect_str_eq(entry->value, cases[i][3]);
        arena_free(&arena);
    }
}

Test(document, keeps_the_order_and_the_lines_of_its_entries) {
    Arena arena = {0};
    Document document;
    cr_assert(parse(&document, &arena, "[define]\nR = 1\n\n[constants]\nr = 2\n[define]\nQ = 3",
                    &(Error){0}));
    const Entry *last = document_end(&document) - 1;
    cr_expect_str_eq(last->origin, "a.ini:7: define.Q");
    cr_expect(entry_opens_section(&document, document.entries) &&
              !entry_opens_section(&document, last));
    cr_expect_eq(document_find_name(&document, "q", false), last);
    cr_expect_null(document_find_name(&document, "q", true));
    cr_expect_null(document_find_name(&document, "r", false));
    cr_expect_str_eq(document_find_name(&document, "r", true)->value, "2");
    arena_free(&arena);
}

Test(document, refuses_a_malformed_line_with_its_number) {
    static const char *const cases[][2] = {
        {"[grid]\n[time", "a.ini:2: a section's header is its name in brackets"},
        {"[grid] nx = 1", "a.ini:1: a section's header"},
        {"\nnx = 1", "a.ini:2: nx: a key must come after a [section]"},
        {"[grid]\n= 1", "a.ini:2: grid.: the key is missing"},
        {"[grid]\nnx = 1\nNX = 2",
         "a.ini:3: grid.nx: the key is repeated; it was first set at a.ini:2"},
        {"[grid]\nnx =", "a.ini:2: grid.nx: the key has no value"},
        {"[grid]\nnx = # none", "a.ini:2: grid.nx: the key has no value"},
        {"[grid]\nnx", "a.ini:2: 'nx' has no value"},
        {"[problem]\ntitle = a\ab", "a.ini:2: problem.title: the value has a control character"},
        {"[define]\nabcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvw = 1", "limit of 48"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Arena arena = {0};
        Document document;
        Error error = {0};
        cr_expect(!parse(&document, &arena, cases[i][0], &error) &&
                      error.status == STATUS_BAD_INPUT && strstr(error.message, cases[i][1]),
                  "%s gives: %s", cases[i][0], error.message);
        arena_free(&arena);
    }
}

Test(document, splits_an_override_at_the_last_dot_before_its_value) {
    Arena arena = {0};
    Entry entry;
    Error error;
    cr_assert(document_parse_override(&arena, "State.A.Density= x == 0.5", &entry, &error));
    cr_expect_str_eq(entry.section, "state.a");
    cr_expect_str_eq(entry.key, "density");
    cr_expect_str_eq(entry.value, "x == 0.5");
    static const char *const malformed[] = {"nx=3", "grid.nx", "grid.=3", ".nx=3", "grid.nx="};
    for (size_t i = 0; i < COUNT(malformed); i++) {
        cr_expect_not(document_parse_override(&arena, malformed[i], &entry, &error));
    }
    arena_free(&arena);
}
