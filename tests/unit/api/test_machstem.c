// Creating and advancing a simulation, and every kind of bad argument.
#include "unit/api/simulations.h"

Test(machstem, sod_has_the_exact_solutions_plateau) {
    MachstemSimulation *simulation = line_of("sod", NULL);
    advance(simulation, MACHSTEM_TO_THE_END, MACHSTEM_ANY_STEPS);
    cr_assert_str_eq(machstem_ending(simulation), "end_time");
    cr_assert_eq(machstem_time(simulation), 0.1644);
    assert_relative(get(simulation, "pressure").at[40], 0.30313, 0.01);
    assert_relative(get(simulation, "velocity_x").at[40], 0.92745, 0.01);
    machstem_free(simulation);
}

Test(machstem, dividing_a_run_by_steps_changes_no_bit) {
    MachstemSimulation *whole = line_of("sod", "output.interval=0.03");
    MachstemSimulation *parts = line_of("sod", "output.interval=0.03");
    advance(whole, 0.1, MACHSTEM_ANY_STEPS);
    for (int64_t steps = 1; steps <= machstem_steps(whole); steps++) {
        advance(parts, 0.1, 1);
        cr_assert_eq(machstem_steps(parts), steps);
    }
    cr_assert(machstem_time(parts) == 0.1 && !machstem_ending(parts));
    cr_assert(are_equal(get(whole, "density"), get(parts, "density")));
    machstem_free(whole);
    machstem_free(parts);
}

Test(machstem, a_later_time_raises_the_end_and_steps_do_not) {
    MachstemSimulation *simulation = line_of("sod", "output.times=0.1,0.19");
    const char *identifier;
    cr_assert(machstem_warning(simulation, 0, &identifier));
    cr_assert_str_eq(identifier, "late_output_times");
    advance(simulation, MACHSTEM_TO_THE_END, 1000);
    cr_assert_eq(machstem_time(simulation), 0.1644);
    advance(simulation, 0.2, MACHSTEM_ANY_STEPS);
    cr_assert_eq(machstem_time(simulation), 0.2);
    cr_assert_null(machstem_warning(simulation, 0, NULL));
    machstem_free(simulation);
}

Test(machstem, bad_input_is_an_error_value) {
    MachstemSimulation *simulation = line_of("sod", NULL), *none = simulation;
    MachstemError error;
    double values[CELLS];
    const char *text;
    assert_bad_input(machstem_create("sud", NULL, 1, &none, &error), error,
                     "nearest problem is 'sod'");
    cr_assert_null(none);
    assert_bad_input(machstem_create_from_text("[grid]\nnz = 3", NULL, 1, &none, &error), error,
                     "text:2");
    assert_bad_input(machstem_create("sod", NULL, -1, &none, &error), error, "threads");
    assert_bad_input(machstem_create(NULL, NULL, 1, &none, &error), error, "NULL");
    cr_assert_eq(machstem_create("sod", NULL, 1, NULL, NULL), MACHSTEM_BAD_INPUT);
    assert_bad_input(machstem_get(simulation, "rho", values, CELLS, &error), error, "has density");
    assert_bad_input(machstem_get(simulation, "density", values, CELLS - 1, &error), error,
                     "64 values");
    assert_bad_input(machstem_get(NULL, "density", values, CELLS, &error), error, "NULL");
    assert_bad_input(machstem_advance(simulation, NAN, 1, &error), error, "nan");
    assert_bad_input(machstem_advance(simulation, -1, 1, &error), error, "is at t = 0");
    assert_bad_input(machstem_advance(simulation, 1, -1, &error), error, "-1 steps");
    assert_bad_input(machstem_table(simulation, "forces", &text, &error), error, "history.csv");
    assert_bad_input(machstem_save(simulation, "", 0, &error), error, "empty");
    cr_assert_eq(machstem_steps(simulation), 0);
    machstem_free(simulation);
    machstem_free(NULL);
}
