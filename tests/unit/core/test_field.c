// The layout of fields, their periodic halos, and single precision.
#include <stdint.h>

#include "checks.h"
#include "core/mesh/field.h"

enum { REACH = 3 };

// Different in each cell and component, and exact in single precision.
static double label(int64_t column, int64_t row, int component) {
    return (double)(1 + component + 4 * column + 4096 * row);
}

static Field labelled_field(int64_t columns, Range rows) {
    Field field = field_layout(&(Grid){2, {columns, rows.end}}, rows, MAX_COMPONENTS, REACH);
    Error error;
    cr_assert(field_allocate(&field, &error));
    for (int64_t row = rows.first; row < rows.end; row++) {
        for (int64_t i = 0; i < columns * MAX_COMPONENTS; i++) {
            field_put(&field, i % columns, row, i / columns, label(i % columns, row, i / columns));
        }
    }
    return field;
}

// A cell outside the field must hold the label of its periodic image.
static void assert_labels(const Field *field, Box box) {
    for (int64_t row = box.rows.first; row < box.rows.end; row++) {
        for (int64_t column = box.columns.first; column < box.columns.end; column++) {
            const State state = field_get(field, column, row);
            for (int k = 0; k < MAX_COMPONENTS; k++) {
                cr_assert_eq(state.q[k], label(index_wrap(column, field->columns),
                                               index_wrap(row, field->rows.end), k));
            }
        }
    }
}

Test(field, rows_are_aligned_and_have_room_for_a_vector_beyond_the_halo) {
    for (int64_t columns = 1; columns <= 40; columns++) {
        Field field = labelled_field(columns, (Range){5, 8});
        const double *first = field_row(&field, 5 - REACH, 0) - REACH - MAX_LANES,
                     *end = field_row(&field, 7 + REACH, ENERGY) + columns + REACH + MAX_LANES;
        cr_assert((char *)first >= field.memory &&
                  (char *)end <= field.memory + (size_t)field_bytes(&field));
        cr_assert_eq((uintptr_t)field_row(&field, 6, 1) % VECTOR_BYTES, 0);
        cr_assert_eq(field.pitch * sizeof(double) / VECTOR_BYTES % 2, 1, "an odd number of lines");
        assert_labels(&field, field_box(&field));
        field_free(&field);
    }
}

Test(field, periodic_halos_hold_the_far_cells_even_if_wider_than_the_grid) {
    for (int64_t cells = 1; cells <= 5; cells++) {
        for (int is_single = 0; is_single < 2; is_single++) {
            Field field = labelled_field(cells + 1, (Range){0, cells});
            Error error;
            cr_assert(!is_single || field_narrow(&field, (Units){1, 1}, &error));
            field_wrap_halo(&field, AXIS_X);
            field_wrap_halo(&field, AXIS_Y);
            assert_labels(&field, box_widen(field_box(&field), REACH));
            field_free(&field);
        }
    }
}

Test(field, a_copy_has_every_cell) {
    Field from = labelled_field(9, (Range){2, 6}), to = from;
    Error error;
    cr_assert(field_allocate(&to, &error));
    field_copy(&to, &from);
    field_free(&from);
    assert_labels(&to, field_box(&to));
    field_free(&to);
}

// The field is several huge pages, which are released while it is read.
Test(field, narrowing_keeps_every_value_in_half_the_memory) {
    Field field = labelled_field(1000, (Range){0, 300});
    const double bytes = field_bytes(&field);
    Error error;
    cr_assert(field_narrow(&field, (Units){8, 0.25}, &error));
    assert_relative(field_bytes(&field), bytes / 2, 0.02);
    assert_labels(&field, field_box(&field));
    field_free(&field);
}

Test(field, narrowing_rounds_in_its_units_and_flushes_subnormal_numbers) {
    const Units units = {0x1p-200, 0x1p150}; // beyond the range of a float
    Field field = labelled_field(2, (Range){0, 1});
    Error error;
    field_set(&field, 0, 0, state_solid());
    field_set(&field, 1, 0, (State){{0.1 * 0x1p-200, 0.3 * 0x1p-50, 0x1p-180, 0.7 * 0x1p100}});
    cr_assert(field_narrow(&field, units, &error));
    const float stored[] = {0.1F, 0.3F, 0, 0.7F};
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        cr_assert_eq(field_single_row(&field, 0, k)[1], stored[k]);
    }
    cr_assert(state_is_solid(field_get(&field, 0, 0)));
    cr_assert_eq(field_value(&field, 1, 0, ENERGY), (double)0.7F * 0x1p100);
    field_put(&field, 1, 0, MOMENTUM_Y, 0x1p-49);
    cr_assert_eq(field_single_row(&field, 0, MOMENTUM_Y)[1], 2);
    field_free(&field);
}

Test(field, a_part_of_a_row_is_read_in_true_units) {
    for (int is_single = 0; is_single < 2; is_single++) {
        Field field = labelled_field(9, (Range){2, 6});
        Error error;
        double values[3] = {0};
        cr_assert(!is_single || field_narrow(&field, (Units){2, 4}, &error));
        field_read_row(&field, 3, ENERGY, (Range){4, 6}, values);
        cr_assert(values[0] == label(4, 3, ENERGY) && values[1] == label(5, 3, ENERGY) &&
                  values[2] == 0);
        field_free(&field);
    }
}

Test(field, one_that_exceeds_the_address_space_fails) {
    Field field = field_layout(&(Grid){2, {1000000000, 100000000}}, (Range){0, 100000000}, 4, 1);
    Error error;
    cr_assert_not(field_allocate(&field, &error));
    assert_contains(error.message, "out of memory");
    cr_assert_null(field.memory);
}
