#include "io/input/keys.h"

#include <string.h>
#include <strings.h>

#include "io/input/text/text.h"

#define AT(member) offsetof(Input, member)
#define OPTION(member) AT(problem.options.member), NULL

// clang-format off
static const Key keys[] = {
    {"problem", "title", KEY_TEXT, AT(title), NULL, "A name for listings and figures."},
    {"problem", "equations", KEY_WORD, AT(problem.equations), "euler", "The conservation law.",
     .words = "euler|burgers|advection"},
    {"problem", "gamma", KEY_NUMBER, AT(problem.eos.gamma), "1.4", "The gas's ratio of specific heats.",
     .low = 1, .high = INFINITY, .flags = KEY_ABOVE_LOW | KEY_GAS},
    {"problem", "gas_constant", KEY_NUMBER, AT(problem.eos.gas_constant), "1",
     "R in p = ρRT, for temperatures.", .high = INFINITY, .flags = KEY_ABOVE_LOW | KEY_GAS},
    {"problem", "speed_x", KEY_NUMBER, AT(problem.speed[AXIS_X]), "1", "Advection speed along x."},
    {"problem", "speed_y", KEY_NUMBER, AT(problem.speed[AXIS_Y]), "0", "Advection speed along y.",
     .flags = KEY_TWO_D},
    {"problem", "geometry", KEY_WORD, AT(problem.symmetry), "planar",
     "With `axisymmetric`, x runs along the axis and y is the radius. A bottom boundary at y = 0 is "
     "the axis, and needs no key.", .words = "planar|axisymmetric", .flags = KEY_TWO_D},
    {"problem", "area", KEY_FORMULA, AT(problem.area), NULL,
     "The cross-sectional area for quasi-1D flow, as an expression in x. It may vanish at an end: "
     "`x` gives cylindrical flow and `x^2` spherical."},
    {"problem", "gravity_x", KEY_FORMULA, AT(problem.gravity[AXIS_X]), NULL,
     "The acceleration along x, as an expression in x and y.", .flags = KEY_GAS},
    {"problem", "gravity_y", KEY_FORMULA, AT(problem.gravity[AXIS_Y]), NULL, "The same along y; negative is downwards.",
     .flags = KEY_TWO_D | KEY_GAS},
    {"problem", "tracers", KEY_SPECIAL, 0, NULL,
     "Up to eight names, with commas, of passive scalars that are advected with the gas."},

    {"grid", "nx", KEY_INTEGER, AT(problem.grid.cells[AXIS_X]), NULL, "Cells along x.",
     .low = 1, .high = 1e9, .flags = KEY_REQUIRED},
    {"grid", "ny", KEY_INTEGER, AT(problem.grid.cells[AXIS_Y]), NULL,
     "Cells along y. Without it the problem is 1D.", .low = 1, .high = 1e9},
    {"grid", "xmin", KEY_NUMBER, AT(problem.grid.min[AXIS_X]), "0", "The left edge."},
    {"grid", "xmax", KEY_NUMBER, AT(problem.grid.max[AXIS_X]), "1", "The right edge."},
    {"grid", "ymin", KEY_NUMBER, AT(problem.grid.min[AXIS_Y]), "0", "The bottom edge.",
     .flags = KEY_TWO_D},
    {"grid", "ymax", KEY_NUMBER, AT(problem.grid.max[AXIS_Y]), "1", "The top edge.",
     .flags = KEY_TWO_D},

    {"time", "end", KEY_NUMBER, AT(problem.time.end), NULL, "When the run ends. It starts at 0.",
     .high = INFINITY, .flags = KEY_REQUIRED | KEY_RESUMABLE},
    {"time", "cfl", KEY_NUMBER, AT(problem.time.cfl), NULL,
     "The Courant number of a whole sweep. Each scheme has a default and a limit.",
     .high = INFINITY, .flags = KEY_ABOVE_LOW, .rival = "dt"},
    {"time", "dt", KEY_NUMBER, AT(problem.time.dt), NULL,
     "A fixed time step. Passing the scheme's limit gets a warning up to 1%, and fails the run beyond.",
     .high = INFINITY, .flags = KEY_ABOVE_LOW, .rival = "cfl"},
    {"time", "max_steps", KEY_INTEGER, AT(problem.time.max_steps), "none",
     "Finish after this many steps.", .high = 1e18, .flags = KEY_RESUMABLE | KEY_OR_NONE},
    {"time", "steady", KEY_NUMBER, AT(problem.time.steady), "0",
     "Finish when the residual, the mean rate of change of the fastest-changing conserved "
     "variable, falls below this.", .high = INFINITY, .flags = KEY_RESUMABLE | KEY_BESIDE_RIVAL,
     .rival = "steady_relative"},
    {"time", "steady_relative", KEY_NUMBER, AT(problem.time.steady_relative), "0",
     "Like `steady`, but free of units: finish when the change over one crossing of the grid, as "
     "a fraction of each variable's own scale, falls below this.",
     .high = INFINITY, .flags = KEY_RESUMABLE | KEY_BESIDE_RIVAL, .rival = "steady"},
    {"time", "splitting", KEY_WORD, AT(problem.time.splitting), "strang",
     "Alternate the order of the sweeps, which is second order, or keep it.",
     .words = "strang|godunov", .flags = KEY_TWO_D},
    {"time", "first_sweep", KEY_WORD, AT(problem.time.first_sweep), "x",
     "The direction of the first step's first sweep.", .words = "x|y", .flags = KEY_TWO_D},

    {"scheme", "name", KEY_SPECIAL, 0, "hancock",
     "The scheme. `machstem list` shows each one's options with their defaults."},
    {"scheme", "precision", KEY_WORD, AT(problem.precision), "double",
     "Of the arithmetic, for the Euler equations. Single is about twice as fast, in half the memory.",
     .words = "double|single"},
    {"scheme", "limiter", KEY_WORD, OPTION(limiter), "The slope limiter.",
     .words = "minmod|mc|vanleer|superbee|none", .flags = KEY_OPTION},
    {"scheme", "flux", KEY_WORD, OPTION(flux),
     "The Riemann solver that follows the reconstruction. For a scalar law `hllc` is Godunov's flux.",
     .words = "hllc|hll|rusanov|roe", .flags = KEY_OPTION},
    {"scheme", "shock_fix", KEY_SWITCH, OPTION(shock_fix),
     "Damp contact and shear waves along strong shocks, which cures odd-even decoupling and the "
     "carbuncle. No effect in 1D.", .flags = KEY_OPTION},
    {"scheme", "steepening", KEY_SWITCH, OPTION(steepening),
     "Detect contacts and steepen the density in them. No effect on Burgers' equation.",
     .flags = KEY_OPTION},
    {"scheme", "entropy_fix", KEY_NUMBER, OPTION(entropy_fix),
     "The strength ε of the entropy fix in the nonlinear fields. With 0, expansion shocks can stand.",
     .high = 0.5, .flags = KEY_OPTION},
    {"scheme", "linear_fix", KEY_NUMBER, OPTION(linear_fix),
     "The same in the linear fields, where it damps contact and shear waves that hardly move.",
     .high = 0.5, .flags = KEY_OPTION},
    {"scheme", "entropy_width", KEY_WORD, OPTION(entropy_width),
     "What ε is a fraction of: each face's own wave speeds, or Δx/Δt as in Harten's 5.4, which smears "
     "more as the step shrinks.", .words = "local|step", .flags = KEY_OPTION},
    {"scheme", "average", KEY_WORD, OPTION(average),
     "How two states are averaged to split their jump into waves.",
     .words = "roe|arithmetic", .flags = KEY_OPTION},
    {"scheme", "viscosity", KEY_WORD, OPTION(viscosity), "Harten's Q(x): his 5.4, or x² + ¼.",
     .words = "abs|quadratic", .flags = KEY_OPTION},
    {"scheme", "compression", KEY_WORD, OPTION(compression),
     "What is compressed: clear contacts; every wave (Harten's 7.15); contact and shear waves "
     "everywhere (his 5.7); clear contacts and converging waves (his 5.9).",
     .words = "contact|all|linear|converging", .flags = KEY_OPTION},
    {"scheme", "staggered", KEY_SWITCH, OPTION(staggered),
     "Take two staggered half steps, which halves the viscosity.", .flags = KEY_OPTION},
    {"scheme", "alpha", KEY_NUMBER, OPTION(alpha),
     "The steepness α of a central scheme's limiter, or the power in the weighting of `mnt`.",
     .high = 4, .flags = KEY_OPTION},
    {"scheme", "uno", KEY_SWITCH, OPTION(uno),
     "Correct the differences as UNO does before limiting them, which preserves smooth extrema.",
     .flags = KEY_OPTION},
    {"scheme", "linearised", KEY_SWITCH, OPTION(linearised),
     "Take the flux at the half time from the old Jacobian, as the CE/SE method does.",
     .flags = KEY_OPTION},
    {"scheme", "flux_slope", KEY_WORD, OPTION(flux_slope),
     "The flux's slope: the Jacobian times the solution's, or limited differences of the flux.",
     .words = "jacobian|limited", .flags = KEY_OPTION},
    {"scheme", "slopes", KEY_WORD, OPTION(slopes),
     "What is limited: components; waves; the contact apart from the rest; that with compression.",
     .words = "component|characteristic|contact|contact_acm", .flags = KEY_OPTION},
    {"scheme", "entropy_limiter", KEY_SWITCH, OPTION(entropy_limiter),
     "For scalar laws, flatten the slopes in strong rarefactions.", .flags = KEY_OPTION},
    {"scheme", "epsilon", KEY_NUMBER, OPTION(epsilon), "The strength of the compression.",
     .high = 1, .flags = KEY_OPTION},
    {"scheme", "start", KEY_NUMBER, OPTION(start),
     "The fraction of `time.end` after which compression starts. `auto` is 0.9, but at most the last "
     "16 steps (2 in 2D), since longer compression turns into noise.",
     .high = 1, .flags = KEY_OPTION | KEY_OR_AUTO},
    {"scheme", "weighting", KEY_WORD, OPTION(weighting), "How a cell's two slopes become one.",
     .words = "power|minmod|none", .flags = KEY_OPTION},
    {"scheme", "kappa", KEY_NUMBER, OPTION(kappa),
     "The bias of the differences: -1 is fully upwind, 1/3 third order and 1 central.",
     .low = -1, .high = 1, .flags = KEY_OPTION},
    {"scheme", "integrator", KEY_WORD, OPTION(integrator),
     "Third-order TVD Runge-Kutta, or forward Euler.", .words = "rk3|euler", .flags = KEY_OPTION},
    {"scheme", "q", KEY_NUMBER, OPTION(q), "The flux limiter: 1 is minmod and 2 superbee.",
     .low = 1, .high = 2, .flags = KEY_OPTION},
    {"scheme", "eno", KEY_WORD, OPTION(eno),
     "The order of the ENO reconstruction. With `off`, the flux works on the cells' averages.",
     .words = "fourth|third|off", .flags = KEY_OPTION},
    {"scheme", "coefficients", KEY_WORD, OPTION(coefficients),
     "Of the fourth-order flux: derived from Taylor's series, or Zahran's 3.4 as printed.",
     .words = "derived|printed", .flags = KEY_OPTION},
    {"scheme", "omega", KEY_NUMBER, OPTION(omega),
     "ω in the printed coefficients. `auto` is that of Zahran's theorem 1.",
     .low = -1, .high = 1, .flags = KEY_OPTION | KEY_OR_AUTO | KEY_ABOVE_LOW},

    {"constants", "NAME", KEY_SPECIAL, 0, NULL, "A number that any expression may use."},

    {"define", "NAME", KEY_SPECIAL, 0, NULL,
     "An expression in x, y and t that any formula may use by its name."},

    {"state.NAME", "density", KEY_SPECIAL, 0, NULL,
     "Like every key of a state, an expression in x, y and t."},
    {"state.NAME", "velocity_x", KEY_SPECIAL, 0, NULL, "Zero if not set.", .rival = "momentum_x"},
    {"state.NAME", "velocity_y", KEY_SPECIAL, 0, NULL, "Zero if not set.", .rival = "momentum_y"},
    {"state.NAME", "pressure", KEY_SPECIAL, 0, NULL, "The pressure.", .rival = "energy"},
    {"state.NAME", "momentum_x", KEY_SPECIAL, 0, NULL, "Per unit volume.", .rival = "velocity_x"},
    {"state.NAME", "momentum_y", KEY_SPECIAL, 0, NULL, "Per unit volume.", .rival = "velocity_y"},
    {"state.NAME", "energy", KEY_SPECIAL, 0, NULL, "Internal plus kinetic, per unit volume.",
     .rival = "pressure"},
    {"state.NAME", "temperature", KEY_SPECIAL, 0, NULL, "In place of the density or of the pressure."},
    {"state.NAME", "tracer_NAME", KEY_SPECIAL, 0, NULL, "A tracer's mass fraction. Zero if not set."},
    {"state.NAME", "u", KEY_SPECIAL, 0, NULL, "The unknown of a scalar law, and its only key."},
    {"state.NAME", "blend", KEY_SPECIAL, 0, NULL,
     "In place of all those, two other states, with a comma, whose conserved variables are mixed."},
    {"state.NAME", "weight", KEY_SPECIAL, 0, NULL,
     "The first one's share of the volume in a blend. Values beyond 0 and 1 count as those."},

    {"initial", "state", KEY_SPECIAL, 0, NULL, "An expression that chooses a state.", .rival = "file"},
    {"initial", "file", KEY_TEXT, AT(initial_file), NULL,
     "An HDF5 file with a snapshot's fields. In an input file, a relative path starts from that "
     "file's folder.", .rival = "state"},
    {"initial", "sampling", KEY_WORD, AT(problem.sampling), "average",
     "Average the conserved variables over each cell, or take them at its centre.",
     .words = "average|center"},

    {"boundary", "left", KEY_SPECIAL, 0, "outflow",
     "An expression that chooses a state, `wall` or `outflow`; or `periodic`, on both of a pair."},
    {"boundary", "right", KEY_SPECIAL, 0, "outflow", "As `left`."},
    {"boundary", "bottom", KEY_SPECIAL, 0, "outflow", "As `left`.", .flags = KEY_TWO_D},
    {"boundary", "top", KEY_SPECIAL, 0, "outflow", "As `left`.", .flags = KEY_TWO_D},

    {"solid", "where", KEY_SPECIAL, 0, NULL,
     "A condition on x and y, which holds in the solid."},
    {"solid", "outline", KEY_SPECIAL, 0, NULL,
     "A text file of points round one or more bodies, in place of `where` or beside it. A relative "
     "path starts from the input's folder.", .rival = "points"},
    {"solid", "points", KEY_SPECIAL, 0, NULL,
     "An outline written out, as in `0 0, 1 0, 1 0.3`, with a vertical bar between bodies. The "
     "resolved input has this in place of `outline`.", .rival = "outline"},
    {"solid", "scale", KEY_NUMBER, AT(outline.scale), "1",
     "First, the outline is made this many times as large.", .low = 1e-100, .high = 1e100,
     .flags = KEY_OUTLINE},
    {"solid", "angle", KEY_NUMBER, AT(outline.degrees), "0",
     "Then it is rotated anticlockwise about its origin, by degrees.", .flags = KEY_OUTLINE},
    {"solid", "x", KEY_NUMBER, AT(outline.shift[AXIS_X]), "0", "Last, its origin is moved to this x.",
     .low = -1e100, .high = 1e100, .flags = KEY_OUTLINE},
    {"solid", "y", KEY_NUMBER, AT(outline.shift[AXIS_Y]), "0", "And to this y.",
     .low = -1e100, .high = 1e100, .flags = KEY_OUTLINE},
    {"solid", "walls", KEY_WORD, AT(problem.walls), NULL,
     "`smooth` gives cut-cell walls, and `steps` gives staircase walls, of the whole cells whose "
     "centres are solid. The default, `auto`, gives cut-cell walls to a gas in 2D.",
     .words = "auto|smooth|steps"},
    {"solid", "corner_fix", KEY_SWITCH, AT(problem.corner_fix), NULL,
     "Removes the false entropy that supersonic gas gains at convex corners. The default is `on`.",
     .flags = KEY_TWO_D | KEY_GAS},

    {"exact", "state", KEY_SPECIAL, 0, NULL,
     "An expression that chooses the exact solution's state, which may depend on t.",
     .rival = "solver"},
    {"exact", "solver", KEY_WORD, AT(problem.exact), NULL,
     "Compute the exact solution from the initial data and the boundaries.",
     .words = "riemann|characteristics|nozzle", .rival = "state"},

    {"probe.NAME", "x", KEY_SPECIAL, 0, NULL, "Where the probe records the flow, in probes.csv."},
    {"probe.NAME", "y", KEY_SPECIAL, 0, NULL, "Likewise, in 2D."},

    {"output", "snapshots", KEY_WORD, AT(output.snapshots), "all",
     "Which snapshots are written. The steps, and so the results, are the same with each.",
     .words = "all|last|none", .flags = KEY_RESUMABLE},
    {"output", "interval", KEY_NUMBER, AT(output.interval), "0",
     "The time between snapshots. The start and the end have one too.",
     .high = INFINITY, .flags = KEY_RESUMABLE, .rival = "times"},
    {"output", "times", KEY_SPECIAL, 0, NULL, "The times of snapshots, separated by commas.",
     .flags = KEY_RESUMABLE, .rival = "interval"},
    {"output", "fields", KEY_SPECIAL, 0, NULL,
     "More fields for the snapshots, with commas: any of `mach`, `temperature`, `vorticity` and "
     "`schlieren`; or `none`.", .flags = KEY_RESUMABLE},
    {"output", "precision", KEY_WORD, AT(output.precision), "double",
     "Of the fields in snapshots. Unless it is set, it follows `scheme.precision`.",
     .words = "double|single", .flags = KEY_RESUMABLE},
    {"output", "compress", KEY_SWITCH, AT(output.compress), "off",
     "Compress snapshots without loss, with shuffle and gzip.", .flags = KEY_RESUMABLE},
    {"output", "checkpoint", KEY_SWITCH, AT(output.checkpoint), "on",
     "With `off`, a run leaves a checkpoint only if a signal or `--wall-time` stops it.",
     .flags = KEY_RESUMABLE},
    {"output", "checkpoint_minutes", KEY_NUMBER, AT(output.checkpoint_minutes), "10",
     "Wall time between checkpoints. With 0 there are none but at the start and the end.",
     .high = INFINITY, .flags = KEY_RESUMABLE},
    {"output", "history_steps", KEY_INTEGER, AT(output.history_steps), "10",
     "Steps between rows of the history. With 0 it has only the first and the last.",
     .high = 1e18, .flags = KEY_RESUMABLE},
    {"output", "probe_steps", KEY_INTEGER, AT(output.probe_steps), "1",
     "Steps between rows of probes.csv.", .low = 1, .high = 1e18, .flags = KEY_RESUMABLE},
};
// clang-format on

Keys all_keys(void) {
    return (Keys){keys, keys + sizeof keys / sizeof keys[0]};
}

bool key_name_fits(const char *pattern, const char *name) {
    for (; *pattern && *pattern != 'N' && *pattern == *name; pattern++) { // only NAME has capitals
        name++;
    }
    return *pattern == 'N' || *pattern == *name;
}

const char *key_section(const char *section) {
    for (const Key *key = keys; key < all_keys().end; key++) {
        if (key_name_fits(key->section, section)) {
            return key->section;
        }
    }
    return NULL;
}

const Key *key_find(const char *section, const char *name) {
    section = key_section(section);
    for (const Key *key = keys; section && key < all_keys().end; key++) {
        if (strcmp(key->section, section) == 0 && key_name_fits(key->name, name)) {
            return key;
        }
    }
    return NULL;
}

static bool suits_equations(const Input *input, const Key *key) {
    const char *equations = document_value(&input->document, "problem", "equations", "euler");
    if (strncmp(key->name, "speed_", 6) == 0) {
        return words_find("advection", equations) == 0;
    }
    return !(key->flags & KEY_GAS) || words_find("burgers|advection", equations) < 0;
}

const char *key_reason_to_ignore(const Key *key, const Input *input) {
    if (input->problem.grid.dimensions == 1 && (key->flags & KEY_TWO_D)) {
        return "in 1D; set grid.ny for a 2D problem";
    }
    if ((key->flags & KEY_OUTLINE) && !input_has_outline(input)) {
        return "without solid.outline";
    }
    return suits_equations(input, key) ? NULL : "with these equations";
}

const Scheme *scheme_named(Catalog catalog, const char *name, const char *origin, Error *error) {
    Nearest nearest = nearest_start(name);
    for (const Scheme *scheme = catalog.schemes; scheme < catalog.schemes + catalog.count;
         scheme++) {
        if (strcasecmp(scheme->name, name) == 0) {
            return scheme;
        }
        nearest_offer(&nearest, scheme->name, strlen(scheme->name));
    }
    error_set(error, STATUS_BAD_INPUT, "%s: unknown scheme '%.60s'; the nearest is '%s'", origin,
              name, nearest.text);
    return NULL;
}
