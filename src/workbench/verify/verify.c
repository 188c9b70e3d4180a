#include "workbench/verify/verify.h"

#include <float.h>
#include <stdlib.h>

#include "split2d/parallel/float_mode.h"
#include "workbench/verify/subject.h"

const char *property_name(Property property) {
    static const char *const names[PROPERTY_COUNT] = {"halo",     "conservation", "uniform",
                                                      "symmetry", "simd",         "order"};
    return names[property];
}

static void note(const Problem *problem, Property property, Phrase fault, Verdict *verdict) {
    const char *law = problem->equations == EQUATIONS_ADVECTION ? "advection"
                      : problem->equations == EQUATIONS_BURGERS ? "Burgers' equation"
                      : problem->precision == PRECISION_SINGLE  ? "a gas in single precision"
                                                                : "a gas";
    if (fault.text[0] && !verdict->faults[property].text[0]) {
        verdict->faults[property] = phrase("for %s, %s", law, fault.text);
    }
}

static void run_checks(Subject *subject, Verdict *verdict) {
    const Problem *problem = subject->problem;
    note(problem, PROPERTY_HALO, check_halo(subject), verdict);
    note(problem, PROPERTY_CONSERVATION, check_conservation(subject), verdict);
    note(problem, PROPERTY_UNIFORM, check_uniform_states(subject), verdict);
    note(problem, PROPERTY_SYMMETRY, check_symmetry(subject), verdict);
    note(problem, PROPERTY_SIMD, check_simd_levels(subject), verdict);
    if (problem->precision == PRECISION_DOUBLE) { // a float's rounding would hide a high order
        double order;
        note(problem, PROPERTY_ORDER, check_order(subject, &order), verdict);
        verdict->order = verdict->has_order && !(order < verdict->order) ? verdict->order : order;
        verdict->has_order = true;
        verdict->stated_order = subject->needs.order;
    }
}

bool verify_kernel(const Problem *problem, Builds builds, Verdict *verdict, Error *error) {
    Subject *subject = allocate(1, sizeof *subject, error);
    bool ok = subject && (subject->scratch = scratch_create(error));
    if (ok) {
        subject->problem = problem;
        subject->needs = problem_needs(problem);
        subject->builds = builds;
        subject->components = problem->equations == EQUATIONS_EULER ? MAX_COMPONENTS : 1;
        subject->epsilon = problem->precision == PRECISION_SINGLE ? FLT_EPSILON : DBL_EPSILON;
        const uint64_t mode = flush_subnormals(); // as the sweeps do
        run_checks(subject, verdict);
        restore_float_mode(mode);
        ok = !subject->has_overflowed ||
             FAIL(error, "the scratch arrays of %s do not fit; rebuild with a larger SCRATCH_BYTES",
                  problem->scheme->name);
        free(subject->scratch);
    }
    free(subject);
    return ok;
}
