#include "support/read_input.h"

#include <string.h>

#include "core/sampling.h"
#include "io/input/input.h"
#include "schemes/catalog.h"

static bool read_and_resolve(Input *input, const char *bytes, size_t size, Error *error) {
    return input_read_text(input, "fuzz.ini", bytes, size, error) &&
           input_resolve(input, scheme_catalog(), error);
}

static const char *evaluation_violation(const Problem *problem) {
    Error error;
    Evaluator *evaluator = problem->formulas.open(problem->formulas.source, &error);
    if (!evaluator) {
        return "the formulas of an accepted input do not compile";
    }
    Point point = cell_point(&problem->grid, 0, 0, 0);
    point.inside = (State){{1, 0, 0, 1}};
    for (int role = 0; role < ROLE_COUNT; role++) {
        problem->formulas.pick(evaluator, role, &point);
    }
    problem->formulas.solid(evaluator, &point);
    problem->formulas.area(evaluator, &point);
    problem->formulas.close(evaluator);
    return NULL;
}

const char *input_property_violation(const char *bytes, size_t size, int *accepted) {
    Input input = {0}, again = {0};
    Error error = {0};
    const char *violation = NULL;
    if (!read_and_resolve(&input, bytes, size, &error)) {
        const bool explained =
            error.status == STATUS_BAD_INPUT && strstr(error.message, "fuzz.ini");
        violation = explained ? NULL : "a refusal has the wrong status, or does not name the file";
    } else if (!read_and_resolve(&again, input.resolved, strlen(input.resolved), &error)) {
        violation = "a resolved input is refused";
    } else if (strcmp(input.resolved, again.resolved) != 0) {
        violation = "a resolved input reads back as another";
    } else {
        violation = evaluation_violation(&input.problem);
        ++*accepted;
    }
    input_free(&input);
    input_free(&again);
    return violation;
}
