// Solvers that are set up from a line of settings, as in problems.h, and stepped without any files.
#pragma once

#include "io/input/input.h"
#include "split2d/time_step.h"

// Settings to start from.
#define STILL_GAS "time.end=1; state.gas.density=1; state.gas.pressure=1; initial.state=gas; "
#define WALLS_X "boundary.left=wall; boundary.right=wall; "
#define WALLS_Y "boundary.bottom=wall; boundary.top=wall; "
#define PERIODIC_X "boundary.left=periodic; boundary.right=periodic; "
#define PERIODIC_Y "boundary.bottom=periodic; boundary.top=periodic; "
#define SINGLE "scheme.precision=single; "

typedef struct {
    Input input;
    Solver solver;
    Diagnostics latest;
    bool has_started;
    Error error;
} Flow;

// A failure of the set-up is left in `error`. Call flow_free afterwards.
PRINTF_LIKE(2) Flow *flow_try(Execution execution, const char *format, ...);
// Fails the test unless the flow has started.
Flow *flow_started(Flow *flow);
void flow_free(Flow *flow);

#define ONE_THREAD ((Execution){.threads = 1, .skip = true})
#define flow_with(execution, ...) flow_started(flow_try(execution, __VA_ARGS__))
#define flow_from(...) flow_with(ONE_THREAD, __VA_ARGS__)

// These step towards time.end, with the monitor's checks. A failed step fails the test.
void flow_steps(Flow *flow, int steps);
void flow_finish(Flow *flow);

Clock flow_clock(const Flow *flow);
State flow_state(const Flow *flow, int64_t column, int64_t row);
Gas flow_gas(const Flow *flow, int64_t column, int64_t row);
double flow_centre(const Flow *flow, Axis axis, int64_t index);
int flow_warnings(const Flow *flow, WarningId id); // how many it has of that kind

// The mean error of the density, against a function of the cell's centre and the time.
typedef double ExactDensity(double x, double y, double t);
double flow_density_error(const Flow *flow, ExactDensity *exact);

// Each value of `part` must equal the one that lies so many columns and rows further in `whole`.
void assert_part_of(const Field *part, const Field *whole, int64_t columns, int64_t rows);
