#include "support/read_input.h"

#include <string.h>

#include "core/geometry/cell_shape.h"
#include "core/initial/sampling.h"
#include "io/input/input.h"
#include "io/printing.h"
#include "schemes/catalog.h"

// A mutant must not open whatever file it happens to name, so its outline is taken as a list.
static bool read_and_resolve(Input *input, const char *bytes, size_t size, Error *error) {
    if (!input_read_text(input, "fuzz.ini", bytes, size, error)) {
        return false;
    }
    Entry *file = document_find(&input->document, "solid", "outline");
    if (file) {
        file->key = "points";
    }
    return input_resolve(input, scheme_catalog(), error);
}

static const char *evaluation_violation(const Problem *problem) {
    Point point = cell_point(&problem->grid, 0, 0, 0);
    point.inside = (State){{1, 0, 0, 1}};
    for (int role = 0; role < ROLE_COUNT; role++) {
        formulas_choice(&problem->formulas, role, &point);
    }
    formula_value(&problem->solid, &point);
    formula_value(&problem->area, &point);
    CellShape shape = {0};
    if (problem->has_cut_cell_walls) {
        find_cell_shape(problem, (int64_t[]){0, 0}, &shape);
    }
    bool is_sound = true;
    for (int i = 0; i < shape.part_count; i++) {
        is_sound &= shape.parts[i].area > 0 && shape.parts[i].area < 1.001;
    }
    return is_sound ? NULL : "a part of a cell has an area that is not between 0 and 1";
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

// Against a plain count of the edges that a ray crosses, at points between the vertices.
static const char *surrounding_violation(const Outline *outline) {
    const Vertex *first = outline->vertices, *end = first + outline->count;
    for (const Vertex *near = first; near < end && near < first + 50; near++) {
        const double *a = near->at, *b = first[(near - first + 2) % outline->count].at;
        const Rectangle point = {{0.3 * a[0] + 0.7 * b[0], 0.6 * a[1] + 0.4 * b[1]}, {1, 0}};
        const double x = point.centre[0], y = point.centre[1];
        bool is_inside = false;
        for (const Vertex *to = first + 1; to < end; to++) {
            const double *p = to[-1].at, *q = to->at;
            is_inside ^= !to->starts_body && (p[1] <= y) != (q[1] <= y) &&
                         x < p[0] + (y - p[1]) / (q[1] - p[1]) * (q[0] - p[0]);
        }
        if (!outline_meets(outline->root, &point) &&
            outline_holds(outline->root, point.centre) != is_inside) {
            return "the tree misjudges whether a point is in a body";
        }
    }
    return NULL;
}

static const char *list_violation(const Outline *outline, Arena *arena) {
    Outline again = {"the list"};
    Warnings warnings = {0};
    Error error;
    const char *list = outline_list(outline, arena, &error);
    if (!list || !outline_read_list(&again, arena, list, &error) ||
        !outline_finish(&again, arena, &warnings, &error)) {
        return "an outline's list is refused";
    }
    const char *second = outline_list(&again, arena, &error);
    return second && strcmp(list, second) == 0 ? NULL : "an outline's list reads back as another";
}

const char *outline_property_violation(const char *bytes, size_t size, int *accepted) {
    Outline outline = {"fuzz.dat"};
    Arena arena = {0};
    Warnings warnings = {0};
    Error error = {0};
    const char *violation = NULL;
    if (!outline_read_file(&outline, &arena, bytes, size, &warnings, &error) ||
        !outline_finish(&outline, &arena, &warnings, &error)) {
        const bool explained = error.status == STATUS_BAD_INPUT &&
                               strstr(error.message, "fuzz.dat:") &&
                               text_is_printable(error.message);
        violation = explained ? NULL : "a refusal has the wrong status, or does not name the file";
    } else {
        violation = list_violation(&outline, &arena);
        violation = violation ? violation : surrounding_violation(&outline);
        ++*accepted;
    }
    arena_free(&arena);
    return violation;
}
