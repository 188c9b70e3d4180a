#include "split2d/walls/band.h"

#include <stdlib.h>

#include "split2d/parallel/work_queue.h"
#include "split2d/walls/mesh.h"

// Fewer take less time than handing them over.
enum { TASK_ITEMS = 128 };

static bool create_levels(Band *band, const Problem *problem, Error *error) {
    const int64_t volumes = band->mesh.volumes.count;
    bool ok = true;
    for (Level *level = band->levels; level < band->levels + LEVEL_COUNT; level++) {
        ok = ok && (level->conserved = allocate(volumes, sizeof(State), error)) &&
             (level->primitive = allocate(volumes, sizeof(State), error));
        for (int set = 0; set < tracer_sets(problem); set++) {
            ok = ok && (level->fractions[set] = allocate(volumes, sizeof(State), error));
        }
    }
    for (int set = 0; set < tracer_sets(problem); set++) {
        ok = ok && (band->bounds[set] = allocate(volumes, sizeof(Bounds), error));
    }
    return ok;
}

bool band_create(Band *band, const Problem *problem, const Solution *solution, Error *error) {
    const Mesh *mesh = &band->mesh;
    band->row_length = MAX_COMPONENTS + problem->tracer_count;
    if (!mesh_create(&band->mesh, problem, solution, error) ||
        !seam_create(&band->seam, mesh, &problem->grid, error) ||
        !create_levels(band, problem, error) ||
        !(band->profiles = allocate(mesh->band_volumes, sizeof(Profile), error)) ||
        !(band->outcomes = allocate(mesh->volumes.count, sizeof(uint8_t), error)) ||
        !(band->rates = allocate(mesh->band_volumes, sizeof(double), error)) ||
        !(band->fluxes = allocate(mesh->faces.count, sizeof(State), error)) ||
        !(band->face_fractions =
              allocate(problem->tracer_count ? mesh->faces.count : 0, sizeof(State), error)) ||
        !(band->parted_members = allocate(solution->cuts.stored_parts, sizeof(int), error)) ||
        !(band->readings = allocate(mesh->members.count + seam_faces(mesh),
                                    band->row_length * sizeof(double), error))) {
        return false;
    }
    for (int i = 0; i < mesh->members.count; i++) {
        const Member *member = &mesh->members.items[i];
        if (is_parted(member->cut)) {
            band->parted_members[member->cut->first_stored + member->part] = i;
        }
    }
    return true;
}

void band_free(Band *band) {
    for (Level *level = band->levels; level < band->levels + LEVEL_COUNT; level++) {
        free(level->conserved);
        free(level->primitive);
        for (int set = 0; set < TRACER_SETS; set++) {
            free(level->fractions[set]);
        }
    }
    for (int set = 0; set < TRACER_SETS; set++) {
        free(band->bounds[set]);
    }
    free(band->profiles);
    free(band->outcomes);
    free(band->rates);
    free(band->fluxes);
    free(band->face_fractions);
    free(band->parted_members);
    free(band->readings);
    seam_free(&band->seam);
    mesh_free(&band->mesh);
}

Stage stage_at(const Physics *physics, int level, const Field *fields) {
    const Band *band = band_of(physics);
    return (Stage){physics->problem,     physics, band, &band->levels[level],
                   &band->levels[level], fields};
}

typedef struct {
    const Stage *stage;
    Items items;
    Pass *pass;
} Passing;

static void run_task(void *context, int64_t index, int thread) {
    const Passing *passing = context;
    const int first = passing->items.first + (int)index * TASK_ITEMS;
    (void)thread;
    passing->pass(passing->stage,
                  (Items){first, (int)index_min(first + TASK_ITEMS, passing->items.end)});
}

void run_pass(const Stage *stage, Items items, Pass *pass) {
    work_queue_run(stage->physics->queue, divide_up(items.end - items.first, TASK_ITEMS), NULL,
                   run_task, &(Passing){stage, items, pass});
}
