// The walls' lines, and the files that describe a run to a viewer.
#include <stdlib.h>
#include <unistd.h>

#include "io/output/folder.h"
#include "io/output/viewer/mesh_file.h"
#include "io/output/viewer/wall_lines.h"
#include "io/output/viewer/xdmf.h"
#include "support/flows.h"
#include "unit/core/checks.h"

#define PLANE STILL_GAS "grid.nx=10; grid.ny=8; grid.xmax=10; grid.ymax=8; "

// How many closed lines there are. Each node must end one piece and start one.
static int count_loops(const char *solid) {
    Flow *flow = flow_from(PLANE "solid.where=%s", solid);
    WallLines lines = {0};
    Error error;
    int64_t next[256];
    cr_assert(wall_lines_gather(&lines, flow->solver.solution.cuts.wall, &error) &&
              wall_lines_join(&lines, &flow->input.problem.grid, &error));
    cr_assert(lines.node_count == lines.count && lines.count < COUNT(next));
    memset(next, -1, sizeof next);
    for (int64_t i = 0; i < lines.count; i++) {
        const double *from = lines.nodes[lines.ends[i][0]], *to = lines.nodes[lines.ends[i][1]];
        cr_assert_gt(
            (to[0] - from[0]) * lines.normals[i][1] - (to[1] - from[1]) * lines.normals[i][0], 0);
        next[lines.ends[i][0]] = lines.ends[i][1];
    }
    int loops = 0;
    for (int64_t start = 0; start < lines.count; start++) {
        loops += next[start] >= 0;
        for (int64_t node = start, after; (after = next[node]) >= 0; node = after) {
            next[node] = -1;
        }
    }
    wall_lines_free(&lines);
    flow_free(flow);
    return loops;
}

Test(wall_lines, each_body_is_one_closed_line) {
    cr_assert_eq(count_loops("(x - 3.1)^2 + (y - 4.2)^2 < 5"), 1);
    cr_assert_eq(count_loops("(x - 3.1)^2 + (y - 4.2)^2 < 5 || abs(x - 8) + abs(y - 4.3) < 1.2"),
                 2);
}

Test(wall_lines, blocks_that_touch_at_a_corner_are_one_body) {
    cr_assert_eq(count_loops("abs(x - 5) < 2 && abs(y - 4) < 2 && (x - 5)*(y - 4) > 0"), 1);
}

static void assert_file_has(const char *folder, const char *name, const char *words) {
    char text[4096] = "";
    FILE *file = fopen(path_in(folder, name).text, "re");
    cr_assert(file && fread(text, 1, sizeof text - 1, file) > 0 && fclose(file) == 0);
    assert_contains(text, words);
}

Test(viewer_files, the_series_has_the_sizes_of_the_mesh_and_only_snapshots_that_exist) {
    const char *parent = getenv("TMPDIR");
    Path folder = path_in(parent ? parent : "/tmp", "machstem-XXXXXX");
    Flow *flow = flow_from(PLANE "solid.where=x > 7 && y < 2; output.fields=mach");
    RunState state = {folder.text, &flow->input, .solution = flow->solver.solution};
    Series series;
    AtomicFile mesh;
    Error error;
    cr_assert(mkdtemp(folder.text) && hdf5_start(&error));
    cr_assert(series_survey(&series, &state, &error) && mesh_draft(&state, &series, &mesh, &error));
    state.record = (Record){(SnapshotEntry[]){{0, 8}, {0.5, 4}}, .snapshot_count = 2};
    cr_assert(write_string_file(folder.text, "snapshot_0001.h5", "", &error) &&
              xdmf_write(&state, &series, &error));
    assert_file_has(
        folder.text, series_name,
        "Temporal\">\n<Grid Name=\"mesh\" GridType=\"Uniform\">\n  <Time Value=\"0.5\"");
    assert_file_has(folder.text, series_name, "Dimensions=\"94 2\"");
    assert_file_has(folder.text, series_name,
                    "Precision=\"4\" Format=\"HDF\">./snapshot_0001.h5:/mach<");
    assert_file_has(folder.text, wall_name, "NumberOfElements=\"5\"");
    atomic_file_discard(&mesh);
    for (const char *const *name =
             (const char *[]){series_name, wall_name, "snapshot_0001.h5", NULL};
         *name; name++) {
        cr_assert_eq(unlink(path_in(folder.text, *name).text), 0);
    }
    cr_assert_eq(rmdir(folder.text), 0);
    series_free(&series);
    flow_free(flow);
}
