#include "io/output/writer.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "core/mesh/parallel_loop.h"
#include "core/mesh/ranks.h"
#include "io/hdf5_ranks.h"
#include "io/output/copies.h"

enum { QUEUE_LENGTH = 12 };
// That of glibc. musl's default of 128 KiB is too little for HDF5.
enum { STACK_BYTES = 8 << 20 };

// The rest of the program, and the address space of two threads' stacks and heaps.
static const double reserved_bytes = 400e6;

// Tasks are numbered from zero, and pass through the stages in that order. Each belongs to the
// thread of the stage that it has yet to pass.
typedef enum { STAGE_SUBMIT, STAGE_DRAFT, STAGE_FINISH, STAGE_COUNT } Stage;

typedef struct {
    Job job;
    double seconds;         // spent on it so far
    int64_t needs_finished; // so many tasks, before its temporary name is free
} Task;

struct Writer {
    Written written;
    int run_threads;
    double spare_bytes;
    Task queue[QUEUE_LENGTH];
    bool has_thread[STAGE_COUNT]; // if not, the caller does the work
    pthread_t threads[STAGE_COUNT];

    // The caller's alone.
    Copy copies[MAX_COPIES];
    int64_t copy_free_at[MAX_COPIES]; // once so many tasks are drafted
    int64_t up_to_checkpoint;         // the number of tasks up to and with the last one

    pthread_mutex_t lock; // guards what follows
    pthread_cond_t changed;
    int64_t passed[STAGE_COUNT];
    int64_t first_failure; // INT64_MAX for none
    Error failure;
    bool is_awaited, is_closing;
    WriterTimes times;
};

static Task *next_task(Writer *writer, Stage stage) {
    return &writer->queue[writer->passed[stage] % QUEUE_LENGTH];
}

static bool has_work(Writer *writer, Stage stage) {
    return writer->passed[stage] < writer->passed[stage - 1] &&
           next_task(writer, stage)->needs_finished <= writer->passed[STAGE_FINISH];
}

// The lock is held on entry and on return, but not for the work.
static void do_next_task(Writer *writer, Stage stage) {
    Task *task = next_task(writer, stage);
    const bool is_wanted = writer->passed[stage] < writer->first_failure;
    Error error;
    pthread_mutex_unlock(&writer->lock);
    const double start = omp_get_wtime();
    const bool ok = !is_wanted || (stage == STAGE_DRAFT
                                       ? job_draft(&task->job, &writer->written, &error)
                                       : job_finish(&task->job, &writer->written.series, &error));
    task->seconds += omp_get_wtime() - start;
    if (stage == STAGE_FINISH) {
        job_free(&task->job);
    }
    pthread_mutex_lock(&writer->lock);
    if (stage == STAGE_FINISH) {
        const JobKind kind = task->job.kind;
        writer->times.latest[kind] = task->seconds;
        writer->times.longest[kind] = fmax(writer->times.longest[kind], task->seconds);
    }
    if (!ok && writer->passed[stage] < writer->first_failure) {
        writer->first_failure = writer->passed[stage];
        writer->failure = error;
    }
    writer->passed[stage]++;
    pthread_cond_broadcast(&writer->changed);
}

// Beside the steps, each further thread holds one of theirs up.
static int threads_to_use(Writer *writer) {
    const Input *input = next_task(writer, STAGE_DRAFT)->job.state.input;
    const bool is_costly = input->output.compress || input->problem.exact != EXACT_NONE;
    const int threads = writer->run_threads;
    return writer->is_awaited ? threads : (int)index_max(1, threads / (is_costly ? 2 : 4));
}

static void serve(Writer *writer, Stage stage) {
    bool has_team = false;
    (void)pthread_setname_np(pthread_self(), "writer"); // only for top and debuggers
    // With pinned threads, a new one inherits thread 0's place, and OpenMP binds it again at its
    // first region. Only after that can it be freed.
    (void)threads_granted(1);
    unpin_thread();
    pthread_mutex_lock(&writer->lock);
    while (writer->passed[stage] < writer->passed[STAGE_SUBMIT] || !writer->is_closing) {
        if (has_work(writer, stage)) {
            const int threads = stage == STAGE_DRAFT ? threads_to_use(writer) : 1;
            has_team |= threads > 1;
            omp_set_num_threads(threads);
            do_next_task(writer, stage);
        } else if (has_team) {
            // While its threads outnumber the cores, even idle ones, libgomp makes barriers slow.
            pthread_mutex_unlock(&writer->lock);
            (void)omp_pause_resource_all(omp_pause_soft); // only a hint
            has_team = false;
            pthread_mutex_lock(&writer->lock);
        } else {
            pthread_cond_wait(&writer->changed, &writer->lock);
        }
    }
    pthread_mutex_unlock(&writer->lock);
}

static void *serve_drafts(void *writer) {
    serve(writer, STAGE_DRAFT);
    return NULL;
}

static void *serve_finishes(void *writer) {
    serve(writer, STAGE_FINISH);
    return NULL;
}

static bool start_thread(Writer *writer, Stage stage, void *(*serve_stage)(void *writer)) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) == 0) {
        writer->has_thread[stage] =
            pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0 &&
            pthread_create(&writer->threads[stage], &attributes, serve_stage, writer) == 0;
        pthread_attr_destroy(&attributes);
    }
    return writer->has_thread[stage];
}

Writer *writer_open(const Record *record, int threads, Background background, double spare_bytes,
                    Error *error) {
    Writer *writer = allocate(1, sizeof *writer, error);
    if (!ranks_agree(writer != NULL, error)) {
        free(writer);
        return NULL;
    }
    writer->run_threads = threads;
    writer->spare_bytes = spare_bytes - reserved_bytes;
    writer->first_failure = INT64_MAX;
    writer->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    writer->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    for (int64_t i = 0; i < record->snapshot_count; i++) {
        if (!record_add_snapshot(&writer->written.record, record->snapshots[i], error)) {
            writer_close(writer);
            return NULL;
        }
    }
    if (background != BACKGROUND_NOTHING && !hdf5_goes_through_mpi() && writer->spare_bytes > 0 &&
        start_thread(writer, STAGE_FINISH, serve_finishes) && background == BACKGROUND_ALL) {
        start_thread(writer, STAGE_DRAFT, serve_drafts);
    }
    return writer;
}

void writer_close(Writer *writer) {
    if (!writer) {
        return;
    }
    pthread_mutex_lock(&writer->lock);
    writer->is_closing = true;
    pthread_cond_broadcast(&writer->changed);
    pthread_mutex_unlock(&writer->lock);
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        if (writer->has_thread[stage]) {
            pthread_join(writer->threads[stage], NULL);
        }
    }
    for (int i = 0; i < MAX_COPIES; i++) {
        copy_free(&writer->copies[i]);
    }
    written_free(&writer->written);
    free(writer);
}

// Only the caller changes this count, so it needs no lock to read it.
static int64_t submitted(const Writer *writer) {
    return writer->passed[STAGE_SUBMIT];
}

// Until so many tasks have passed a stage. Returns how many have; or, once the rest are cleared
// away, -1 after a failure.
static int64_t wait_for(Writer *writer, Stage stage, int64_t tasks, Error *error) {
    pthread_mutex_lock(&writer->lock);
    while (writer->first_failure < INT64_MAX ? writer->passed[STAGE_FINISH] < submitted(writer)
                                             : writer->passed[stage] < tasks) {
        writer->is_awaited = true;
        pthread_cond_wait(&writer->changed, &writer->lock);
    }
    writer->is_awaited = false;
    const int64_t passed = writer->first_failure < INT64_MAX ? -1 : writer->passed[stage];
    if (passed < 0) {
        *error = writer->failure;
    }
    pthread_mutex_unlock(&writer->lock);
    return passed;
}

bool writer_wait(Writer *writer, Error *error) {
    return wait_for(writer, STAGE_FINISH, submitted(writer), error) >= 0;
}

bool writer_poll(Writer *writer, WriterTimes *times, Error *error) {
    pthread_mutex_lock(&writer->lock);
    *times = writer->times;
    for (int64_t task = writer->passed[STAGE_FINISH]; task < submitted(writer); task++) {
        times->backlog += times->longest[writer->queue[task % QUEUE_LENGTH].job.kind];
    }
    const bool has_failed = writer->first_failure < INT64_MAX;
    pthread_mutex_unlock(&writer->lock);
    return !has_failed || writer_wait(writer, error);
}

// One that has this step already, else the first that is free, else the first to become so.
static int choose_copy(const Writer *writer, int count, int64_t step, int64_t drafted) {
    int best = 0;
    for (int i = 0; i < count; i++) {
        if (writer->copies[i].is_filled && writer->copies[i].step == step) {
            return i;
        }
        if (index_max(writer->copy_free_at[i], drafted) < writer->copy_free_at[best]) {
            best = i;
        }
    }
    return best;
}

bool writer_takes_quick_copy(const Writer *writer, const Solution *solution) {
    return writer->has_thread[STAGE_DRAFT] && copies_allowed(solution, writer->spare_bytes) > 0 &&
           !copy_is_parallel(&solution->cells);
}

// Points a solution to a copy of the fields that files hold, if there is room for one.
static bool use_copy(Writer *writer, RunState *state) {
    Solution *solution = &state->solution;
    const int count = copies_allowed(solution, writer->spare_bytes);
    if (!writer->has_thread[STAGE_DRAFT] || count == 0) {
        return false;
    }
    Error later; // the next wait reports it
    const int index =
        choose_copy(writer, count, solution->clock.step, wait_for(writer, STAGE_DRAFT, 0, &later));
    Copy *copy = &writer->copies[index];
    if ((!copy->is_filled || copy->step != solution->clock.step) &&
        (wait_for(writer, STAGE_DRAFT, writer->copy_free_at[index], &later) < 0 ||
         !copy_fill(copy, solution))) {
        return false;
    }
    writer->copy_free_at[index] = submitted(writer) + 1;
    memcpy(solution->fields, copy->fields, sizeof copy->fields);
    solution->cuts.gas = copy->gas;
    return true;
}

// In the caller's threads. The drafting thread is left with nothing to do, so HDF5 is free.
static bool draft_now(Writer *writer, Task *task, Error *error) {
    if (wait_for(writer, STAGE_DRAFT, submitted(writer), error) < 0 ||
        wait_for(writer, STAGE_FINISH, task->needs_finished, error) < 0) {
        return false;
    }
    const double start = omp_get_wtime();
    const bool ok = job_draft(&task->job, &writer->written, error);
    task->seconds = omp_get_wtime() - start;
    return ok;
}

static void enqueue(Writer *writer, JobKind kind, bool is_drafted) {
    if (kind == JOB_CHECKPOINT) {
        writer->up_to_checkpoint = submitted(writer) + 1;
    }
    pthread_mutex_lock(&writer->lock);
    writer->passed[STAGE_SUBMIT]++;
    writer->passed[STAGE_DRAFT] += is_drafted;
    if (!writer->has_thread[STAGE_FINISH]) {
        do_next_task(writer, STAGE_FINISH);
    }
    pthread_cond_broadcast(&writer->changed);
    pthread_mutex_unlock(&writer->lock);
}

bool writer_submit(Writer *writer, const Job *job, Error *error) {
    if (wait_for(writer, STAGE_FINISH, submitted(writer) + 1 - QUEUE_LENGTH, error) < 0) {
        return false;
    }
    Task *task = next_task(writer, STAGE_SUBMIT);
    task->job = *job;
    const bool is_created = job_copy_record(&task->job, error);
    task->seconds = 0;
    task->needs_finished = job->kind == JOB_CHECKPOINT ? writer->up_to_checkpoint : 0;
    const bool reads_fields = job->kind == JOB_SNAPSHOT || job->kind == JOB_CHECKPOINT ||
                              (job->kind == JOB_MESH && job->state.solution.has_solid);
    const bool can_wait = reads_fields
                              ? is_created && !job->is_last && use_copy(writer, &task->job.state)
                              : writer->has_thread[STAGE_DRAFT];
    if (!is_created || (!can_wait && !draft_now(writer, task, error))) {
        job_free(&task->job);
        return false;
    }
    enqueue(writer, job->kind, !can_wait);
    return wait_for(writer, STAGE_FINISH, 0, error) >= 0;
}
