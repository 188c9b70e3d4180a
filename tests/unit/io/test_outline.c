// Rows of numbers, files of points, and the solids that they bound, against known values.
#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "io/input/outline/number_row.h"
#include "io/input/outline/placed_outline.h"
#include "support/random.h"

#define COUNT(array) (sizeof(array) / sizeof(array)[0])

Test(number_row, tells_numbers_from_titles_and_mistakes) {
    static const struct {
        const char *line;
        RowKind kind;
        int count;
        double values[2];
    } cases[] = {{" \t,;", ROW_BLANK},
                 {"% 1 2", ROW_COMMENT},
                 {"1.5D+1\t-.25 # 3", ROW_NUMBERS, 2, {15, -0.25}},
                 {"1,5", ROW_NUMBERS, 2, {1, 5}},
                 {"1,5;−2,25", ROW_NUMBERS, 2, {1.5, -2.25}},
                 {"[(1, 2, 3)],", ROW_NUMBERS, 3, {1, 2}},
                 {"NACA 0012", ROW_TITLE, 2, {0, 12}},
                 {"2412 airfoil", ROW_TITLE, 2, {2412, 0}},
                 {"1.0 O.5", ROW_BAD, 2, {1, 0}},
                 {"l.0 0.5", ROW_BAD, 2, {0, 0.5}},
                 {"1,,2", ROW_BAD, 3, {1, 0}},
                 {"nan 1", ROW_BAD, 2, {0, 1}}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        char line[40];
        snprintf(line, sizeof line, "%s", cases[i].line);
        const NumberRow row = number_row_read(line);
        cr_expect(row.kind == cases[i].kind && row.count == cases[i].count &&
                      row.values[0] == cases[i].values[0] && row.values[1] == cases[i].values[1],
                  "%s", cases[i].line);
    }
}

typedef struct {
    Outline outline;
    Arena arena;
    Warnings warnings;
    Error error;
} File;

// Replaces what the file held before. Start with a zeroed one, and free its arena.
static bool read_text(File *file, const char *text) {
    arena_free(&file->arena);
    file->outline = (Outline){"a.dat"};
    file->warnings.count = 0;
    file->error = (Error){0};
    return outline_read_file(&file->outline, &file->arena, text, strlen(text), &file->warnings,
                             &file->error) &&
           outline_finish(&file->outline, &file->arena, &file->warnings, &file->error);
}

// A kite without symmetry, so that a swap, a mirror image or a lost point shows.
// clang-format off
#define KITE_WITH(before, point, between, after)                                                   \
    before "0" point "9" between "0" point "5" after                                               \
    before "0" point "5" between "0" point "75" after                                              \
    before "0" point "25" between "0" point "625" after                                            \
    before "0" point "125" between "0" point "5" after                                             \
    before "0" point "375" between "-0" point "25" after
#define KITE KITE_WITH("", ".", " ", "\n")
#define UPPER "0.125 0.5\n0.25 0.625\n0.5 0.75\n0.9 0.5\n"
#define LOWER "0.125 0.5\n0.375 -0.25\n0.9 0.5\n"

static const char *const kites[] = {
    KITE,
    KITE "0.9 0.5",
    KITE "0.9 0.5000000000000001\n",
    "0.375 -0.25\n" UPPER,
    "0.9 0.5\n" KITE "0.375 -0.25\n",
    "0.901 0.5\n" KITE "0.9 0.5\n0.901 0.5\n",
    KITE_WITH("\t", ".", "\t\t", "\t\n"),
    KITE_WITH("", ".", ",", "\n"),
    KITE_WITH(" ", ".", " , ", "\n"),
    KITE_WITH("", ".", ";", ";\n"),
    "\"x\",\"y\"\n" KITE_WITH("\"", ".", "\",\"", "\"\n"),
    KITE_WITH("(", ".", ", ", "),\n"),
    KITE_WITH("", ",", ";", "\n"),
    KITE_WITH("", ",", "\t", "\n"),
    KITE_WITH("\"", ",", "\",\"", "\"\n"),
    ".9 .5\n.5 .75\n.25 .625\n.125 .5\n.375 −.25\n",
    KITE_WITH("+", ".", "D+00 ", "D-00\n"),
    "x y z\n" KITE_WITH("", ".", ",", ",0\n"),
    "Y (m),X (m)\n0.5,0.9\n0.75,0.5\n0.625,0.25\n0.5,0.125\n-0.25,0.375\n",
    "Kite,,,\n,,,\n" KITE_WITH(",", ".", ",", ",\n") ",,,\n",
    "# a\n% b\n! c\n// d\n; e\n" KITE_WITH("", ".", " ", "  # f\n# g\n"),
    KITE_WITH("", ".", " ", "\r\r\n"),
    KITE_WITH("", ".", " ", "\r"),
    "\ufeff" KITE_WITH("", ".", " ", "\r\n"),
    "5\n" KITE,
    "NACA 0012\n" KITE,
    "4412\n" KITE,
    "2412 airfoil\n" KITE,
    "E 387\n" KITE,
    "12% Joukowski\n" KITE,
    "20-32C AIRFOIL\n" KITE,
    "Fl\xfcgel\n" KITE,
    "KITE\n  4.  3.\n\n" UPPER "\n" LOWER,
    "KITE\n4 3\n" UPPER LOWER,
    UPPER "\n" LOWER,
    "0.9 0.5\n0.5 0.75\n0.25 0.625\n0.125 0.5\n\n" LOWER};
// clang-format on

// From any vertex, and either way round.
static bool is_kite(const Outline *outline) {
    static const double kite[5][2] = {
        {0.9, 0.5}, {0.5, 0.75}, {0.25, 0.625}, {0.125, 0.5}, {0.375, -0.25}};
    bool found = false;
    for (int way = 0; outline->count == 6 && way < 10; way++) {
        bool fits = true;
        for (int i = 0; i < 6; i++) {
            const double *point = kite[(way + (way < 5 ? i : 5 - i)) % 5];
            fits &=
                outline->vertices[i].at[0] == point[0] && outline->vertices[i].at[1] == point[1];
        }
        found |= fits;
    }
    return found;
}

Test(outline, is_read_as_people_save_it) {
    File file = {0};
    for (size_t i = 0; i < COUNT(kites); i++) {
        cr_expect(read_text(&file, kites[i]) && is_kite(&file.outline) && file.warnings.count == 0,
                  "%s\n%s", kites[i], file.error.message);
    }
    arena_free(&file.arena);
}

Test(outline, takes_whole_numbers_as_points_and_a_blank_line_as_the_end_of_a_body) {
    static const char *const cases[][2] = {
        {"2,2\n0,3\n-1,1\n0,-1\n2,0\n", "2 2, 0 3, -1 1, 0 -1, 2 0"},
        {"0 0\n1,5 0\n1 1\n", "0 0, 1.5 0, 1 1"},
        {"Wing\n0 0\n1 0\n0 1\n\n\nFlap\n2 0\n3 0\n2 1\n", "0 0, 1 0, 0 1 | 2 0, 3 0, 2 1"}};
    File file = {0};
    for (size_t i = 0; i < COUNT(cases); i++) {
        cr_assert(read_text(&file, cases[i][0]), "%s", file.error.message);
        cr_expect_str_eq(outline_list(&file.outline, &file.arena, &file.error), cases[i][1]);
    }
    arena_free(&file.arena);
}

Test(outline, is_refused_with_the_line_and_the_cause) {
    static const char *const cases[][3] = {
        {"", "a.dat:1:", "no points"},
        {"Only a title\n", "a.dat:1:", "no points"},
        {"a\n0 0\n1 1\n", "a.dat:2:", "three"},
        {"0 0\n1 1\n2 2\n", "a.dat:1:", "no area"},
        {"0 0\n1 0\n0 1\n\n5 5\n", "a.dat:5:", "three"},
        {"0 0\n1 1\n1 0\n0 1\n", "a.dat:3:", "line 3 to 4 meets the one from line 1 to 2"},
        {"0 0\n1 1\n2 2\n2 0\n1 1\n0 2\n", "a.dat:", "crosses"},
        {"0 0\n2 0\n0 2\n\n1 0.5\n3 0.5\n3 3\n", "a.dat:", "crosses"},
        {"0 0\n1 0\n0 1\n0 0\n2 3\n3 3\n3 4\n2 3\n", "a.dat:", "blank line between"},
        {"0 0\n2 0\n1 0\n1 1\n", "a.dat:", "touches"},
        {"0 0\n1 O.5\n0 1\n", "a.dat:2:", "'O.5'"},
        {"1.0 O.5\n0 0\n1 0\n0 1\n", "a.dat:1:", "'O.5'"},
        {"l.0 0.5\n0 0\n1 0\n0 1\n", "a.dat:1:", "'l.0'"},
        {"0 0\n1 0\noops\n0 1\n", "a.dat:3:", "'oops'"},
        {"nan nan\n0 0\n1 0\n0 1\n", "a.dat:1:", "finite"},
        {"0 0\n1 1e999\n0 1\n", "a.dat:2:", "finite"},
        {"0 0\n1 1e200\n0 1\n", "a.dat:2:", "limit"},
        {"0 0\n0x1 0\n0 1\n", "a.dat:2:", "'0x1'"},
        {"0 0\n1\n0 1\n", "a.dat:2:", "found 1"},
        {"1\n0 0\n1 0\n0 1\n", "a.dat:1:", "count"},
        {"0,0,0\n1,,0\n0,1,0\n", "a.dat:2:", "missing"},
        {"0 0\n1 0 0\n0 1\n", "a.dat:2:", "3 numbers"},
        {"1 0 0\n2 1 0\n3 0 1\n", "a.dat:3:", "third column"},
        {"0,5,0,25\n", "a.dat:1:", "decimal commas"},
        {"0,5 0\n1.5 0\n1 1\n", "a.dat:2:", "decimal points"},
        {"0,5;0\n1,5\n1;1\n", "a.dat:2:", "commas between"},
        {"0 0\n1 (0.5)\n0 1\n", "a.dat:2:", "'(0.5)'"},
        {"x,y\nn/a,2\n0,0\n1,0\n0,1\n", "a.dat:2:", "'n/a'"},
        {"0,0\n1,0\n#DIV/0!,1\n0,1\n", "a.dat:3:", "'#DIV/0!'"},
        {"0 0\n1,000 0\n0 2,500\n", "a.dat:2:", "thousands"},
        {"KITE\n4. 4.\n\n" UPPER "\n" LOWER, "a.dat:2:", "but 7 follow"}};
    File file = {0};
    for (size_t i = 0; i < COUNT(cases); i++) {
        cr_expect(!read_text(&file, cases[i][0]) && file.error.status == STATUS_BAD_INPUT &&
                      strstr(file.error.message, cases[i][1]) &&
                      strstr(file.error.message, cases[i][2]),
                  "%s gives: %s", cases[i][0], file.error.message);
    }
    arena_free(&file.arena);
}

// In the square from 0 to 8. No point of the lattice lies on a level, upright or diagonal edge.
static double sampled_area(const Outline *outline) {
    int count = 0;
    for (int row = 0; row < 64; row++) {
        for (int column = 0; column < 64; column++) {
            count += outline_holds(outline->root, (double[]){(column + 0.25) / 8, (row + 0.5) / 8});
        }
    }
    return count / 64.0;
}

Test(outline, bounds_its_area_in_either_orientation_and_a_body_within_a_body_is_a_hole) {
    static const struct {
        const char *text;
        double area;
        bool has_hole;
    } cases[] = {{"1 1\n5 1\n5 2\n2 2\n2 4\n1 4\n", 6},
                 {"1 4\n2 4\n2 2\n5 2\n5 1\n1 1\n", 6},
                 {"4 1\n7 4\n4 7\n1 4\n", 18},
                 {"1 1\n2 1\n2 2\n1 2\n\n3 1\n3 4\n5 4\n5 1\n", 7},
                 {"1 1\n7 1\n7 7\n1 7\n\n2 2\n6 2\n6 6\n2 6\n", 20, true},
                 {"2 2\n2 6\n6 6\n6 2\n\n1 1\n7 1\n7 7\n1 7\n\n3 3\n4 3\n4 4\n3 4\n", 21, true}};
    File file = {0};
    for (size_t i = 0; i < COUNT(cases); i++) {
        cr_assert(read_text(&file, cases[i].text), "%s", file.error.message);
        cr_expect_eq(sampled_area(&file.outline), cases[i].area, "%s", cases[i].text);
        cr_expect_eq(warnings_have(&file.warnings, WARNING_hollow_outline), cases[i].has_hole);
    }
    arena_free(&file.arena);
}

enum { CORNERS = 60 };

// A circle whose points are moved at random by up to `noise`, which may make its edges cross.
static bool read_rough_circle(File *file, Random *random, double noise, double points[][2]) {
    char text[60 * CORNERS];
    int length = 0;
    for (int i = 0; i < CORNERS; i++) {
        points[i][0] = cos(2 * M_PI * i / CORNERS) + random_between(random, -noise, noise);
        points[i][1] = sin(2 * M_PI * i / CORNERS) + random_between(random, -noise, noise);
        length += snprintf(text + length, sizeof text - length, "%.17g %.17g\n", points[i][0],
                           points[i][1]);
    }
    return read_text(file, text);
}

static double cross(const double *origin, const double *a, const double *b) {
    return (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0]);
}

static bool has_crossing(double points[][2]) {
    bool found = false;
    for (int i = 0; i < CORNERS; i++) {
        for (int j = 0; j < i; j++) {
            const double *a = points[i], *b = points[(i + 1) % CORNERS];
            const double *c = points[j], *d = points[j + 1];
            found |= cross(a, b, c) * cross(a, b, d) < 0 && cross(c, d, a) * cross(c, d, b) < 0;
        }
    }
    return found;
}

// By the sum of the angles that the edges subtend, which has nothing in common with a ray's count.
static bool winds_round(double points[][2], const double *point) {
    double angle = 0;
    for (int i = 0; i < CORNERS; i++) {
        const double *a = points[i], *b = points[(i + 1) % CORNERS];
        angle += atan2(cross(point, a, b), (a[0] - point[0]) * (b[0] - point[0]) +
                                               (a[1] - point[1]) * (b[1] - point[1]));
    }
    return fabs(angle) > M_PI;
}

Test(outline, is_refused_only_if_it_crosses_and_holds_the_points_that_it_winds_round) {
    Random random = random_from(7);
    File file = {0};
    int accepted = 0;
    for (int trial = 0; trial < 100; trial++) {
        double points[CORNERS][2];
        const bool is_read = read_rough_circle(&file, &random, 0.1, points);
        cr_assert_neq(is_read, has_crossing(points));
        accepted += is_read;
        // Level with a vertex, where a ray is hardest to count.
        for (int i = 0; is_read && i < 5 * CORNERS; i++) {
            const double *vertex = points[i % CORNERS];
            const double point[2] = {vertex[0] + random_between(&random, -0.5, 0.5), vertex[1]};
            cr_assert_eq(outline_holds(file.outline.root, point), winds_round(points, point));
        }
    }
    cr_expect(accepted > 15 && accepted < 85, "%d accepted", accepted);
    arena_free(&file.arena);
}

static Interval bounds_in(const PlacedOutline *placed, double x, double y, double half) {
    const Region region = {.position = {interval_of(x - half, x + half, USES_X),
                                        interval_of(y - half, y + half, USES_Y)}};
    return placed_outline_bounds(placed, &region);
}

Test(outline, is_scaled_then_rotated_anticlockwise_then_moved) {
    File file = {0};
    cr_assert(read_text(&file, "0 0\n4 0\n0 1\n"));
    PlacedOutline placed = {file.outline, .scale = 2, .degrees = -270, .shift = {10, 20}};
    placed_outline_set_rotation(&placed);
    double tip[2];
    placed_outline_position(&placed, &placed.outline.vertices[1], tip);
    cr_expect(tip[0] == 10 && tip[1] == 28);
    cr_expect(placed_outline_holds(&placed, &(Point){.position = {9.5, 25.9}}));
    cr_expect_not(placed_outline_holds(&placed, &(Point){.position = {9.5, 26.1}}));
    cr_expect_eq(bounds_in(&placed, 9.5, 21, 0.49).low, 1);
    cr_expect_eq(interval_width(bounds_in(&placed, 9.5, 21, 0.51)), 1);
    cr_expect_eq(bounds_in(&placed, 8, 27, 1).high, 0);
    for (int degrees = -150; degrees < 360; degrees += 90) {
        const double angle = degrees * M_PI / 180;
        placed.degrees = degrees;
        placed_outline_set_rotation(&placed);
        placed_outline_position(&placed, &placed.outline.vertices[1], tip);
        cr_expect_lt(hypot(tip[0] - 10 - 8 * cos(angle), tip[1] - 20 - 8 * sin(angle)), 1e-14);
    }
    arena_free(&file.arena);
}
