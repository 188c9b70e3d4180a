// machstem converge
#include <inttypes.h>
#include <stdlib.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "run/machine.h"
#include "run/run.h"

typedef struct {
    Input input;
    Solver solver;
    double seconds; // of stepping
    bool ok;
    Error *error;
} Trial;

typedef struct {
    const Arguments *arguments;
    Input base; // as given: it sets the grids' shape, and the default scheme
    int64_t cells[MAX_LIST_ITEMS];
    int grids;
    SchemeList schemes;
    Json json;
    cJSON *results; // NULL for a table
} Study;

// In 2D the cells keep their shape.
static int64_t rows_for(const Study *study, int64_t columns) {
    const int64_t *cells = study->base.problem.grid.cells;
    return index_max(1, llround((double)columns * (double)cells[AXIS_Y] / (double)cells[AXIS_X]));
}

static bool read_trial(const Study *study, const char *scheme, int64_t columns, Input *input,
                       Error *error) {
    return read_command_input(study->arguments, input, error) &&
           input_override(input, phrase("scheme.name=%s", scheme).text, error) &&
           input_override(input, phrase("grid.nx=%" PRId64, columns).text, error) &&
           (study->base.problem.grid.dimensions == 1 ||
            input_override(input, phrase("grid.ny=%" PRId64, rows_for(study, columns)).text,
                           error)) &&
           input_resolve(input, scheme_catalog(), error) && check_memory(input, error);
}

static void step_to_the_end(void *context) {
    Trial *trial = context;
    Solver *solver = &trial->solver;
    Diagnostics latest = {0};
    Ending ending;
    while (!(ending = completion(solver, &latest))) {
        trial->ok = solver_step(solver, solver->problem->time.end, trial->error);
        if (!trial->ok) {
            return;
        }
        monitor_step(solver, &latest, &trial->input.warnings);
    }
    monitor_end(solver, ending == ENDING_STEADY, &trial->input.warnings);
}

static bool run_trial(Study *study, const char *scheme, int64_t columns, Trial *trial,
                      Error *error) {
    const Problem *problem = &trial->input.problem;
    const Clock *clock = &trial->solver.solution.clock;
    bool ok = read_trial(study, scheme, columns, &trial->input, error) &&
              start_solver(&trial->input, study->arguments->execution, NULL, &trial->solver, error);
    const double start = seconds_now();
    const int input_warnings = trial->input.warnings.count;
    if (ok) {
        trial->ok = true;
        trial->error = error;
        work_queue_drive(trial->solver.queue, step_to_the_end, trial);
        ok = trial->ok || FAIL_WITHIN(error, "%s on %" PRId64 " cells", scheme, columns);
    }
    trial->seconds = seconds_now() - start;
    if (ok && clock->step == problem->time.max_steps && clock->time < problem->time.end) {
        warn("%s on %" PRId64 " cells ends early, by time.max_steps, so its order means little",
             scheme, columns);
    }
    for (int i = 0; i < trial->input.warnings.count; i++) {
        study->base.warnings.may_use_reserve = i >= input_warnings;
        const Warning *warning = &trial->input.warnings.items[i];
        warnings_add(&study->base.warnings, warning->id, "%s", warning->text);
    }
    show_warnings(&study->base.warnings);
    return ok;
}

static void free_trial(Trial *trial) {
    solver_free(&trial->solver);
    input_free(&trial->input);
}

static bool measure_errors(const Trial *trial, const Trial *finer, Norms *norms, Error *error) {
    const Problem *problem = &trial->input.problem;
    const Solution *solution = &trial->solver.solution;
    Exact exact;
    if (problem->exact == EXACT_NONE) {
        return norms_against_finer(problem, &solution->cells, &finer->solver.solution.cells, norms,
                                   error);
    }
    return exact_prepare(&exact, problem, error) &&
           norms_against_exact(&exact, &solution->cells, solution->clock.time, norms, error);
}

// `orders` are those of the mean errors, and NaN on the first grid.
static void report_row(Study *study, const Trial *trial, const Norms *norms, const double *orders) {
    const Problem *problem = &trial->input.problem;
    const int64_t *cells = problem->grid.cells, steps = trial->solver.solution.clock.step;
    if (!study->results) {
        print("%-18s %7" PRId64 " %7" PRId64 " %9.3g", problem->scheme->name, cells[AXIS_X], steps,
              trial->seconds);
        for (int quantity = 0; quantity < quantity_count(problem->equations); quantity++) {
            print(isfinite(orders[quantity]) ? " %12.3e %5.2f" : " %12.3e     -",
                  norms->l1[quantity], orders[quantity]);
        }
        print(" %13.3e\n", norms->linf[0]);
        return;
    }
    Json *json = &study->json;
    cJSON *row = json_object(json, study->results, NULL);
    json_text(json, row, "scheme", problem->scheme->name);
    json_number(json, row, "nx", (double)cells[AXIS_X]);
    if (problem->grid.dimensions == 2) {
        json_number(json, row, "ny", (double)cells[AXIS_Y]);
    }
    json_number(json, row, "steps", (double)steps);
    json_number(json, row, "seconds", trial->seconds);
    const cJSON *errors = json_norms(json, row, problem->equations, norms);
    for (int quantity = 0; quantity < quantity_count(problem->equations); quantity++) {
        json_number(json, cJSON_GetArrayItem(errors, quantity), "order", orders[quantity]);
    }
}

// The grid of the run that stands in for an exact solution, if one is needed.
static int64_t reference_cells(const Study *study) {
    const Problem *problem = &study->base.problem;
    return problem->exact != EXACT_NONE
               ? 0
               : study->cells[study->grids - 1] * (problem->grid.dimensions == 1 ? 4 : 2);
}

static bool study_scheme(Study *study, const char *scheme, Error *error) {
    Trial finer = {0};
    Norms previous = {0};
    bool ok =
        !reference_cells(study) || run_trial(study, scheme, reference_cells(study), &finer, error);
    for (int grid = 0; ok && grid < study->grids; grid++) {
        Trial trial = {0};
        Norms norms = {0};
        ok = run_trial(study, scheme, study->cells[grid], &trial, error) &&
             measure_errors(&trial, &finer, &norms, error);
        if (ok) {
            const double refinement =
                grid ? log((double)study->cells[grid] / (double)study->cells[grid - 1]) : NAN;
            double orders[MAX_QUANTITIES] = {0};
            for (int quantity = 0; quantity < MAX_QUANTITIES; quantity++) {
                orders[quantity] = log(previous.l1[quantity] / norms.l1[quantity]) / refinement;
            }
            report_row(study, &trial, &norms, orders);
            previous = norms;
        }
        free_trial(&trial);
    }
    free_trial(&finer);
    return ok;
}

static int compare_counts(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static bool read_grids(Study *study, Error *error) {
    List list;
    if (!study->arguments->flags[FLAG_CELLS]) {
        return REFUSE(error, "converge needs its grids, such as --cells 50,100,200");
    }
    bool ok = parse_list(study->arguments, FLAG_CELLS, NULL, &list, error);
    for (; ok && study->grids < list.count; study->grids++) {
        ok = parse_count(FLAG_CELLS, list.items[study->grids], 1, 1000000000,
                         &study->cells[study->grids], error);
    }
    qsort(study->cells, study->grids, sizeof study->cells[0], compare_counts);
    for (int grid = 1; ok && grid < study->grids; grid++) {
        ok = study->cells[grid] != study->cells[grid - 1] ||
             REFUSE(error, "--cells names a grid twice");
    }
    return ok;
}

// The first scheme stands in for the input's own, which may not have the options given.
static bool plan_study(Study *study, Error *error) {
    const bool listed = study->arguments->flags[FLAG_SCHEMES];
    bool ok =
        read_grids(study, error) &&
        (!listed || parse_schemes(study->arguments, NULL, &study->schemes, error)) &&
        read_command_input(study->arguments, &study->base, error) &&
        (!listed ||
         input_override(&study->base, phrase("scheme.name=%s", study->schemes.items[0]->name).text,
                        error)) &&
        input_resolve(&study->base, scheme_catalog(), error) &&
        (listed ||
         parse_schemes(study->arguments, study->base.problem.scheme->name, &study->schemes, error));
    for (int i = 0; ok && i < study->schemes.count; i++) {
        Input input = {0};
        ok = read_trial(study, study->schemes.items[i]->name,
                        index_max(reference_cells(study), study->cells[study->grids - 1]), &input,
                        error);
        input_free(&input);
    }
    return ok;
}

static void start_report(Study *study) {
    const Equations equations = study->base.problem.equations;
    const char *title = study->base.title ? study->base.title : study->base.source;
    const Phrase reference =
        reference_cells(study) ? phrase("same scheme on %" PRId64 " cells", reference_cells(study))
                               : phrase("exact solution");
    if (study->arguments->flags[FLAG_JSON]) {
        study->json = json_start();
        json_text(&study->json, study->json.root, "kind", "convergence");
        json_text(&study->json, study->json.root, "problem", title);
        json_text(&study->json, study->json.root, "reference", reference.text);
        study->results = json_array(&study->json, study->json.root, "results");
        return;
    }
    print("%s: errors against the %s\n\n%-18s %7s %7s %9s", title, reference.text, "scheme", "nx",
          "steps", "seconds");
    for (int quantity = 0; quantity < quantity_count(equations); quantity++) {
        print(" %9s L1 order", quantity_name(equations, quantity));
    }
    print(" %8s Linf\n", quantity_name(equations, 0));
}

bool command_converge(const Arguments *arguments, Error *error) {
    Study study = {.arguments = arguments};
    bool ok = plan_study(&study, error);
    if (ok) {
        warn_of_threads(arguments->execution.threads, &study.base.warnings);
        show_warnings(&study.base.warnings);
        start_report(&study);
    }
    for (int i = 0; ok && i < study.schemes.count; i++) {
        ok = study_scheme(&study, study.schemes.items[i]->name, error);
    }
    ok = ok && (!arguments->flags[FLAG_JSON] || print_json(&study.json, error));
    cJSON_Delete(study.json.root);
    input_free(&study.base);
    return ok;
}
