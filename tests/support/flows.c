#include "support/flows.h"

#include <criterion/criterion.h>
#include <stdarg.h>
#include <stdlib.h>

#include "run/setup.h"
#include "split2d/monitor/monitor.h"
#include "support/problems.h"

Flow *flow_try(Execution execution, const char *format, ...) {
    Flow *flow = calloc(1, sizeof *flow);
    if (!flow) {
        abort();
    }
    va_list arguments;
    va_start(arguments, format);
    problem_from_list(&flow->input, format, arguments);
    va_end(arguments);
    flow->has_started = start_solver(&flow->input, execution, NULL, &flow->solver, &flow->error);
    return flow;
}

Flow *flow_started(Flow *flow) {
    cr_assert(flow->has_started, "%s", flow->error.message);
    return flow;
}

void flow_free(Flow *flow) {
    solver_free(&flow->solver);
    input_free(&flow->input);
    free(flow);
}

void flow_steps(Flow *flow, int steps) {
    for (int step = 0; step < steps; step++) {
        if (!solver_step(&flow->solver, flow->input.problem.time.end, &flow->error)) {
            cr_assert_fail("%s", flow->error.message);
        }
        monitor_step(&flow->solver, &flow->latest, &flow->input.warnings);
    }
}

void flow_finish(Flow *flow) {
    while (flow_clock(flow).time < flow->input.problem.time.end) {
        flow_steps(flow, 1);
    }
    monitor_end(&flow->solver, false, &flow->input.warnings);
}

Clock flow_clock(const Flow *flow) {
    return flow->solver.solution.clock;
}

State flow_state(const Flow *flow, int64_t column, int64_t row) {
    return field_get(&flow->solver.solution.cells, column, row);
}

Gas flow_gas(const Flow *flow, int64_t column, int64_t row) {
    return gas_from_state(flow_state(flow, column, row), flow->input.problem.eos);
}

double flow_centre(const Flow *flow, Axis axis, int64_t index) {
    return grid_centre(&flow->input.problem.grid, axis, index);
}

int flow_warnings(const Flow *flow, WarningId id) {
    int count = 0;
    for (int i = 0; i < flow->input.warnings.count; i++) {
        count += flow->input.warnings.items[i].id == id;
    }
    return count;
}

double flow_density_error(const Flow *flow, ExactDensity *exact) {
    const Box box = grid_box(&flow->input.problem.grid);
    double sum = 0;
    for (int64_t j = 0; j < box.span[AXIS_Y].end; j++) {
        for (int64_t i = 0; i < box.span[AXIS_X].end; i++) {
            sum += fabs(flow_state(flow, i, j).q[DENSITY] - exact(flow_centre(flow, AXIS_X, i),
                                                                  flow_centre(flow, AXIS_Y, j),
                                                                  flow_clock(flow).time));
        }
    }
    return sum / (double)box_cells(box);
}

void assert_part_of(const Field *part, const Field *whole, int64_t columns, int64_t rows) {
    cr_assert_eq(part->components, whole->components);
    for (int64_t j = part->rows.first; j < part->rows.end; j++) {
        for (int64_t i = 0; i < part->columns; i++) {
            for (int k = 0; k < part->components; k++) {
                const double a = field_value(part, i, j, k),
                             b = field_value(whole, i + columns, j + rows, k);
                if (a != b && !(isnan(a) && isnan(b))) {
                    cr_assert_fail("component %d of cell (%d, %d) is %.17g, not %.17g", k, (int)i,
                                   (int)j, a, b);
                }
            }
        }
    }
}
