// The mesh that viewers get, from the solid cells to its arrays.
#include <stdlib.h>

#include "io/output/viewer/mesh_arrays.h"
#include "support/flows.h"
#include "unit/core/checks.h"

#define PLANE STILL_GAS "grid.nx=10; grid.ny=8; grid.xmax=10; grid.ymax=8; "
enum { ROOM = 1024 };

typedef struct {
    MeshSize size;
    int64_t solid_runs, entries[ROOM];
    double nodes[ROOM][2];
    uint8_t hidden[ROOM];
} Arrays;

// In parts of seven, which end anywhere within a cell's entries.
static void fill_arrays(const CellMesh *mesh, Arrays *arrays) {
    for (int64_t first = 0; first < ROOM; first += 7) {
        const Range part = {first, first + 7};
        mesh_fill_nodes(mesh, range_clip(part, (Range){0, mesh->size.nodes}), arrays->nodes[first]);
        mesh_fill_connectivity(mesh, part, arrays->entries + first);
        mesh_fill_hidden(mesh, part, arrays->hidden + first);
    }
}

static Arrays arrays_of(const char *settings) {
    Flow *flow = flow_from("%s", settings);
    const Solution *solution = &flow->solver.solution;
    const Grid *grid = &flow->input.problem.grid;
    SolidRuns solids;
    CellMesh mesh;
    Error error;
    cr_assert(solid_runs_gather(&solids, grid, &solution->cells, NULL, &error));
    cr_assert(cell_mesh_create(&mesh, grid, &solids, &solution->cuts, &error));
    Arrays arrays = {mesh.size, solids.count};
    fill_arrays(&mesh, &arrays);
    cell_mesh_free(&mesh);
    free(solids.items);
    flow_free(flow);
    return arrays;
}

// As a viewer finds it: from the fan of each cell, without signs.
static double area_of(const Arrays *arrays) {
    double area = 0;
    for (const int64_t *entry = arrays->entries;
         entry < arrays->entries + arrays->size.connectivity;) {
        const int64_t count = !arrays->size.is_mixed || *entry++ == 5 ? 4 : *entry++;
        for (int64_t i = 2; i < count; i++) {
            const double *a = arrays->nodes[entry[0]], *b = arrays->nodes[entry[i - 1]],
                         *c = arrays->nodes[entry[i]];
            area += fabs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2;
        }
        entry += count;
    }
    return area;
}

static int hidden_cells(const Arrays *arrays) {
    int count = 0;
    for (int i = 0; i < ROOM; i++) {
        count += arrays->hidden[i];
    }
    return count;
}

Test(cell_mesh, a_plain_grid_is_quadrilaterals_or_lines) {
    const Arrays plane = arrays_of(PLANE), line = arrays_of(STILL_GAS "grid.nx=4");
    cr_assert(!plane.size.is_mixed && plane.size.nodes == 99 && plane.size.connectivity == 320);
    cr_assert_arr_eq(&plane.entries[4 * 23L], ((int64_t[]){25, 26, 37, 36}), 4 * sizeof(int64_t));
    cr_assert(plane.nodes[37][AXIS_X] == 4 && plane.nodes[37][AXIS_Y] == 3);
    cr_assert_arr_eq(line.entries, ((int64_t[]){0, 1, 1, 2, 2, 3, 3, 4, 0}), 9 * sizeof(int64_t));
    cr_assert(line.nodes[3][AXIS_X] == 0.75 && line.nodes[3][AXIS_Y] == 0);
}

Test(cell_mesh, a_block_has_one_spare_node_for_those_inside_it) {
    const Arrays arrays = arrays_of(PLANE "solid.where=abs(x - 5) < 2 && abs(y - 3.5) < 1.5");
    cr_assert(arrays.solid_runs == 3 && hidden_cells(&arrays) == 12);
    cr_assert_eq(arrays.size.nodes, 99 - 3 * 2 + 1);
    assert_near(area_of(&arrays), 68, 1e-12);
}

// 44 of the grid's nodes lie above the wall, which crosses 11 of its lines. The 40 solid cells have
// three spare nodes.
Test(cell_mesh, cut_cells_share_their_nodes_unless_they_are_slivers) {
    cr_assert_eq(arrays_of(PLANE "solid.where=y < 4.5").size.nodes, 44 + 11 + 3);
    cr_assert_eq(arrays_of(PLANE "solid.where=y < 4.9").size.nodes, 44 + 10 * 4 + 3);
}

Test(cell_mesh, concave_cells_start_where_their_fans_are_right) {
    const Arrays arrays = arrays_of(PLANE "solid.where=abs(x - 5.3) + abs(y - 3.6) < 2.2");
    assert_near(area_of(&arrays), 80 - 2 * 2.2 * 2.2, 1e-4);
}

// The gas above this plate has no cell of its own, and is the lesser part of those that it shares.
Test(cell_mesh, a_part_is_not_drawn_with_the_value_of_another) {
    const Arrays arrays = arrays_of(PLANE "solid.where=abs(y - 7.7) < 0.05");
    assert_near(area_of(&arrays), 76.5, 1e-9);
}

Test(cell_mesh, the_parts_beside_a_plate_go_to_their_neighbours) {
    const Arrays arrays = arrays_of(PLANE "solid.where=abs(y - 4.3) < 0.05");
    cr_assert(arrays.solid_runs == 0 && hidden_cells(&arrays) == 10);
    assert_near(area_of(&arrays), 79, 1e-9);
}
