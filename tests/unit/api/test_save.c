// Folders and tables from a run in memory: run/save.c, and the amended input that they hold.
#include <stdio.h>
#include <unistd.h>

#include "support/temporary_folder.h"
#include "unit/api/simulations.h"

TestSuite(save, .init = enter_folder, .fini = remove_folder);

typedef struct {
    char text[4096];
} Contents;

static Contents contents_of(const char *path) {
    Contents contents = {""};
    FILE *file = fopen(path, "re");
    cr_assert(file, "there is no %s", path);
    cr_assert(fread(contents.text, 1, sizeof contents.text - 1, file) < sizeof contents.text - 1);
    fclose(file);
    return contents;
}

Test(save, each_new_time_adds_a_snapshot_to_a_simulations_own_folder) {
    MachstemSimulation *simulation = line_of("sod", NULL), *other = line_of("sod", NULL);
    MachstemError error;
    for (int steps = 0; steps < 4; steps++) {
        advance(simulation, MACHSTEM_TO_THE_END, steps % 2);
        assert_ok(machstem_save(simulation, "out", 0, &error), error);
    }
    cr_assert(access("out/snapshot_0002.h5", F_OK) == 0 &&
              access("out/snapshot_0003.h5", F_OK) != 0);
    assert_contains(contents_of("out/summary.json").text, "paused");
    assert_bad_input(machstem_save(other, "out", 0, &error), error, "already holds a run");
    assert_ok(machstem_save(other, "out", 1, &error), error);
    cr_assert(access("out/snapshot_0001.h5", F_OK) != 0);
    assert_bad_input(machstem_save(simulation, "out", 0, &error), error, "already holds a run");
    cr_assert_str_empty(contents_of("printed").text);
    machstem_free(simulation);
    machstem_free(other);
}

Test(save, the_input_has_the_new_end_and_no_exact_solution_of_other_fields) {
    MachstemSimulation *simulation = line_of("sod", NULL);
    MachstemError error;
    const Line x = get(simulation, "x");
    advance(simulation, 0.175, MACHSTEM_ANY_STEPS);
    assert_ok(machstem_save(simulation, "out", 0, &error), error);
    assert_contains(contents_of("out/input.ini").text, "end = 0.175\n");
    assert_contains(contents_of("out/summary.json").text, "errors");
    assert_ok(machstem_set(simulation, &(MachstemField){"density", x.at, CELLS}, 1, &error), error);
    assert_ok(machstem_save(simulation, "out", 0, &error), error);
    assert_contains(contents_of("out/input.ini").text, "does not repeat");
    cr_assert_null(strstr(contents_of("out/input.ini").text, "[exact]"));
    cr_assert_null(strstr(contents_of("out/summary.json").text, "errors"));
    machstem_free(simulation);
}

Test(save, a_table_ends_with_the_present_step_and_does_not_keep_it) {
    MachstemSimulation *simulation = line_of("sod", NULL);
    MachstemError error;
    const char *text;
    advance(simulation, MACHSTEM_TO_THE_END, 7);
    assert_ok(machstem_table(simulation, "history.csv", &text, &error), error);
    assert_contains(text, "\n7,");
    advance(simulation, MACHSTEM_TO_THE_END, 4);
    assert_ok(machstem_table(simulation, "history.csv", &text, &error), error);
    cr_assert(!strstr(text, "\n7,") && strstr(text, "\n10,") && strstr(text, "\n11,"));
    machstem_free(simulation);
}
