// Whole batches, in which a shell script stands in for the program.
#include "batch/batch.h"
#include "batch/process.h"
#include "unit/batch/files.h"

TestSuite(batch, .init = enter_folder, .fini = remove_folder);

// It is started as machstem is, with its folder last. The cells choose what becomes of it.
static const char script[] =
    "#!/bin/sh\n"
    "for folder; do :; done\n"
    "echo \"$1 $folder\" >>../log\n"
    "cd \"$folder\"\n"
    "case $(grep '^nx' input.ini) in\n"
    "*11) touch checkpoint.h5; kill -9 $$ ;;\n"
    "*12) echo 'machstem: warning: no\nmachstem: no room' >&2; exit 1 ;;\n"
    "*13) echo '{\"status\": \"failed\", \"reason\": \"numerics\"}' >summary.json; exit 1 ;;\n"
    "*14) echo '0 0\n1 0\n1 2' >../../body.txt ;;\n"
    "esac\n"
    "printf 'step,time,mass\\n1,1,%s\\n' $(sed -n 's/^nx = //p' input.ini) >history.csv\n"
    "echo '{\"status\": \"finished\", \"steps\": 1}' >summary.json\n";

static const char input_text[] = "[grid]\nnx = 4\nny = 4\n[time]\nend = 1\n[solid]\n"
                                 "outline = body.txt\n[state.gas]\ndensity = 1\npressure = 1\n"
                                 "[initial]\nstate = gas\n";

static bool check_data(Input *input, Error *error) {
    return input->problem.grid.cells[AXIS_X] != 99 || REFUSE(error, "bad data");
}

static bool should_stop(void *context) {
    (void)context;
    return false;
}

static void show_note(void *context, const char *text) {
    (void)context, (void)text;
}

static void show_warning(void *context, int64_t index, const Warning *warning) {
    (void)context, (void)index, (void)warning;
}

static void show_progress(void *context, bool is_checking, int64_t done, int64_t count) {
    (void)context, (void)is_checking, (void)done, (void)count;
}

static void show_ending(void *context, int64_t index) {
    (void)context, (void)index;
}

static void put_input(void) {
    put_file("in.ini", input_text);
    put_file("body.txt", "0 0\n1 0\n1 1\n");
    put_file("program", script);
    cr_assert(chmod("program", 0700) == 0);
}

static Error run_batch(const char *varied, bool force) {
    char program[PATH_MAX];
    cr_assert(realpath("program", program));
    put_file("log", "ran:\n");
    Batch batch = {{"in.ini", "out", .varied = &varied, .varied_count = 1, .force = force,
                    .program = program, .execution = {.threads = 1}, .jobs = 1,
                    .deadline = INFINITY, check_data, NULL, should_stop, show_note, show_warning,
                    show_progress, show_ending}};
    Error error;
    const bool ok = batch_prepare(&batch, &error) && batch_run(&batch, &error);
    batch_free(&batch);
    return ok ? (Error){0} : error;
}

static void expect_runs(const char *varied, bool force, const char *runs) {
    const Error error = run_batch(varied, force);
    cr_assert_eq(error.status, STATUS_FINISHED, "%s", error.message);
    const Contents log = contents_of("log");
    cr_expect_str_eq(log.text + strlen("ran:\n"), runs);
}

static void expect_refusal(const char *varied, const char *part) {
    const Error error = run_batch(varied, false);
    cr_expect_eq(error.status, STATUS_BAD_INPUT);
    EXPECT_IN(error.message, part);
}

static void expect_in_table(const char *part) {
    const Contents table = contents_of("out/results.csv");
    EXPECT_IN(table.text, part);
}

Test(batch, cases_keep_their_folders_when_values_come_and_go) {
    put_input();
    expect_runs("grid.nx=5,7", false, "run case_0001\nrun case_0002\n");
    expect_runs("grid.nx=7,6,7", false, "run case_0003\nrun case_0004\n");
    expect_in_table("\n7,case_0002,finished,,1,1,7,,\n6,case_0003,finished,,1,1,6,,\n7,case_0004");
    expect_runs("grid.nx=5,6,7", false, "");
    expect_in_table("\n5,case_0001,finished,,1,1,5,,\n");
}

Test(batch, only_a_numerical_failure_is_final) {
    put_input();
    expect_runs("grid.nx=11:1:13", false, "run case_0001\nrun case_0002\nrun case_0003\n");
    expect_in_table("case_0001,failed,crash,,\"its process was ended by signal 9");
    expect_in_table("case_0002,failed,system,,no room\n");
    expect_runs("grid.nx=11:1:13", false, "resume case_0001\nrun case_0002\n");
    expect_in_table("case_0003,failed,numerics");
}

Test(batch, a_bad_case_stops_all_before_anything_is_written) {
    put_input();
    expect_refusal("grid.nx=1:1:100", "case 99 (grid.nx=99): bad data");
    cr_expect(access("out", F_OK) != 0);
}

Test(batch, a_changed_input_is_refused_until_forced) {
    put_input();
    expect_runs("grid.nx=5", false, "run case_0001\n");
    put_file("in.ini", phrase("# a comment\n%s", input_text).text);
    expect_runs("grid.nx=5", false, "");
    put_file("in.ini", phrase("%s[problem]\ngamma = 2\n", input_text).text);
    expect_refusal("grid.nx=6", "'gamma = 1.4' is now 'gamma = 2'");
    put_file("out/case_0001/notes.txt", "mine");
    expect_runs("grid.nx=6", true, "run case_0001\n");
    cr_expect(access("out/case_0001/notes.txt", F_OK) == 0);
    put_file("out/case_0001/input.ini", "another");
    expect_refusal("grid.nx=6", "changed by hand");
}

Test(batch, an_outline_that_changes_meanwhile_stops_it) {
    put_input();
    expect_refusal("grid.nx=14,15", "has changed while the batch ran");
    expect_in_table("\n15,case_0002,pending");
}

Test(batch, another_version_or_a_damaged_manifest_is_refused) {
    put_input();
    cr_assert(mkdir("out", 0700) == 0);
    put_file("out/results.csv", "mine");
    expect_refusal("grid.nx=5", "has no batch.json");
    put_file("out/batch.json", "{\"kind\": \"batch\", \"program_version\": \"0\", \"cases\": []}");
    expect_refusal("grid.nx=5", "of version 0");
    put_file("out/batch.json", "{\"kind\": \"batch\", \"cases\": [{\"folder\": \"../case_0001\","
                               " \"fingerprint\": \"0\", \"overrides\": []}]}");
    expect_refusal("grid.nx=5", "is damaged");
}

Test(batch, the_cases_hold_their_lock_after_the_batch_has_gone) {
    Locks first = {0}, second = {0};
    Process process;
    Error error;
    cr_assert(locks_open(&first, "a/b", &error) && locks_open(&second, "a/b", &error));
    cr_assert(locks_try(&first, LOCK_OF_BATCH, 0) && locks_try(&first, LOCK_OF_CASES, 0));
    cr_expect_not(locks_try(&second, LOCK_OF_BATCH, 0));
    cr_assert(
        process_start(&process, "/bin/sleep", (const char *[]){"sleep", "60", NULL}, ".", &error));
    locks_close(&first);
    cr_expect(locks_try(&second, LOCK_OF_BATCH, 30));
    cr_expect_not(locks_try(&second, LOCK_OF_CASES, 0));
    process_stop(&process);
    int ended = -1;
    while (ended < 0) {
        cr_assert(process_wait(&process, 1, 1, &ended, &error));
    }
    cr_expect(locks_try(&second, LOCK_OF_CASES, 0));
    locks_close(&second);
}

Test(batch, the_fingerprint_follows_the_initial_files_contents) {
    Input input = {.resolved = "text", .initial_file = "data"};
    Fingerprint prints[3];
    Error error;
    for (int i = 0; i < 3; i++) {
        put_file("data", i == 1 ? "b" : "a");
        cr_assert(fingerprint_of(&input, &(KnownFile){0}, &prints[i], &error));
    }
    cr_expect(prints[0].whole == prints[2].whole && prints[0].whole != prints[1].whole);
    cr_expect_eq(prints[0].text, prints[1].text);
}
