// Tracers ride on a stage's mass fluxes, with the upwind volume's limited linear profile.
#include "split2d/walls/mass_fractions.h"

#include <float.h>

#include "split2d/boundary/inflow.h"
#include "split2d/walls/fluxes.h"
#include "split2d/walls/mixing.h"
#include "split2d/walls/slopes.h"

static State fractions_entering(const Stage *stage, const Face *face, State own) {
    const Problem *problem = stage->problem;
    Inflow inflow = {&problem->formulas, boundary_side(face)};
    const Choice choice = choice_beyond(stage, face, &inflow.point);
    inflow.state = choice.index;
    inflow.point.position[face->axis] =
        (face->volumes[0] == NO_VOLUME ? problem->grid.min : problem->grid.max)[face->axis];
    for (int k = 0; choice.kind == CHOSEN_STATE && k < tracers_in_set(problem, stage->tracer_set);
         k++) {
        inflow.tracer = stage->tracer_set * MAX_COMPONENTS + k;
        own.q[k] = inflow_mass_fraction(&inflow, stage->dt);
    }
    return own;
}

// Each face is set by one volume: the band's on the seam or a boundary, and else the upwind one.
static void set_faces_of(const Stage *stage, int index) {
    const Band *band = stage->band;
    const Mesh *mesh = &band->mesh;
    const Volume *volume = &mesh->volumes.items[index];
    const State *fractions = stage->from->fractions[stage->tracer_set];
    const double *velocity = &stage->from->primitive[index].q[VELOCITY];
    Bounds *bounds = &band->bounds[stage->tracer_set][index];
    State slopes[2];
    *bounds = (Bounds){fractions[index], fractions[index]};
    for (int i = volume->neighbours.first; i < volume->neighbours.end; i++) {
        *bounds = bounds_with(*bounds, fractions[mesh->neighbours.items[i].volume]);
    }
    limit_slopes(mesh, index, fractions, slopes);
    const State centre = linear_value(fractions[index], slopes,
                                      (double[]){-0.5 * stage->lambda[AXIS_X] * velocity[AXIS_X],
                                                 -0.5 * stage->lambda[AXIS_Y] * velocity[AXIS_Y]});
    for (int i = volume->links.first; i < volume->links.end; i++) {
        const Link link = mesh->links.items[i];
        const Face *face = &mesh->faces.items[link.face];
        State *crossing = &band->face_fractions[link.face];
        if (link.face >= mesh->first_seam_face) {
            *crossing =
                fractions_in_row(stage->problem, seam_record(band, link.face), stage->tracer_set);
        } else if (mass_leaving(band, link) > 0) {
            *crossing =
                state_within(linear_value(centre, slopes, face->offsets[link.side]), *bounds);
        } else if (mass_leaving(band, link) < 0 && volume_across(mesh, link) == NO_VOLUME) {
            *crossing = fractions_entering(stage, face, fractions[index]);
        }
    }
}

static void set_faces(const Stage *stage, Items volumes) {
    for (int i = volumes.first; i < volumes.end; i++) {
        set_faces_of(stage, i);
    }
}

// By what the faces bring beyond its own mass fraction, so that a uniform one stays the same.
static void update_fractions(const Stage *stage, Items volumes) {
    const Band *band = stage->band;
    for (int index = volumes.first; index < volumes.end; index++) {
        const Volume *volume = &band->mesh.volumes.items[index];
        const State own = stage->from->fractions[stage->tracer_set][index];
        Bounds *bounds = &band->bounds[stage->tracer_set][index];
        State surplus = {{0}};
        for (int i = volume->links.first; i < volume->links.end; i++) {
            const Link link = band->mesh.links.items[i];
            const State crossing = band->face_fractions[link.face];
            const double mass = -mass_leaving(band, link);
            surplus = mass == 0 ? surplus : state_plus(surplus, mass, state_minus(crossing, own));
            *bounds = mass > 0 ? bounds_with(*bounds, crossing) : *bounds;
        }
        stage->to->fractions[stage->tracer_set][index] =
            state_plus(own, 1 / (volume->size * stage->to->conserved[index].q[DENSITY]), surplus);
    }
}

void advect_fractions(Stage *stage) {
    const Items volumes = {0, stage->band->mesh.band_volumes};
    for (stage->tracer_set = 0; stage->tracer_set < tracer_sets(stage->problem);
         stage->tracer_set++) {
        run_pass(stage, volumes, set_faces);
        run_pass(stage, volumes, update_fractions);
    }
}

void restore_fraction_bounds(const Stage *stage) {
    for (int tracer = 0; tracer < stage->problem->tracer_count; tracer++) {
        const int set = tracer / MAX_COMPONENTS, k = tracer % MAX_COMPONENTS;
        for (int i = 0; i < stage->band->mesh.band_volumes; i++) {
            const Bounds *bounds = &stage->band->bounds[set][i];
            double *fraction = &stage->to->fractions[set][i].q[k];
            const double bound =
                smaller(larger(*fraction, bounds->least.q[k]), bounds->greatest.q[k]);
            if (fabs(*fraction - bound) > 4 * DBL_EPSILON * fabs(bound)) {
                pass_on_excess(stage, i, tracer, bound);
            } else if (!isnan(*fraction)) {
                *fraction = bound;
            }
        }
    }
}
