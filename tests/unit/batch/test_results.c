// From the cases' folders to results.csv.
#include "batch/csv.h"
#include "batch/results.h"
#include "unit/batch/files.h"

TestSuite(results, .init = enter_folder, .fini = remove_folder);

Test(results, text_stays_text_and_numbers_stay_numbers) {
    static const char *const cases[][2] = {
        {"-1.5e-3", "-1.5e-3"}, {"+2", "+2"},
        {"a=b", "a=b"},         {"=1+1", "'=1+1"},
        {"-pi", "'-pi"},        {"-1+2", "'-1+2"},
        {"-inf", "'-inf"},      {"@a", "'@a"},
        {" =a", "' =a"},        {"-", "'-"},
        {"\ta", "\"'\ta\""},    {"=f(\"a\",b)", "\"'=f(\"\"a\"\",b)\""},
        {"a\nb", "\"a\nb\""}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        char text[64] = "";
        FILE *out = fmemopen(text, sizeof text, "w");
        cr_assert(out);
        csv_write_cell(out, cases[i][0]);
        cr_assert(fclose(out) == 0);
        cr_expect_str_eq(text, cases[i][1]);
    }
}

Test(results, a_row_never_has_a_name_twice) {
    Row row = {0};
    Error error;
    cr_assert(row_add(&row, "a", "1", &error) && row_add(&row, "a", "", &error) &&
              row_add(&row, "a", "3", &error));
    cr_expect_str_eq(row_find(&row, "a"), "1");
    cr_expect_str_eq(row_find(&row, "a_3"), "3");
    cr_expect_null(row_find(&row, "1"));
    free(row.text);
}

static void put_finished_run(void) {
    put_file("summary.json", "{\"status\": \"finished\", \"reason\": \"steady\", \"steps\": 2,"
                             " \"threads\": 4, \"errors\": {\"u\": {\"l1\": 0.30000000000000004}},"
                             " \"warnings\": [\"text\"], \"warning_ids\": [\"smearing\"]}");
    put_file("history.csv", "step,time,mass,residual\n0,0,1,0\n2,1,-3,-nan\n");
    put_file("probes.csv", "step,time,a_u\n0,0,-7\n1,0.5,4\n2,1,1\n");
}

Test(results, the_table_has_the_columns_of_every_case) {
    Case cases[3] = {{3}, {1}, {2}};
    Error error;
    put_finished_run();
    cr_assert(outcome_read(".", true, &cases[1].outcome, NULL, &error));
    cr_expect(cases[1].outcome.is_final);
    put_file("summary.json", "{\"status\": \"failed\", \"reason\": \"output\", \"steps\": 1,"
                             " \"message\": \"a/checkpoint.h5:12: no room, none\", \"other\": 5}");
    cr_assert(outcome_read(".", true, &cases[0].outcome, NULL, &error));
    cr_expect_not(cases[0].outcome.is_final);
    for (int i = 0; i < 3; i++) {
        cr_assert(row_add(&cases[i].values, "label", i == 2 ? "é" : "=x", &error));
    }
    cr_assert(results_write(".", cases, 3, &error));
    cr_expect_str_eq(contents_of("results.csv").text,
                     "\ufefflabel,folder,status,reason,steps,errors.u.l1,step,mass,residual,"
                     "a_u_last,a_u_peak,a_u_min,other,warning_ids,message\n"
                     "'=x,case_0003,failed,output,1,,,,,,,,5,,\"no room; none\"\n"
                     "'=x,case_0001,finished,steady,2,0.30000000000000004,2,-3,,1,4,-7,,smearing,\n"
                     "é,case_0002,pending,,,,,,,,,,,,\n");
    for (int i = 0; i < 3; i++) {
        free(cases[i].values.text);
        outcome_free(&cases[i].outcome);
    }
}

Test(results, a_case_with_a_damaged_file_is_pending) {
    static const char *const damages[][2] = {{"summary.json", "{\"status\": \"fini"},
                                             {"summary.json", "{}"},
                                             {"history.csv", ""},
                                             {"history.csv", "step,time,mass\n0,0,1\n"},
                                             {"probes.csv", "step,time,a_u\n0,0,x\n2,1,1\n"},
                                             {"probes.csv", "step,time,a_u\n0,0,1\n2,1,1"}};
    for (size_t i = 0; i < sizeof damages / sizeof damages[0]; i++) {
        Outcome outcome = {0};
        Error error;
        put_finished_run();
        put_file(damages[i][0], damages[i][1]);
        cr_assert(outcome_read(".", true, &outcome, NULL, &error), "%s", error.message);
        cr_expect(outcome.status == CASE_PENDING && outcome.numbers.size == 0, "%zu", i);
    }
}
