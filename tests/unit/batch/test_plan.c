// From --vary and tables of cases to each case's values.
#include "batch/plan.h"
#include "unit/batch/files.h"

TestSuite(plan, .init = enter_folder, .fini = remove_folder);

// The names, and then each case's values, with bars between them; or the message.
static Error listing_of(const char *table, const char *first, const char *second) {
    Plan plan = {0};
    Error result = {0};
    if (table) {
        put_file("t.csv", table);
    }
    const char *const varied[] = {first, second};
    if (plan_read(&plan, table ? "t.csv" : NULL, varied, !!first + !!second, &result)) {
        result = (Error){0};
        char *end = result.message;
        for (int64_t index = -1; index < plan.count; index++) {
            for (int64_t i = 0; i < plan.columns.count; i++) {
                end = stpcpy(end, i > 0 ? "|" : index >= 0 ? "\n" : "");
                end = stpcpy(end,
                             index < 0 ? plan.columns.items[i].name : plan_value(&plan, index, i));
            }
        }
    }
    plan_free(&plan);
    return result;
}

static void expect_listing(Error listing, const char *expected) {
    cr_expect_str_eq(listing.message, expected);
}

static void expect_refusal(Error listing, const char *part) {
    cr_expect_eq(listing.status, STATUS_BAD_INPUT, "%s", listing.message);
    EXPECT_IN(listing.message, part);
}

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

Test(plan, lists_and_ranges_give_their_values_without_noise) {
    static const char *const cases[][2] = {
        {"a.b=0.1:0.1:0.3", "a.b\n0.1\n0.2\n0.3"},
        {"a.b=0.3:-0.1:-0.1", "a.b\n0.3\n0.2\n0.1\n0\n-0.1"},
        {"a.b=0:0.4:1.1", "a.b\n0\n0.4\n0.8"},
        {"a.b=1e-20:1e-20:3e-20", "a.b\n1e-20\n2e-20\n3e-20"},
        {"a.b=1000000000.1:0.1:1000000000.3", "a.b\n1000000000.1\n1000000000.2\n1000000000.3"},
        {"A.B = 1, 5 : 5 : 10 ,2:-1:2", "a.b\n1\n5\n10\n2"},
        {"constants.Re=max(1, min(2,3)),x<1?2:3", "constants.Re\nmax(1, min(2,3))\nx<1?2:3"},
        {"output.times=\"1, 2\", '3,4'", "output.times\n1, 2\n3,4"},
        {"problem.title=1:2:3,Sod's", "problem.title\n1:2:3\nSod's"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        expect_listing(listing_of(NULL, cases[i][0], NULL), cases[i][1]);
    }
}

Test(plan, bad_values_are_refused) {
    static const char *const cases[][2] = {{"a.b", "expected KEY="},
                                           {"mach=1", "section.key"},
                                           {"a.b=1,,2", "missing"},
                                           {"a.b=1,", "missing"},
                                           {"a.b=1:0:2", "zero"},
                                           {"a.b=1:10:2e300", "limit"},
                                           {"a.b=2:1:1", "leads away"},
                                           {"a.b=1:5", "three plain"},
                                           {"a.b=0:pi/4:pi", "three plain"},
                                           {"a.b=1:1:2:3", "three plain"},
                                           {"a.b=max(1,2", "never closed"},
                                           {"a.b=\"1\"2", "closing quote"},
                                           {"a.b=-1e308:1:1e308", "limit"},
                                           {"a.b=1e16:0.5:10000000000000004", "too small"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        expect_refusal(listing_of(NULL, cases[i][0], NULL), cases[i][1]);
    }
    expect_refusal(listing_of(NULL, "a.b=1:1:1000", "a.c=1:1:1000"), "1e+06 cases");
    expect_refusal(listing_of(NULL, "a.b=1", "A.b=2"), "a.b is given twice");
    expect_refusal(listing_of("grid.nx\n1\n", "grid.nx=2", NULL), "by t.csv and by --vary");
    expect_refusal(listing_of(NULL, NULL, NULL), "needs --vary");
}

Test(plan, the_table_changes_least_often) {
    expect_listing(listing_of("grid.nx,grid.ny\n1,2\n3,\n", "a.b=x,y", "a.c=z"),
                   "grid.nx|grid.ny|a.b|a.c\n1|2|x|z\n1|2|y|z\n3||x|z\n3||y|z");
}

Test(plan, a_case_is_named_by_its_line_and_values) {
    Plan plan = {0};
    Error error;
    put_file("t.csv", "notes,grid.nx\n\"two\nlines\",1\n\n,2\n");
    cr_assert(plan_read(&plan, "t.csv", (const char *[]){"time.end=5,6"}, 1, &error));
    cr_expect_str_eq(plan_describe(&plan, 3).text, "t.csv:5, grid.nx=2, time.end=6");
    cr_expect(plan_allows(&plan, "grid.ny=1", &error));
    cr_expect_not(plan_allows(&plan, "GRID.NX=1", &error));
    plan_free(&plan);
}

Test(plan, tables_are_read_as_people_save_them) {
    static const char *const tables[] = {
        "label,grid.nx,time.end\né,10,0.5\nb,20,-1",
        "\ufefflabel,grid.nx,time.end\r\né,10,0.5\r\nb,20,-1\r\n",
        "Label , GRID.NX , time.end,,\r\xe9 , 10 , 0.5,,\r,,,,\r\rb,20,−1\r",
        "label;grid.nx;time.end\né;10;0,5\nb;20;-1\n",
        "sep=;\nlabel;grid.nx;time.end\né;10;0,5\nb;20;-1\n",
        "label\tgrid.nx\ttime.end\né\t10\t0,5\nb\t20\t-1\n",
        "\"label\",\"grid.nx\",\"time.end\"\n\"é\",\"10\",\"0,5\"\n\"b\", \"20\" ,\"-1\"\n",
        "A study of grid.nx, by \"us\n\n,label,grid.nx,time.end\n,é,10,0.5\n,b,20,-1\n",
        "# label,grid.nx,time.end\né,10,0.5\nb,20,-1\n"};
    for (size_t i = 0; i < COUNT(tables); i++) {
        expect_listing(listing_of(tables[i], NULL, NULL),
                       "label|grid.nx|time.end\né|10|0.5\nb|20|-1");
    }
    expect_listing(listing_of("time.end\n0,5\n# a comment\n2\n", NULL, NULL), "time.end\n0.5\n2");
    expect_listing(listing_of("time.end;name\nmax(1,5);\"1,5 \"\"a\"\"\"\n1,250\n", NULL, NULL),
                   "time.end|name\nmax(1,5)|1,5 \"a\"\n1.250|");
    expect_listing(listing_of("time.end\n#N/A\n", NULL, NULL), "time.end\n#N/A");
}

Test(plan, doubtful_tables_are_refused) {
    static const char *const cases[][2] = {
        {"", "no row of headings"},
        {"grid.nx\n\n", "t.csv:1: there are no cases"},
        {"label\na\n", "no heading is a key"},
        {"grid.nx,mach\n1,2\n", "t.csv:1: the heading 'mach'"},
        {"grid.nx,time.end\n1,0,5\n", "t.csv:2: '5' is in column 3"},
        {"grid.nx,time.end\n1,2\n3\n", "t.csv:3: the row ends before time.end"},
        {"grid.nx,time.end\n1,\"2\n", "t.csv:2: a quote is never closed"},
        {"grid.nx,time.end\n\"1\"2,3\n", "after its closing quote"},
        {"grid.nx,grid.nx\n1,2\n", "given twice"},
        {"grid.nx,time.end\n\"1,200\",1\n", "t.csv:2: the mark in '1,200'"},
        {"grid.nx;time.end\n1.200;1\n", "t.csv:2: the mark in '1.200'"},
        {"grid.nx;time.end\n1.200;0,5\n", "one decimal mark"},
        {"time.end\n1\n2,3\n", "t.csv:3: '2,3' could be one number or two"},
        {"grid.nx;output.times\n1;0,5\n", "could mark decimals or separate times"},
        {"grid.xmin\n(0.5)\n", "negative"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        expect_refusal(listing_of(cases[i][0], NULL, NULL), cases[i][1]);
    }
}
