#include "support/problems.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "core/initial/initial.h"
#include "schemes/catalog.h"

void problem_from_list(Input *input, const char *format, va_list arguments) {
    static const char no_keys[] = "[problem]\n";
    char settings[4096];
    const int length = vsnprintf(settings, sizeof settings, format, arguments);
    cr_assert_lt(length, (int)sizeof settings);

    Error error;
    *input = (Input){0};
    bool ok = input_read_text(input, "test", no_keys, strlen(no_keys), &error);
    for (char *rest = settings; ok && rest;) {
        const char *setting = strsep(&rest, ";");
        setting += strspn(setting, " ");
        ok = !*setting || input_override(input, setting, &error);
    }
    cr_assert(ok && input_resolve(input, scheme_catalog(), &error), "%s", error.message);
}

Problem *problem_from(Input *input, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    problem_from_list(input, format, arguments);
    va_end(arguments);
    return &input->problem;
}

Field empty_field(const Problem *problem, int components) {
    const Grid *grid = &problem->grid;
    Field field = field_layout(grid, grid_box(grid).rows, components, 2);
    Error error;
    cr_assert(field_allocate(&field, &error), "%s", error.message);
    return field;
}

Field initial_field(Input *input) {
    const Problem *problem = &input->problem;
    const Field field = empty_field(problem, equations_components(problem->equations));
    Error error;
    cr_assert(initial_fill(problem, &field, true, NULL, &input->warnings, &error), "%s",
              error.message);
    return field;
}
