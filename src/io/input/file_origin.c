#include "io/input/file_origin.h"

#include <float.h>
#include <string.h>

// Nothing was written, so a failure to close loses nothing.
static void close_object(hid_t id) {
    (void)(id >= 0 && H5Idec_ref(id));
}

// The first and the last of `count` values.
static bool read_ends(hid_t file, const char *name, int64_t count, double ends[2]) {
    const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT), stored = H5Dget_space(dataset);
    const hid_t memory = H5Screate_simple(1, (hsize_t[]){2}, NULL);
    const bool ok = H5Sget_simple_extent_ndims(stored) == 1 &&
                    H5Sget_simple_extent_npoints(stored) == count &&
                    H5Sselect_elements(stored, H5S_SELECT_SET, 2, (hsize_t[]){0, count - 1}) >= 0 &&
                    H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, stored, H5P_DEFAULT, ends) >= 0;
    close_object(memory);
    close_object(stored);
    close_object(dataset);
    return ok;
}

// The file's numbers may have been rounded to single precision.
static bool differ(double recorded, double own, double allowance) {
    return fabs(recorded - own) > allowance + FLT_EPSILON * fabs(own);
}

static double without_noise(double edge, double spacing) {
    return fabs(edge) < 1e-6 * fabs(spacing) ? 0 : edge;
}

static void compare_extent(hid_t file, Input *input, Axis axis) {
    const Grid *grid = &input->problem.grid;
    const char *name = axis == AXIS_X ? "x" : "y";
    const int64_t last = grid->cells[axis] - 1;
    const double own_spacing = grid_spacing(grid, axis), allowance = 1e-3 * own_spacing;
    double centres[2];
    if (read_ends(file, name, last + 1, centres) &&
        (differ(centres[0], grid_centre(grid, axis, 0), allowance) ||
         differ(centres[1], grid_centre(grid, axis, last), allowance))) {
        const double spacing = last > 0 ? (centres[1] - centres[0]) / (double)last : own_spacing;
        WARN(&input->warnings, file_extent_differs, input_origin(input, "initial", "file"), name,
             without_noise(centres[0] - spacing / 2, spacing),
             without_noise(centres[1] + spacing / 2, spacing), grid->min[axis], grid->max[axis]);
    }
}

static void compare_gamma(hid_t file, Input *input) {
    const Problem *problem = &input->problem;
    double gamma;
    if (problem->equations == EQUATIONS_EULER &&
        hdf5_try_attribute(file, "gamma", H5T_NATIVE_DOUBLE, &gamma) &&
        differ(gamma, problem->eos.gamma, 0)) {
        WARN(&input->warnings, file_gamma_differs, input_origin(input, "initial", "file"), gamma,
             problem->eos.gamma);
    }
}

static bool read_alike(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, " \t");
        b += strspn(b, " \t");
        if (*a != *b || !*a) {
            return *a == *b;
        }
    }
}

static void compare_keys(const Document *recorded, Input *input) {
    // Each with what its absence means.
    static const char *const keys[][2] = {{"equations", "euler"},
                                          {"geometry", "planar"},
                                          {"area", "none"},
                                          {"gravity_x", "0"},
                                          {"gravity_y", "0"}};
    for (size_t i = 0; i < sizeof keys / sizeof keys[0]; i++) {
        const char *theirs = document_value(recorded, "problem", keys[i][0], keys[i][1]);
        const char *own = document_value(&input->document, "problem", keys[i][0], keys[i][1]);
        if (!read_alike(theirs, own)) {
            WARN(&input->warnings, file_key_differs, input_origin(input, "initial", "file"),
                 keys[i][0], theirs, own);
        }
    }
}

static void compare_inputs(hid_t file, Input *input) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    char *text = NULL;
    Arena arena = {0};
    Document recorded;
    Error ignored;
    if (H5Tset_size(type, H5T_VARIABLE) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0 &&
        hdf5_try_attribute(file, "input", type, (void *)&text) && text &&
        strncmp(text, resolved_input_header, strlen(resolved_input_header)) == 0 &&
        document_parse(&recorded, &arena, "", text, strlen(text), &ignored)) {
        compare_keys(&recorded, input);
    }
    arena_free(&arena);
    H5free_memory(text);
    close_object(type);
}

void warn_of_other_origin(const Hdf5File *file, Input *input) {
    for (int axis = 0; axis < input->problem.grid.dimensions; axis++) {
        compare_extent(file->id, input, axis);
    }
    compare_gamma(file->id, input);
    compare_inputs(file->id, input);
    if (H5Lexists(file->id, "fluid_fraction", H5P_DEFAULT) > 0 &&
        !input->problem.has_cut_cell_walls) {
        WARN(&input->warnings, file_has_cut_cells, input_origin(input, "initial", "file"));
    }
}

bool is_from_a_run(const Hdf5File *file) {
    return H5Aexists(file->id, "input") > 0;
}
