// The order of accuracy on simple waves, whose exact solution is constant along characteristics.
#include "workbench/verify/subject.h"

// No wave has broken by then. Limiters clip extrema, which on these grids costs up to the
// shortfall.
static const double end_time = 0.25, shortfall = 0.35;

typedef enum { WAVE_CONVECTED, WAVE_ACOUSTIC } Wave;

// The state at a phase from -1 to 1, and its speed.
static State wave_state(const Problem *problem, Wave wave, double phase, double *speed) {
    if (problem->equations != EQUATIONS_EULER) {
        const double u = 1 + 0.1 * phase;
        *speed = problem->equations == EQUATIONS_BURGERS ? u : problem->speed[AXIS_X];
        return (State){{u}};
    }
    const Gas stream = {1, 0.5, 0, 1};
    Gas gas = {1 + 0.2 * phase, stream.velocity_x, 0.2 * phase, stream.pressure};
    *speed = stream.velocity_x;
    if (wave == WAVE_ACOUSTIC) { // the other Riemann invariant and the entropy are the stream's
        const Eos eos = problem->eos;
        gas = (Gas){1 + 0.05 * phase, 0, 0, pow(1 + 0.05 * phase, eos_isentropic_exponent(eos))};
        const double sound = gas_sound_speed(gas, eos);
        gas.velocity_x =
            stream.velocity_x + eos_expansion_speed(eos, sound - gas_sound_speed(stream, eos));
        *speed = gas.velocity_x + sound;
    }
    return state_from_gas(gas, problem->eos);
}

// Before the wave breaks this iteration contracts, here by a factor of six or more.
static State wave_at(const Problem *problem, Wave wave, double x, double time) {
    double phase = 0, speed;
    for (int i = 0; i < 24; i++) {
        wave_state(problem, wave, phase, &speed);
        phase = sin(2 * M_PI * (x - speed * time));
    }
    return wave_state(problem, wave, phase, &speed);
}

// By Gauss's rule of three points, which is of sixth order.
static State wave_average(const Problem *problem, Wave wave, int cell, int cells, double time) {
    State average = {0};
    for (int point = -1; point <= 1; point++) {
        const State state = wave_at(problem, wave, (cell + 0.5 + point * sqrt(0.15)) / cells, time);
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            average.q[k] += (point ? 5.0 : 8.0) / 18 * state.q[k];
        }
    }
    return average;
}

// The mean error of all variables after `steps` steps.
static double wave_error(Subject *subject, Wave wave, int cells, int steps) {
    const Problem *problem = subject->problem;
    KernelTrial *trial = &subject->trial;
    State *line = &trial->cells.at[0][TRIAL_HALO];
    start_trial(subject, 1, cells, trial);
    trial->lambda = end_time / steps * cells;
    if (subject->needs.schedule) { // as at the start of a long run
        subject->needs.schedule((Moment){0, end_time / steps, 1e6, 1}, &trial->options);
    }
    for (int j = 0; j < cells; j++) {
        line[j] = wave_average(problem, wave, j, cells, 0);
    }
    for (int step = 0; step < steps; step++) {
        close_ring(trial);
        run_trial(subject, SIMD_AUTO, trial);
        for (int j = 0; j < cells; j++) {
            line[j] = trial->updated.at[0][TRIAL_HALO + j];
        }
    }
    double error = 0;
    for (int j = 0; j < cells; j++) {
        const State exact = wave_average(problem, wave, j, cells, end_time);
        for (int k = 0; k < subject->components; k++) {
            error += fabs(line[j].q[k] - exact.q[k]) / cells;
        }
    }
    return error;
}

static double wave_order(Subject *subject, Wave wave) {
    const Problem *problem = subject->problem;
    double speed, fastest = 0;
    for (int phase = -1; phase <= 1; phase += 2) {
        fastest =
            fmax(fastest,
                 problem_signal_speed(problem, wave_state(problem, wave, phase, &speed), AXIS_X));
    }
    const int cells = TRIAL_CELLS / 2,
              steps = (int)ceil(end_time * fastest * cells / problem->time.cfl);
    const double fine = wave_error(subject, wave, 2 * cells, 2 * steps);
    // Many schemes advect exactly at a Courant number of 1, and leave a few roundings in each step.
    return fine < 8 * steps * subject->epsilon
               ? INFINITY
               : log2(wave_error(subject, wave, cells, steps) / fine);
}

Phrase check_order(Subject *subject, double *order) {
    const int stated = subject->needs.order;
    *order = wave_order(subject, WAVE_CONVECTED);
    if (subject->components > 1) {
        const double acoustic = wave_order(subject, WAVE_ACOUSTIC);
        *order = acoustic < *order || isnan(acoustic) ? acoustic : *order;
    }
    if (*order > fmax(stated, 1) - shortfall) {
        return (Phrase){""};
    }
    if (isnan(*order)) {
        return phrase("it fails on a smooth wave at a Courant number of %g",
                      subject->problem->time.cfl);
    }
    return stated > 1
               ? phrase("it converges at order %.2f on a smooth wave, and its rules state %d",
                        *order, stated)
               : phrase("it converges at order %.2f on a smooth wave, so it is not consistent or "
                        "not stable",
                        *order);
}
