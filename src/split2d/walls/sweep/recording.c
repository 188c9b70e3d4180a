#include "split2d/walls/sweep/recording.h"

#include "split2d/walls/band.h"

typedef struct {
    const BandCell *first, *end;
} BandRun;

static const BandCell *first_from(BandRun run, int64_t position) {
    while (run.first < run.end) {
        const BandCell *middle = run.first + (run.end - run.first) / 2;
        run = middle->position < position ? (BandRun){middle + 1, run.end}
                                          : (BandRun){run.first, middle};
    }
    return run.first;
}

static BandRun band_cells_on(const Step *step, Axis axis, int64_t line) {
    const Seam *seam = &band_of(step->physics)->seam;
    const int64_t lines = step->problem->grid.cells[axis_across(axis)];
    const int64_t *starts =
        &seam->line_starts[axis][line >= 0 && line < lines ? line : index_wrap(line, lines)];
    return (BandRun){seam->cells[axis] + starts[0], seam->cells[axis] + starts[1]};
}

static void mark_seam(Layers *layers, const BandCell *cell, int j, int lane) {
    for (int high = 0; high < 2; high++) {
        layers->on_seam[j - !high] |= (unsigned)(cell->faces[high] >= 0) << lane;
        if (cell->faces[high] >= 0) {
            layers->seam_faces[j - !high][lane] = cell->faces[high];
        }
    }
}

// `origin` is the position of the bundle's index 0, in one periodic image of the grid.
static Span hide_in_image(const Job *job, const Bundle *bundle, int64_t origin) {
    const Span whole = bundle_span(bundle), stencil = widen(whole, job->step->halo);
    Span span = {whole.end, whole.first};
    for (int lane = 0; lane < bundle->lanes; lane++) {
        const BandRun run = band_cells_on(job->step, bundle->axis, bundle->line + lane);
        for (const BandCell *cell = first_from(run, origin + stencil.first);
             cell < run.end && cell->position < origin + stencil.end; cell++) {
            const int j = (int)(cell->position - origin);
            for (int k = 0; cell->is_cut && k < COMPONENTS; k++) {
                set_lane(&bundle->cells[j].q[k], lane, NAN);
            }
            job->layers->cut[j] |= (unsigned)cell->is_cut << lane;
            if (j >= whole.first && j < whole.end) {
                mark_seam(job->layers, cell, j, lane);
                span = (Span){at_most(span.first, j), j < span.end ? span.end : j + 1};
            }
        }
    }
    return span;
}

Span hide_cut_cells(const Job *job, const Bundle *bundle) {
    const Problem *problem = job->step->problem;
    const int64_t period = problem->grid.cells[bundle->axis], origin = bundle->start - FIRST;
    memset(job->layers->cut, 0, sizeof job->layers->cut);
    memset(job->layers->on_seam, 0, sizeof job->layers->on_seam);
    for (int64_t shift = period;
         problem->periodic[bundle->axis] && shift < period + job->step->halo; shift += period) {
        hide_in_image(job, bundle, origin - shift);
        hide_in_image(job, bundle, origin + shift);
    }
    return hide_in_image(job, bundle, origin);
}

static void record_face(const Job *job, const Bundle *bundle, int j, int lane, double *record) {
    const Units units = job->step->from->units;
    for (int k = 0; k < COMPONENTS; k++) {
        record[field_component(bundle->axis, k)] =
            lane_of(job->layers->net_flux.q[k][j], lane) * unit_of(units, k);
    }
    for (int tracer = 0; tracer < tracers_of(job->step); tracer++) {
        record[COMPONENTS + tracer] = lane_of(job->layers->face_fractions[tracer][j], lane);
    }
}

void record_seam_fluxes(const Job *job, const Bundle *bundle) {
    const Band *band = band_of(job->step->physics);
    const Span faces = faces_of(bundle_span(bundle));
    for (int j = faces.first; j < faces.end; j++) {
        for (unsigned left = job->layers->on_seam[j] & bundle->owned; left; left &= left - 1) {
            const int lane = __builtin_ctz(left);
            record_face(job, bundle, j, lane, seam_record(band, job->layers->seam_faces[j][lane]));
        }
    }
}
