// Reading and replacing fields: run/arrays.c and run/assign.c.
#include "unit/api/simulations.h"

static MachstemStatus set(MachstemSimulation *simulation, const char *name, Line line,
                          MachstemError *error) {
    return machstem_set(simulation, &(MachstemField){name, line.at, CELLS}, 1, error);
}

Test(arrays, a_plane_lies_row_by_row) {
    const char text[] = "[grid]\nnx = 3\nny = 2\nxmax = 3\nymax = 20\n[time]\nend = 1\n[state.a]\n"
                        "density = x + y\nvelocity_y = 2\npressure = 1\n[initial]\nstate = a\n"
                        "sampling = center\n";
    MachstemSimulation *simulation;
    MachstemError error;
    double density[6], velocity[6], y[2];
    assert_ok(machstem_create_from_text(text, NULL, 1, &simulation, &error), error);
    cr_assert(machstem_cells(simulation, 0) == 3 && machstem_cells(simulation, 1) == 2);
    assert_ok(machstem_get(simulation, "density", density, 6, &error), error);
    assert_ok(machstem_get(simulation, "velocity_y", velocity, 6, &error), error);
    assert_ok(machstem_get(simulation, "y", y, 2, &error), error);
    cr_assert(density[1] == 6.5 && density[3] == 15.5 && velocity[5] == 2 && y[1] == 15);
    machstem_free(simulation);
}

Test(arrays, a_scalar_law_has_its_own_names) {
    MachstemSimulation *simulation = line_of("burgers_sine", NULL);
    const char *const names[] = {"u", "schlieren", "solid", "fluid_fraction"};
    for (int i = 0; i < COUNT(names); i++) {
        cr_assert_str_eq(machstem_field_name(simulation, i), names[i]);
    }
    cr_assert(!machstem_field_name(simulation, COUNT(names)) && !machstem_cells(simulation, 1));
    machstem_free(simulation);
}

Test(assign, the_other_primitive_variables_stay) {
    MachstemSimulation *simulation = line_of("lax", NULL);
    MachstemError error;
    Line density = get(simulation, "x");
    const Line velocity = get(simulation, "velocity_x"), pressure = get(simulation, "pressure");
    for (int i = 0; i < CELLS; i++) {
        density.at[i] = 2 + sin(density.at[i]);
    }
    assert_ok(set(simulation, "density", density, &error), error);
    cr_assert(are_equal(get(simulation, "density"), density));
    for (int i = 0; i < CELLS; i++) {
        assert_relative(get(simulation, "velocity_x").at[i], velocity.at[i], 1e-15);
        assert_relative(get(simulation, "pressure").at[i], pressure.at[i], 1e-15);
    }
    machstem_free(simulation);
}

Test(assign, a_refusal_changes_nothing) {
    MachstemSimulation *tried = line_of("sod", "problem.tracers=a"),
                       *left = line_of("sod", "problem.tracers=a");
    MachstemError error;
    const struct {
        const char *name;
        double value;
        const char *words;
    } faults[] = {{"density", NAN, "density must"},  {"density", 0, "density must"},
                  {"pressure", -1, "pressure must"}, {"velocity_x", INFINITY, "velocity must"},
                  {"tracer_a", NAN, "tracer_a is"},  {"mach", 1, "cannot be set"}};
    for (int i = 0; i < COUNT(faults); i++) {
        Line line = get(tried, faults[i].name);
        line.at[0] *= 2;
        line.at[CELLS - 1] = faults[i].value;
        assert_bad_input(set(tried, faults[i].name, line, &error), error, faults[i].words);
        advance(tried, MACHSTEM_TO_THE_END, 3);
        advance(left, MACHSTEM_TO_THE_END, 3);
        cr_assert(are_equal(get(tried, "pressure"), get(left, "pressure")));
    }
    machstem_free(tried);
    machstem_free(left);
}

Test(assign, new_fields_mend_a_failed_run) {
    MachstemSimulation *simulation = line_of("sod", "time.dt=0.004");
    MachstemError error;
    advance(simulation, MACHSTEM_TO_THE_END, 2);
    const Line calm = get(simulation, "pressure");
    Line blast = calm;
    blast.at[5] = 1e4;
    assert_ok(set(simulation, "pressure", blast, &error), error);
    for (int attempt = 0; attempt < 2; attempt++) {
        cr_assert_eq(machstem_advance(simulation, 0.1, 5, &error), MACHSTEM_FAILED);
        assert_contains(error.message, "step 3 failed");
        cr_assert_str_eq(machstem_ending(simulation), "numerics");
    }
    assert_ok(set(simulation, "pressure", calm, &error), error);
    advance(simulation, 0.1, 5);
    cr_assert_eq(machstem_steps(simulation), 7);
    machstem_free(simulation);
}
