#include "io/output/probe_log.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/mesh/ranks.h"
#include "core/probes.h"
#include "io/atomic_file.h"
#include "io/output/folder.h"
#include "io/printing.h"
#include "io/quick_number.h"

// Rows wait until they hold so many numbers, or for so long. Printing them one at a time, with the
// caches cold after each step, takes much longer.
enum { BATCH_NUMBERS = 8192 };
static const double batch_seconds = 1;

struct ProbeLog {
    const Problem *problem;
    Stencil *stencils;
    double *terms;                    // and after them, whether a write has failed
    int64_t last_step, previous_step; // of the last two rows, or -1

    // The first rank's alone.
    char path[PATH_MAX];
    int file;        // negative while it is not open
    off_t length;    // of what it holds
    double *numbers; // of the rows that have yet to be written
    size_t pending, capacity;
    char *text; // room for them
    double written_at;
    int failure; // the first errno
    PowersOfTen powers;
};

static size_t column_count(const Problem *problem) {
    return 2 + (size_t)problem->probe_count * probe_value_count(problem);
}

static void print_header(FILE *out, const void *context) {
    static const char *const names[] = {"density", "velocity_x", "velocity_y", "pressure"};
    const Problem *problem = context;
    const int components = equations_components(problem->equations);
    fputs(probes_start, out);
    for (int probe = 0; probe < problem->probe_count; probe++) {
        const char *name = problem->probes[probe].name;
        for (int k = 0; k < components; k++) {
            fprintf(out, ",%s_%s", name, components == 1 ? "u" : names[k]);
        }
        for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
            fprintf(out, ",%s_tracer_%s", name, problem->tracer_names[tracer]);
        }
    }
    fputc('\n', out);
}

static bool allocate_parts(ProbeLog *log, const Problem *problem, Error *error) {
    *log = (ProbeLog){.problem = problem, .last_step = -1, .previous_step = -1, .file = -1};
    if (problem->probe_count == 0) {
        return true;
    }
    powers_of_ten_fill(&log->powers);
    log->stencils = allocate(problem->probe_count, sizeof *log->stencils, error);
    log->terms = allocate(probe_term_count(problem) + 1, sizeof *log->terms, error);
    log->capacity = BATCH_NUMBERS + column_count(problem);
    log->numbers = allocate(log->capacity, sizeof *log->numbers, error);
    log->text = allocate(log->capacity, QUICK_NUMBER_SIZE + 1, error);
    return log->stencils && log->terms && log->numbers && log->text;
}

bool probe_log_create(ProbeLog **log, const Problem *problem, const Field *cells, Error *error) {
    *log = allocate(1, sizeof **log, error);
    return ranks_agree(*log && allocate_parts(*log, problem, error), error) &&
           probes_locate(problem, cells, (*log)->stencils, error);
}

// All of the text, or none.
static void append(ProbeLog *log, const char *text, size_t size) {
    for (size_t done = 0; !log->failure && done < size;) {
        const ssize_t count =
            pwrite(log->file, text + done, size - done, log->length + (off_t)done);
        if (count > 0) {
            done += count;
        } else if (count == 0 || errno != EINTR) {
            log->failure = count == 0 ? EIO : errno;
            if (ftruncate(log->file, log->length) != 0) {
                return; // the first failure is the one to report, and a resume drops a torn row
            }
        }
    }
    log->length += log->failure ? 0 : (off_t)size;
    log->written_at = omp_get_wtime();
}

static bool has_not_failed(const ProbeLog *log, Error *error) {
    return ranks_agree(!log->failure || fail_to_write(log->path, log->failure, error), error);
}

// -1 unless the line is a whole row. After a crash of the machine, the file may end in anything.
static int64_t step_of_row(const ProbeLog *log, const char *line, size_t length) {
    size_t commas = 0;
    for (size_t i = 0; i < length; i++) {
        commas += line[i] == ',';
    }
    char *end;
    const int64_t step = strtoll(line, &end, 10);
    const bool is_whole = end > line && *end == ',' && line[length - 1] == '\n' &&
                          strlen(line) == length && commas + 1 == column_count(log->problem);
    return is_whole ? step : -1;
}

// Sets the length and the last step to those of the rows before `step`.
static bool find_rows(ProbeLog *log, const char *header, int64_t step, Error *error) {
    FILE *file = fopen(log->path, "re");
    if (!file) {
        return errno == ENOENT || FAIL(error, "cannot read %s: %s", log->path, strerror(errno));
    }
    char *line = NULL;
    size_t capacity = 0;
    ssize_t length = getline(&line, &capacity, file);
    const bool is_own = length <= 0 || strncmp(line, header, length) == 0;
    log->length = length == (ssize_t)strlen(header) ? length : 0;
    for (off_t end = log->length; is_own && end > 0 && length > 0;) {
        length = getline(&line, &capacity, file);
        const int64_t row = length > 0 ? step_of_row(log, line, length) : -1;
        end += length;
        if (row > log->last_step && row < step) {
            log->last_step = row;
            log->length = end;
        }
    }
    const int cause = errno;
    const bool is_read = length > 0 || feof(file);
    free(line);
    if (fclose(file) != 0 || !is_read) {
        return FAIL(error, "cannot read %s: %s", log->path, strerror(cause));
    }
    return is_own || REFUSE(error,
                            "%s does not start with this run's columns; restore it, or move it "
                            "away to start a new one",
                            log->path);
}

static bool open_alone(ProbeLog *log, int64_t step, Error *error) {
    char *header = printed_text(print_header, log->problem, error);
    const bool ok = header && find_rows(log, header, step, error);
    if (ok) {
        log->file = open(log->path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
        log->failure = log->file < 0 || ftruncate(log->file, log->length) != 0 ? errno : 0;
        append(log, header, log->length ? 0 : strlen(header));
    }
    free(header);
    return ok;
}

bool probe_log_open(ProbeLog *log, const char *folder, int64_t step, int64_t expected,
                    Warnings *warnings, Error *error) {
    if (log->problem->probe_count == 0) {
        return true;
    }
    snprintf(log->path, sizeof log->path, "%s/%s", folder, probes_name);
    if (!ranks_agree(!ranks_is_first() || open_alone(log, step, error), error)) {
        return false;
    }
    double last_step = (double)log->last_step;
    ranks_max(&last_step, 1);
    log->last_step = (int64_t)last_step;
    if (log->last_step < expected) {
        WARN(warnings, probe_rows_missing, probes_name, (long long)log->last_step + 1,
             (long long)step - 1);
    }
    return has_not_failed(log, error);
}

// The time has all its digits, so that it equals the history's.
static char *print_row(const ProbeLog *log, const double *numbers, char *end) {
    end += snprintf(end, (size_t)2 * QUICK_NUMBER_SIZE, "%" PRId64 ",%.17g", (int64_t)numbers[0],
                    numbers[1]);
    for (size_t i = 2, count = column_count(log->problem); i < count; i++) {
        *end++ = ',';
        end = quick_number(end, numbers[i], &log->powers);
    }
    *end++ = '\n';
    return end;
}

static void write_pending(ProbeLog *log) {
    if (log->file < 0) {
        return;
    }
    char *end = log->text;
    for (size_t first = 0; first < log->pending; first += column_count(log->problem)) {
        end = print_row(log, log->numbers + first, end);
    }
    append(log, log->text, end - log->text);
    log->pending = 0;
}

static void keep_row(ProbeLog *log, const Clock *clock) {
    double *row = log->numbers + log->pending;
    row[0] = (double)clock->step;
    row[1] = clock->time;
    probes_add_terms(log->problem, log->terms, row + 2);
    log->pending += column_count(log->problem);
}

// Only a log in memory outgrows a batch.
static bool make_room(ProbeLog *log, Error *error) {
    if (log->pending + column_count(log->problem) <= log->capacity) {
        return true;
    }
    double *grown = realloc(log->numbers, 2 * log->capacity * sizeof *grown);
    log->numbers = grown ? grown : log->numbers;
    log->capacity *= grown ? 2 : 1;
    return grown || FAIL(error, "out of memory for the probes' rows");
}

bool probe_log_add(ProbeLog *log, const Solution *solution, Error *error) {
    if (log->problem->probe_count == 0 || log->last_step == solution->clock.step) {
        return true;
    }
    if (!make_room(log, error)) {
        return false;
    }
    // The same sum tells of a failure, which saves a second collective in every step.
    const int64_t count = probe_term_count(log->problem);
    probes_gather(log->problem, log->stencils, solution, log->terms);
    log->terms[count] = log->failure != 0;
    ranks_sum(log->terms, count + 1);
    if (log->terms[count] > 0) {
        return has_not_failed(log, error);
    }
    log->previous_step = log->last_step;
    log->last_step = solution->clock.step;
    if (ranks_is_first()) {
        keep_row(log, &solution->clock);
    }
    if (log->pending >= BATCH_NUMBERS || omp_get_wtime() > log->written_at + batch_seconds) {
        write_pending(log);
    }
    return true;
}

int64_t probe_log_row_before(const ProbeLog *log, int64_t step) {
    return log->last_step < step ? log->last_step : log->previous_step;
}

bool probe_log_flush(ProbeLog *log, Error *error) {
    write_pending(log);
    return has_not_failed(log, error);
}

bool probe_log_close(ProbeLog *log, Error *error) {
    write_pending(log);
    if (log->file >= 0 && close(log->file) != 0 && !log->failure) {
        log->failure = errno;
    }
    log->file = -1;
    return has_not_failed(log, error);
}

void probe_log_free(ProbeLog *log) {
    if (log) {
        if (log->file >= 0) {
            close(log->file); // the run has failed, and has said why
        }
        free(log->stencils);
        free(log->terms);
        free(log->numbers);
        free(log->text);
        free(log);
    }
}

// Some file systems cannot sync, and say so with EINVAL.
bool probe_log_sync(const ProbeLog *log, Error *error) {
    return ranks_agree(log->file < 0 || fsync(log->file) == 0 || errno == EINVAL ||
                           fail_to_write(log->path, errno, error),
                       error);
}

void probe_log_warn_if_moved(const ProbeLog *log, Warnings *warnings) {
    double is_lost = log->file >= 0 && has_lost_its_name(log->file, log->path);
    ranks_max(&is_lost, 1);
    if (is_lost > 0) {
        WARN(warnings, probe_file_moved, probes_name);
    }
}

void probe_log_print(FILE *out, const void *context) {
    const ProbeLog *log = context;
    print_header(out, log->problem);
    for (size_t first = 0; first < log->pending; first += column_count(log->problem)) {
        fwrite(log->text, 1, print_row(log, log->numbers + first, log->text) - log->text, out);
    }
}

void probe_log_drop_row(ProbeLog *log, int64_t step) {
    const size_t columns = column_count(log->problem);
    if (log->last_step == step) {
        log->pending -= columns;
        log->last_step = log->previous_step;
        log->previous_step =
            log->pending > columns ? (int64_t)log->numbers[log->pending - 2 * columns] : -1;
    }
}
