// Seeded mutations of the built-in inputs: a quick stand-in for the fuzzer.
#include <criterion/criterion.h>
#include <string.h>

#include "io/input/builtin.h"
#include "support/random.h"
#include "support/read_input.h"

enum { CAPACITY = 8192, MUTANTS_PER_INPUT = 250 };

static const char *const fragments[] = {
    "(",  ")",        "?",          ":",         ",",           "=",    "==",   "<",  "-",
    "^",  "\"",       "'",          "#",         ";",           "\n",   "\r",   "\t", " ",
    "[",  "]",        ".",          "1e99",      "1e-320",      "0",    "x",    "y",  "t",
    "dx", "nx",       "wall",       "−",         "“",           "\xff", "\xe2", "pi", "sin(",
    "/0", "periodic", "\nny = 4\n", "[state.z]", "\n[define]\n"};

// Replaces a few bytes by a fragment, or by a piece from elsewhere in the text.
static size_t mutate(Random *random, char *text, size_t size) {
    const size_t place = random_below(random, size);
    const size_t removed = random_below(random, size - place < 4 ? size - place : 4);
    char piece[64];
    const bool copied = random_below(random, 4) == 0;
    const char *source =
        copied ? text + random_below(random, size)
               : fragments[random_below(random, sizeof fragments / sizeof fragments[0])];
    const size_t added =
        strnlen(source, copied ? random_below(random, sizeof piece) : sizeof piece);
    memcpy(piece, source, added);
    memmove(text + place + added, text + place + removed, size - place - removed + 1);
    memcpy(text + place, piece, added);
    return size + added - removed;
}

Test(input, any_mutation_is_refused_with_its_place_or_survives_a_round_trip) {
    Random random = random_from(1983);
    int accepted = 0, tried = 0;
    for (const Builtin *builtin = builtins; builtin->name; builtin++) {
        for (int mutant = 0; mutant < MUTANTS_PER_INPUT; mutant++, tried++) {
            char text[CAPACITY];
            size_t size = strlen(builtin->text);
            memcpy(text, builtin->text, size + 1);
            for (int change = 0; change <= mutant % 3; change++) {
                size = mutate(&random, text, size);
            }
            const char *violation = input_property_violation(text, size, &accepted);
            cr_assert_null(violation, "%s:\n%s", violation, text);
        }
    }
    cr_assert(accepted > tried / 20 && accepted < tried / 2, "%d of %d accepted", accepted, tried);
}
