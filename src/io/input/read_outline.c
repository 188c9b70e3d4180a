// The keys of an outline, and the warnings about its place on the grid.
#include "io/input/stages.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/input/text/text.h"

// In cells: how far a point's image in the axis may lie from the outline.
static const double mirror_tolerance = 0.5;

// On the command line, a file in the working folder comes first, as the shell completes it.
static const char *path_of(Input *input, const Entry *entry, Error *error) {
    const char *slash = strrchr(input->source, '/');
    if (!slash || entry->value[0] == '/' ||
        (entry->provenance == FROM_OVERRIDE && access(entry->value, F_OK) == 0)) {
        return entry->value;
    }
    return arena_print(&input->arena, error, "%.*s%s", (int)(slash + 1 - input->source),
                       input->source, entry->value);
}

static bool read_file(Input *input, const Entry *entry, Error *error) {
    Outline *outline = &input->outline.outline;
    outline->name = path_of(input, entry, error);
    Bytes file = {0};
    const bool ok =
        outline->name && whole_file_read(outline->name, MAX_OUTLINE_BYTES, &file, error) &&
        (file.size <= MAX_OUTLINE_BYTES ||
         REFUSE(error, "%s: the file is larger than the limit of %d MiB", outline->name,
                MAX_OUTLINE_BYTES >> 20)) &&
        outline_read_file(outline, &input->arena, file.bytes, file.size, &input->warnings, error) &&
        outline_finish(outline, &input->arena, &input->warnings, error);
    free(file.bytes);
    return ok || FAIL_WITHIN(error, "%s", entry->origin);
}

// The resolved input then needs no other file.
static bool replace_by_points(Input *input, Entry *entry, Error *error) {
    entry->key = "points";
    entry->value = outline_list(&input->outline.outline, &input->arena, error);
    return entry->value != NULL;
}

static bool read_list(Input *input, const Entry *entry, Error *error) {
    Outline *outline = &input->outline.outline;
    outline->name = entry->origin;
    return outline_read_list(outline, &input->arena, entry->value, error) &&
           outline_finish(outline, &input->arena, &input->warnings, error);
}

static void warn_if_off_grid(Input *input, const char *origin) {
    const PlacedOutline *placed = &input->outline;
    const Grid *grid = &input->problem.grid;
    Region whole = {0};
    for (int axis = 0; axis < 2; axis++) {
        const double inset = 1e-6 * grid_spacing(grid, axis);
        whole.position[axis] =
            interval_of(grid->min[axis] + inset, grid->max[axis] - inset, USES_X << axis);
    }
    if (interval_is_zero(placed_outline_bounds(placed, &whole))) {
        double first[2];
        placed_outline_position(placed, placed->outline.vertices, first);
        WARN(&input->warnings, outline_outside_grid, origin, first[AXIS_X], first[AXIS_Y]);
    }
}

// Not if one level edge is all that lies there: that merely closes the upper half.
static bool has_shape_below_axis(const Input *input, const Vertex *first, const Vertex *end) {
    const double spacing = grid_spacing(&input->problem.grid, AXIS_Y);
    double lowest = 0, highest = -INFINITY, position[2];
    int count = 0;
    for (const Vertex *vertex = first; vertex < end; vertex++) {
        placed_outline_position(&input->outline, vertex, position);
        if (position[AXIS_Y] < -0.5 * mirror_tolerance * spacing) {
            lowest = fmin(lowest, position[AXIS_Y]);
            highest = fmax(highest, position[AXIS_Y]);
            count++;
        }
    }
    return count == 1 || highest - lowest > 1e-6 * spacing;
}

static bool has_mirror_image(const Input *input, const double position[2]) {
    Region image = {0};
    for (int axis = 0; axis < 2; axis++) {
        const double centre = axis == AXIS_Y ? -position[axis] : position[axis];
        const double reach = mirror_tolerance * grid_spacing(&input->problem.grid, axis);
        image.position[axis] = interval_of(centre - reach, centre + reach, USES_X << axis);
    }
    return !interval_is_point(placed_outline_bounds(&input->outline, &image));
}

static void warn_if_asymmetric(Input *input, const char *origin) {
    const Outline *outline = &input->outline.outline;
    for (int first = 0, end; first < outline->count; first = end) {
        end = outline_body_end(outline, first);
        const Vertex *body = outline->vertices + first, *repeated = outline->vertices + end - 1;
        const bool should_mirror = has_shape_below_axis(input, body, repeated);
        for (const Vertex *vertex = body; should_mirror && vertex < repeated; vertex++) {
            double position[2];
            placed_outline_position(&input->outline, vertex, position);
            if (!has_mirror_image(input, position)) {
                WARN(&input->warnings, outline_not_symmetric, origin, position[AXIS_X],
                     position[AXIS_Y]);
                return;
            }
        }
    }
}

bool resolve_outline(Input *input, Error *error) {
    Entry *file = document_find(&input->document, "solid", "outline");
    const Entry *entry = file ? file : document_find(&input->document, "solid", "points");
    if (!entry) {
        return true;
    }
    if (input->problem.grid.dimensions == 1) {
        return REFUSE(error, "%s: an outline needs a 2D problem; set grid.ny", entry->origin);
    }
    if (file ? !read_file(input, file, error) || !replace_by_points(input, file, error)
             : !read_list(input, entry, error)) {
        return false;
    }
    placed_outline_set_rotation(&input->outline);
    warn_if_off_grid(input, entry->origin);
    if (input->problem.symmetry == SYMMETRY_AXIAL) {
        warn_if_asymmetric(input, entry->origin);
    }
    return true;
}
