/* libmachstem: the 1D and 2D Euler equations, solved in memory.
 *
 * A simulation takes the steps of `machstem run`, and its results are bitwise identical to the
 * command's. The library never prints, exits or installs a signal handler. It leaves the caller's
 * floating-point mode, locale and OpenMP settings as they were, and no result depends on them.
 *
 * Different simulations may be used on different threads at once. Each must be used by one thread
 * at a time, which needs 256 KiB of stack. */
#ifndef MACHSTEM_H
#define MACHSTEM_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct MachstemSimulation MachstemSimulation;

/* These are also the command's exit statuses. After MACHSTEM_BAD_INPUT nothing has changed. */
typedef enum { MACHSTEM_OK, MACHSTEM_FAILED, MACHSTEM_BAD_INPUT } MachstemStatus;

/* A call that fails writes its reason here. Every `error` may be NULL. */
typedef struct {
    char message[2048];
} MachstemError;

/* Such as "1.2.0". */
const char *machstem_version(void);

/* `input` is the path of an input file, or the name of a built-in problem. `overrides` is NULL, or
 * a list such as {"grid.nx=400", NULL}. With 0 `threads` it takes OMP_NUM_THREADS, or else the
 * usable cores. After a failure `*simulation` is NULL. */
MachstemStatus machstem_create(const char *input, const char *const *overrides, int threads,
                               MachstemSimulation **simulation, MachstemError *error);
/* The same from the text of an input, whose paths start at the working folder. */
MachstemStatus machstem_create_from_text(const char *text, const char *const *overrides,
                                         int threads, MachstemSimulation **simulation,
                                         MachstemError *error);
/* It accepts NULL. */
void machstem_free(MachstemSimulation *simulation);

/* The cells along x (axis 0) or y (axis 1); 0 for an axis that the grid does not have. */
size_t machstem_cells(const MachstemSimulation *simulation, int axis);
/* The names of the fields, such as "density", "velocity_x" and "pressure"; NULL past the last. */
const char *machstem_field_name(const MachstemSimulation *simulation, int index);

/* Copies a field, whose `count` is the number of cells. The cell in column i and row j is
 * values[j * nx + i]. The names "x" and "y" give the nx or ny centres of the cells. */
MachstemStatus machstem_get(MachstemSimulation *simulation, const char *name, double *values,
                            size_t count, MachstemError *error);

typedef struct {
    const char *name;
    const double *values;
    size_t count;
} MachstemField;

/* Replaces some of the density, the velocities, the pressure and the tracers, or a scalar law's u.
 * The others stay, and values in solid cells are ignored. After any failure nothing has changed. */
MachstemStatus machstem_set(MachstemSimulation *simulation, const MachstemField *fields,
                            size_t count, MachstemError *error);

#define MACHSTEM_TO_THE_END HUGE_VAL
#define MACHSTEM_ANY_STEPS INT64_MAX

/* Steps until the time is exactly `until`, or it has taken `steps` more steps, or the input ends
 * the run. An `until` beyond time.end raises that key. Dividing a run by `steps` changes no bit.
 * After a failed step the fields are the last good ones; to go on, set others. */
MachstemStatus machstem_advance(MachstemSimulation *simulation, double until, int64_t steps,
                                MachstemError *error);
double machstem_time(const MachstemSimulation *simulation);
int64_t machstem_steps(const MachstemSimulation *simulation);
/* "end_time", "max_steps", "steady" or "numerics"; NULL while the run can go on. */
const char *machstem_ending(const MachstemSimulation *simulation);

/* The warnings that the command would give if the run ended now; NULL past the last. Unless
 * `identifier` is NULL it gets the warning's lasting name. The text is valid until the simulation
 * is advanced, set or freed. */
const char *machstem_warning(MachstemSimulation *simulation, int index, const char **identifier);

/* The text of "history.csv" or "probes.csv", up to the present step. It is valid until the next
 * call of this function, or until the simulation is freed. */
MachstemStatus machstem_table(MachstemSimulation *simulation, const char *name, const char **text,
                              MachstemError *error);

/* Writes a run folder with a snapshot and a checkpoint, which the commands can plot and resume.
 * Saving again to the same folder adds a snapshot to its series, or replaces one of the same time.
 * The files of any other series there are refused, or replaced if `force` is not 0. */
MachstemStatus machstem_save(MachstemSimulation *simulation, const char *folder, int force,
                             MachstemError *error);

#ifdef __cplusplus
}
#endif
#endif
