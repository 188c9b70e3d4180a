// Each stretch of fluid between solids is a line of its own. Its halo is what a ray sees that
// bounces off the solid faces, so a plate or a gap one cell wide works with any stencil. A cut cell
// is no mirror, and the ray stops before it.
//
// The stretches of a lane are laid end to end with their halos, and the kernel runs over the lot.
// What it computes where two halos meet is never used.
#include "split2d/gravity/sweep/gravity_source.h"

#include "split2d/sweep/sweep.h"

// Where a cell of the laid-out line comes from.
typedef struct {
    uint8_t index;
    int8_t shift; // from there to where it stands
    bool mirrored;
    bool kept; // its result is wanted
} Source;

_Static_assert(LINE_CAPACITY <= UINT8_MAX, "Source.index is too narrow");

// Lanes with the same solids, which are laid out together.
typedef struct {
    unsigned lanes;
    int next; // the first cell still to be advanced
    int end;  // of `sources`
    Source sources[LINE_CAPACITY];
} Group;

typedef struct {
    const Job *job;
    const Line *line;
    const Lanes *cut;
    bool has_gravity;
    int halo;
    Lanes solid[LINE_CAPACITY]; // lanes
    int group_count;
    Group groups[LANES];
    Conserved cells[LINE_CAPACITY], updated[LINE_CAPACITY];
    Conserved slopes[LINE_CAPACITY], updated_slopes[LINE_CAPACITY];
    NetFlux net_flux;
    Lanes along_shock[LINE_CAPACITY];
    Repairs repairs;
} Layout;

// False if there is no solid within the stencil.
static bool group_lanes(Layout *layout) {
    const Span stencil = widen(layout->line->span, layout->halo);
    unsigned solid_somewhere = 0;
    for (int j = stencil.first; j < stencil.end; j++) {
        layout->solid[j] = ALL_LANES & ~mask_lanes(is_number(layout->line->cells[j].q[0]));
        solid_somewhere |= layout->solid[j];
    }
    layout->group_count = 0;
    for (unsigned left = solid_somewhere ? ALL_LANES : 0; left;) {
        const unsigned leader = left & -left;
        unsigned alike = left;
        for (int j = stencil.first; j < stencil.end; j++) {
            alike &= layout->solid[j] & leader ? layout->solid[j] : ~layout->solid[j];
            alike &= layout->cut[j] & leader ? layout->cut[j] : ~layout->cut[j];
        }
        Group *group = &layout->groups[layout->group_count++];
        group->lanes = alike;
        group->next = layout->line->span.first;
        left &= ~alike;
    }
    return solid_somewhere != 0;
}

// Writes the halo that lies in `direction` from cell j, outwards from `source`.
static void trace_halo(const Layout *layout, unsigned lanes, int j, int direction, Source *source) {
    const int outwards = direction, start = j;
    bool mirrored = false;
    for (int depth = 1; depth <= layout->halo; depth++) {
        if (!(layout->solid[j + direction] & lanes)) {
            j += direction;
        } else if (!(layout->cut[j + direction] & lanes)) {
            direction = -direction;
            mirrored = !mirrored;
        }
        source += outwards;
        *source = (Source){(uint8_t)j, (int8_t)(start + outwards * depth - j), mirrored, false};
    }
}

// Lays out as many of a group's stretches as fit, and returns where they end.
static int plan_group(const Layout *layout, Group *group) {
    const int halo = layout->halo, span_end = layout->line->span.end;
    int position = FIRST, j = group->next;
    group->end = FIRST - halo;
    while (j < span_end && position < FIRST + MAX_SEGMENT) {
        if (layout->solid[j] & group->lanes) {
            j++;
            continue;
        }
        trace_halo(layout, group->lanes, j, -1, &group->sources[position]);
        while (j < span_end && position < FIRST + MAX_SEGMENT &&
               !(layout->solid[j] & group->lanes)) {
            group->sources[position++] = (Source){(uint8_t)j++, 0, false, true};
        }
        trace_halo(layout, group->lanes, j - 1, 1, &group->sources[position - 1]);
        group->end = position + halo;
        position += 2 * halo;
    }
    group->next = j;
    return group->end;
}

INLINE void copy_lanes(Mask lanes, Conserved from, Conserved *to) {
    *to = choose_state(lanes, from, *to);
}

INLINE void copy_net_flux(Mask lanes, const NetFlux *from, int i, NetFlux *to, int j) {
    set_net_flux(to, j, choose_state(lanes, net_flux_on(from, i), net_flux_on(to, j)));
}

// Fills the group's lanes up to `end`. Beyond its stretches any uniform state will do.
static void gather_group(Layout *layout, const Group *group, int end) {
    const Line *line = layout->line;
    const Mask lanes = mask_from_lanes(group->lanes);
    Conserved cell = to_conserved(line->law, uniform_state(1)), slope = uniform_state(0);
    for (int i = FIRST - layout->halo; i < end; i++) {
        if (i < group->end) {
            const Source source = group->sources[i];
            cell = source.mirrored ? mirror(line->cells[source.index]) : line->cells[source.index];
            if (IS_GAS && layout->has_gravity && source.shift) {
                cell =
                    balanced_image(layout->job, line, source.index, source.mirrored, source.shift);
            }
            layout->along_shock[i] |= line->along_shock[source.index] & group->lanes;
            if (line->slopes) {
                slope = line->slopes[source.index];
                slope = source.mirrored ? mirror_slope(slope) : slope;
            }
        }
        copy_lanes(lanes, cell, &layout->cells[i]);
        if (line->slopes) {
            copy_lanes(lanes, slope, &layout->slopes[i]);
        }
    }
}

INLINE bool needs_flux(const Layout *layout, unsigned lanes, int j) {
    const Layers *layers = layout->job->layers;
    return layout->line->net_flux && (!layers->seam_alone || layers->on_seam[j] & lanes);
}

static void scatter_group(const Layout *layout, const Group *group) {
    const Line *line = layout->line;
    const Mask lanes = mask_from_lanes(group->lanes);
    for (int i = FIRST; i < group->end; i++) {
        const int j = group->sources[i].index;
        if (!group->sources[i].kept) {
            continue;
        }
        copy_lanes(lanes, layout->updated[i], &line->updated[j]);
        if (line->updated_slopes) {
            copy_lanes(lanes, layout->updated_slopes[i], &line->updated_slopes[j]);
        }
        if (needs_flux(layout, group->lanes, j - 1) && !group->sources[i - 1].kept) {
            copy_net_flux(lanes, &layout->net_flux, i - 1, line->net_flux, j - 1);
        }
        if (needs_flux(layout, group->lanes, j)) {
            copy_net_flux(lanes, &layout->net_flux, i, line->net_flux, j);
        }
        for (int lane = 0; layout->repairs.any && lane < LANES; lane++) {
            line->repairs->faces[j][lane] +=
                group->lanes >> lane & 1 ? layout->repairs.faces[i][lane] : 0;
        }
    }
    line->repairs->any |= layout->repairs.any;
}

static void run_kernel(Kernel *kernel, Layout *layout, int end) {
    Line line = *layout->line;
    line.cells = layout->cells;
    line.updated = layout->updated;
    line.span = (Span){FIRST, end - layout->halo};
    line.along_shock = layout->along_shock;
    line.repairs = &layout->repairs;
    line.slopes = line.slopes ? layout->slopes : NULL;
    line.updated_slopes = line.updated_slopes ? layout->updated_slopes : NULL;
    line.net_flux = line.net_flux ? &layout->net_flux : NULL;
    layout->repairs = (Repairs){0};
    kernel(&line);
}

// False once nothing is left to do.
static bool advance_stretches(Kernel *kernel, Layout *layout) {
    int end = 0;
    for (int i = 0; i < layout->group_count; i++) {
        end = (int)index_max(end, plan_group(layout, &layout->groups[i]));
    }
    if (end < FIRST) {
        return false;
    }
    memset(layout->along_shock, 0, sizeof layout->along_shock);
    for (int i = 0; i < layout->group_count; i++) {
        gather_group(layout, &layout->groups[i], end);
    }
    run_kernel(kernel, layout, end);
    for (int i = 0; i < layout->group_count; i++) {
        scatter_group(layout, &layout->groups[i]);
    }
    return true;
}

void advance_around_solids(const Job *job, const Bundle *bundle, const Line *line) {
    Kernel *kernel = kernel_of(job->step->problem->scheme);
    SCRATCH_ARRAY(job, Layout, layout, 1);
    layout->job = job;
    layout->line = line;
    layout->halo = job->step->halo;
    layout->cut = job->layers->cut;
    layout->has_gravity = sweep_has_gravity(job->step, bundle->axis);
    if (!group_lanes(layout)) {
        kernel(line);
        return;
    }
    for (int j = line->span.first; j < line->span.end; j++) {
        line->updated[j] = line->cells[j];
        if (line->net_flux && !job->layers->seam_alone) {
            set_net_flux(line->net_flux, j - 1, uniform_state(0));
            set_net_flux(line->net_flux, j, uniform_state(0));
        }
        if (line->updated_slopes) {
            line->updated_slopes[j] = uniform_state(0);
        }
    }
    while (advance_stretches(kernel, layout)) {
    }
}
