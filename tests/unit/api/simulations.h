// Short forms of the library's calls, in which a failure fails the test.
#pragma once

#include "api/machstem.h"
#include "unit/core/checks.h"

enum { CELLS = 64 };

#define assert_ok(call, error) cr_assert_eq(call, MACHSTEM_OK, "%s", (error).message)
#define assert_bad_input(call, error, words)                                                       \
    do {                                                                                           \
        cr_assert_eq(call, MACHSTEM_BAD_INPUT, "not refused: %s", words);                          \
        assert_contains((error).message, words);                                                   \
    } while (0)

typedef struct {
    double at[CELLS];
} Line;

// A built-in problem on so many cells. `override` may be NULL.
static inline MachstemSimulation *line_of(const char *name, const char *override) {
    MachstemSimulation *simulation;
    MachstemError error;
    assert_ok(machstem_create(name, (const char *[]){"grid.nx=64", override, NULL}, 1, &simulation,
                              &error),
              error);
    return simulation;
}

static inline Line get(MachstemSimulation *simulation, const char *name) {
    Line line;
    MachstemError error;
    assert_ok(machstem_get(simulation, name, line.at, CELLS, &error), error);
    return line;
}

static inline void advance(MachstemSimulation *simulation, double until, int64_t steps) {
    MachstemError error;
    assert_ok(machstem_advance(simulation, until, steps, &error), error);
}

static inline bool are_equal(Line a, Line b) {
    bool equal = true;
    for (int i = 0; i < CELLS; i++) {
        equal &= a.at[i] == b.at[i];
    }
    return equal;
}
