// A y sweep finds its lanes side by side in a field. An x sweep gets them by transposing square
// blocks in registers.
#include "split2d/bundle/blocks.h"

// Here and below, each cell of `values` is `count` vectors.
INLINE void load_rows(const Bundle *bundle, const Field *field, int component, int count, int halo,
                      Vector *values) {
    const Place place = place_of(bundle, field, component);
    const int end = bundle->length + halo;
    for (int j = -(halo + LANES - 1) / LANES * LANES; j < end; j += LANES) {
        for (int k = 0; k < count; k++) {
            Vector block[LANES];
            for (int lane = 0; lane < LANES; lane++) {
                block[lane] = load(place.rows[lane] + k * place.pitch + j);
            }
            transpose(block);
            for (int i = 0; i < LANES; i++) {
                values[(int64_t)(FIRST + j + i) * count + k] = block[i];
            }
        }
    }
}

INLINE void load_values(const Bundle *bundle, const Field *field, int component, int count,
                        int halo, Vector *values) {
    if (bundle->axis == AXIS_X) {
        load_rows(bundle, field, component, count, halo, values);
        return;
    }
    const int64_t pitch = field->pitch, stride = field_row_stride(field);
    const Real *source = real_row(field, bundle->start - halo, component) + bundle->line;
    const Span span = widen(bundle_span(bundle), halo);
    for (int64_t j = span.first; j < span.end; j++, source += stride) {
        for (int k = 0; k < count; k++) {
            values[j * count + k] = load(source + field_component(AXIS_Y, k) * pitch);
        }
    }
}

void load_bundle(const Bundle *bundle, const Field *field, int halo, Conserved *cells) {
    load_values(bundle, field, 0, COMPONENTS, halo, (Vector *)cells);
}

void load_component(const Bundle *bundle, const Field *field, int component, int halo,
                    Vector *values) {
    load_values(bundle, field, component, 1, halo, values);
}

// Along rows, a block's cells stand for as many lanes; down columns, for as many rows.
Ahead bundle_memory(const Bundle *bundle, const Field *field, int bundles, int64_t lanes_left) {
    const int64_t size = sizeof(Real), row_step = field_row_stride(field) * size;
    const int64_t first = (int64_t)bundles * LANES,
                  lanes = index_min(lanes_left - first, LINE_VALUES);
    const int64_t pitch = field->pitch * size;
    if (lanes <= 0) {
        return (Ahead){0};
    }
    if (bundle->axis == AXIS_Y) {
        // The last lane, since the first may share a cache line with the bundle before.
        const Real *start =
            real_row(field, bundle->start, 0) + bundle->line + first + index_min(lanes, LANES) - 1;
        return (Ahead){(const char *)start, pitch, row_step, LINE_VALUES * row_step,
                       bundle->length};
    }
    const int64_t lane_step = bundle->one_row ? bundle->length * size : row_step;
    const char *start =
        (const char *)(real_row(field, bundle->line, 0) + bundle->start) + first * lane_step;
    return lanes < LANES ? (Ahead){0}
                         : (Ahead){start, pitch, lane_step, LINE_VALUES * size, bundle->length};
}

void load_profile(const Bundle *bundle, const Field *field, int component, int halo,
                  Vector *values) {
    if (bundle->one_row) {
        load_component(bundle, field, component, halo, values);
        return;
    }
    const Real *profile = real_row(field, 0, component) + bundle->start;
    for (int j = -halo; j < bundle->length + halo; j++) {
        values[FIRST + j] = splat(profile[j]);
    }
}

INLINE void store_values(const Bundle *bundle, const Vector *values, int count, const Field *field,
                         int component) {
    const Place place = place_of(bundle, field, component);
    for (int j = 0; j < bundle->length; j += LINE_VALUES) {
        store_block(bundle, &place, values, count, j, false);
    }
}

void store_bundle(const Bundle *bundle, const Conserved *cells, const Field *field) {
    store_values(bundle, (const Vector *)cells, COMPONENTS, field, 0);
}

void stream_columns(const Conserved *bundles, const Field *field, Box box) {
    const int64_t count = divide_up(range_length(box.columns), LANES);
    const int64_t pitch = field->pitch, stride = field_row_stride(field);
    Real *target = real_row(field, box.rows.first, 0) + box.columns.first;
    for (int64_t j = FIRST; j < FIRST + range_length(box.rows); j++, target += stride) {
        for (int k = 0; k < COMPONENTS; k++) {
            for (int64_t i = 0; i < count; i++) {
                stream(target + field_component(AXIS_Y, k) * pitch + i * LANES,
                       bundles[i * LINE_CAPACITY + j].q[k]);
            }
        }
    }
}

void store_tracers(const Step *step, const Bundle *bundle) {
    for (int tracer = 0; tracer < tracers_of(step); tracer++) {
        store_values(bundle, bundle->fractions[tracer], 1, &step->to[FIELD_tracers], tracer);
    }
}

void turn_tracers(const Bundle *bundle, int tracer, Vector (*across)[LINE_CAPACITY], int position) {
    for (int j = 0; j < bundle->length; j += LINE_VALUES) {
        turn_block(bundle->fractions[tracer], 1, j, (Vector *)across, position);
    }
}
