// One sweep of one bundle: ghost cells, skipping, the kernel, and what it left to report.
#include "split2d/sweep/sweep.h"

#include "split2d/area/sweep/area_source.h"
#include "split2d/gravity/sweep/gravity_source.h"
#include "split2d/tracers/sweep/advection.h"
#include "split2d/walls/sweep/recording.h"

INLINE bool bits_differ(Conserved a, Conserved b) {
    Bits difference = {0};
    for (int k = 0; k < COMPONENTS; k++) {
        difference |= bits_of(a.q[k]) ^ bits_of(b.q[k]);
    }
    return any_bit(difference);
}

// A cell whose whole stencil is uniform has equal fluxes on both faces, and stays bitwise the same.
// This trims such cells from both ends of a span.
static Span disturbed_cells(const Conserved *cells, Span span, int halo) {
    const Span stencil = widen(span, halo);
    const Conserved first_state = cells[stencil.first], last_state = cells[stencil.end - 1];
    int first = stencil.first + 1, last = stencil.end - 2;
    while (first < stencil.end && !bits_differ(cells[first], first_state)) {
        first++;
    }
    if (first == stencil.end) {
        return (Span){span.first, span.first};
    }
    while (!bits_differ(cells[last], last_state)) {
        last--;
    }
    return (Span){first - halo > span.first ? first - halo : span.first,
                  last + 1 + halo < span.end ? last + 1 + halo : span.end};
}

Line line_of(const Job *job, const Bundle *bundle, Span span) {
    const Step *step = job->step;
    return (Line){.cells = bundle->cells,
                  .updated = bundle->updated,
                  .span = span,
                  .law = law_along(step->problem, bundle->axis),
                  .lambda = lambda_along(step, bundle->axis),
                  .options = &step->options,
                  .along_shock = bundle->along_shock,
                  .positivity_retry = step->positivity_retry,
                  .repairs = bundle->repairs,
                  .scratch = job->scratch,
                  .ahead = {bundle->ahead[0], bundle->ahead[1]},
                  .slopes = bundle->slopes,
                  .updated_slopes = bundle->updated_slopes};
}

// Reports a fluid cell that has become NaN; true if there is none.
// Lanes that belong to a neighbouring tile count too: that tile may stop before it gets to them.
static bool check_bundle(const Job *job, const Bundle *bundle, const Conserved *result) {
    for (int i = 0; i < bundle->length; i++) {
        const unsigned lost = mask_lanes(is_number(bundle->cells[FIRST + i].q[0])) &
                              ~mask_lanes(is_number(result[FIRST + i].q[0])) &
                              lanes_below(bundle->lanes);
        if (lost) {
            fail_in_bundle(job, bundle, FIRST + i, __builtin_ctz(lost));
            return false;
        }
    }
    return true;
}

static void collect_repairs(const Job *job, const Bundle *bundle, Span span) {
    for (int j = span.first; j < span.end; j++) {
        for (int lane = 0; lane < LANES; lane++) {
            job->report->fallback_faces +=
                bundle->owned >> lane & 1 ? bundle->repairs->faces[j][lane] : 0;
        }
    }
    *bundle->repairs = (Repairs){0};
}

static void note_computed(const Bundle *bundle, Span span, Report *report) {
    if (!bundle->owned || span.first == span.end) {
        return;
    }
    const int64_t lanes = __builtin_popcount(bundle->owned),
                  first_line = bundle->line + __builtin_ctz(bundle->owned);
    const int64_t start = bundle->start - FIRST,
                  further = bundle->one_row ? (lanes - 1) * bundle->length : 0;
    Box box;
    box.span[bundle->axis] = (Range){start + span.first, start + span.end + further};
    box.span[axis_across(bundle->axis)] =
        (Range){first_line, first_line + (bundle->one_row ? 1 : lanes)};
    region_add(&report->computed, box);
    report->computed_sweeps += lanes * (span.end - span.first);
}

static void copy_cells(const Bundle *bundle, int first, int end) {
    for (int j = first; j < end; j++) {
        bundle->updated[j] = bundle->cells[j];
    }
}

INLINE bool moves_along(Conserved u) {
    return any(greater(magnitude(u.q[COMPONENTS > 1 ? NORMAL : 0]), splat(0)));
}

// Where the areas vary, uniform gas changes too unless it stands still along the sweep.
static Span cells_to_compute(const Step *step, const Bundle *bundle, bool has_area_source,
                             Span band) {
    const Span whole = bundle_span(bundle);
    if (!step->skip) {
        return whole;
    }
    Span span = disturbed_cells(bundle->cells, whole, step->halo);
    if (has_area_source && moves_along(bundle->cells[whole.first])) {
        span.first = whole.first;
    }
    if (has_area_source && moves_along(bundle->cells[whole.end - 1])) {
        span.end = whole.end;
    }
    span = band.first < band.end ? span_join(span, band) : span;
    return IS_GAS && tracers_of(step) ? with_disturbed_tracers(step, bundle, span) : span;
}

// The planar sweep; false if a cell may have failed, and so holds NaN.
static bool run_kernel(const Job *job, const Bundle *bundle, const Line *line) {
    const Step *step = job->step;
    const Span whole = bundle_span(bundle);
    if (bundle->has_solid) {
        advance_around_solids(job, bundle, line);
    } else {
        kernel_of(step->problem->scheme)(line);
    }
    copy_cells(bundle, whole.first, line->span.first);
    copy_cells(bundle, line->span.end, whole.end);
    const bool repaired = bundle->repairs->any;
    if (repaired) {
        collect_repairs(job, bundle, line->span);
    }
    return !repaired;
}

// The same, with the layers that the problem needs round it.
static bool run_layers(const Job *job, const Bundle *bundle, Line *line, bool has_area_source,
                       bool records) {
    const bool has_gravity = sweep_has_gravity(job->step, bundle->axis);
    line->mass_alone = !has_area_source && !records && !(has_gravity && bundle->has_solid);
    const bool needs_all_faces = has_area_source || has_gravity || tracers_of(job->step);
    line->net_flux = needs_all_faces || records ? &job->layers->net_flux : NULL;
    job->layers->seam_alone = !needs_all_faces;
    if (IS_GAS && has_gravity) {
        enter_gravity(job, bundle, line);
    }
    if (has_area_source) {
        enter_area_source(job, bundle, line);
    }
    bool is_sound = run_kernel(job, bundle, line);
    if (has_area_source) {
        is_sound &= leave_area_source(job, bundle, line);
    }
    if (IS_GAS && has_gravity) {
        is_sound &= leave_gravity(job, bundle, line);
    }
    if (IS_GAS && tracers_of(job->step)) {
        advect_tracers(job, bundle, line->span);
    }
    if (IS_GAS && records) {
        record_seam_fluxes(job, bundle);
    }
    return is_sound;
}

Result advance_bundle(const Job *job, const Bundle *bundle, bool is_second) {
    const Step *step = job->step;
    const bool has_area_source = area_varies_along(step->problem, bundle->axis);
    const Span band = IS_GAS && bundle->has_solid && has_cut_cells(&step->physics->solution->cuts)
                          ? hide_cut_cells(job, bundle)
                          : (Span){0};
    if (IS_GAS && sweep_has_gravity(step, bundle->axis)) {
        load_gravity(job, bundle);
    }
    if (has_area_source) {
        load_areas(job, bundle);
    }
    fill_ghosts(job, bundle);
    const Span span = cells_to_compute(step, bundle, has_area_source, band);
    note_computed(bundle, span, job->report);
    if (is_second) {
        search_ghost_cells(job, bundle);
    }
    if (span.first == span.end) {
        return (Result){bundle->cells, span};
    }
    Line line = line_of(job, bundle, span);
    const bool ok = run_layers(job, bundle, &line, has_area_source, band.first < band.end) ||
                    check_bundle(job, bundle, bundle->updated);
    return (Result){ok ? bundle->updated : NULL, span};
}
