// A sweep that runs out of scratch memory fails, and says why.
#include <criterion/criterion.h>

#include "run/setup.h"
#include "split2d/time_step.h"

Test(scratch_overflow, fails_the_sweep_with_a_cause_and_leaves_the_solver_usable) {
    static const char text[] = "[grid]\nnx = 16\n[time]\nend = 1\n[state.gas]\ndensity = 1 + x\n"
                               "pressure = 1\n[initial]\nstate = gas\n";
    Input input = {0};
    Solver solver = {0};
    Error error;
    cr_assert(input_read_text(&input, "ramp", text, strlen(text), &error) &&
                  input_resolve(&input, scheme_catalog(), &error) &&
                  start_solver(&input, (Execution){.threads = 1}, NULL, &solver, &error) &&
                  solver_step(&solver, 1, &error),
              "%s", error.message);
    const Step step = solver_attempt(&solver, solver.solution.clock.dt, 1, false);
    solver.workers[0].scratch->used = SCRATCH_BYTES;
    const Report report = solver_sweep(&solver, &step);
    cr_expect(report.failed && report.cause && strstr(report.cause, "SCRATCH_BYTES"));
    cr_expect_not(solver_sweep(&solver, &step).failed);
    solver_free(&solver);
    input_free(&input);
}
