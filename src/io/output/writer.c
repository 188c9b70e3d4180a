#include "io/output/writer.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

#include "core/ranks.h"
#include "io/hdf5_ranks.h"
#include "io/output/copies.h"

enum { QUEUE_LENGTH = 12 };

// The rest of the program, and the address space of a thread's stack and heap.
static const double reserved_bytes = 256e6;

typedef struct {
    Job job;
    double seconds; // spent on it so far
} Task;

// Tasks are numbered from zero. Those from `done` up to `submitted` are the thread's, and the
// place of the next is the caller's. The caller uses HDF5 and the destination only after it has
// waited for every task that they could clash with.
struct Writer {
    Destination destination;
    WriterMeans means;
    Task queue[QUEUE_LENGTH];
    bool has_thread;
    pthread_t thread;

    // The caller's alone. Each number is what `done` must reach.
    Copy copies[MAX_COPIES];
    int64_t copy_free_at[MAX_COPIES];
    int64_t checkpoint_free_at; // the tasks after it leave HDF5 and the checkpoint's draft alone

    pthread_mutex_t lock; // guards what follows
    pthread_cond_t changed;
    int64_t submitted, done;
    JobKind kinds[QUEUE_LENGTH];
    bool is_awaited, is_closing, has_failed;
    Error failure;
    WriterTimes times;
};

// The lock is held on entry and on return, but not for the work.
static void do_next_task(Writer *writer) {
    Task *task = &writer->queue[writer->done % QUEUE_LENGTH];
    const JobKind kind = task->job.kind;
    const bool is_wanted = !writer->has_failed;
    Error error;
    pthread_mutex_unlock(&writer->lock);
    const double start = omp_get_wtime();
    const bool ok = !is_wanted || job_finish(&task->job, &writer->destination, &error);
    job_free(&task->job);
    pthread_mutex_lock(&writer->lock);
    if (is_wanted) {
        writer->times.latest[kind] = task->seconds + omp_get_wtime() - start;
        writer->times.longest[kind] = fmax(writer->times.longest[kind], writer->times.latest[kind]);
    }
    if (!ok) {
        writer->has_failed = true;
        writer->failure = error;
    }
    writer->done++;
    pthread_cond_broadcast(&writer->changed);
}

// Beside the steps, each further thread holds one of theirs up.
static int threads_to_use(const Writer *writer) {
    const Input *input = writer->destination.input;
    const bool is_costly = input->output.compress || input->problem.exact != EXACT_NONE;
    const int threads = writer->means.threads;
    return writer->is_awaited ? threads : (int)index_max(1, threads / (is_costly ? 2 : 4));
}

static void *serve(void *context) {
    Writer *writer = context;
    bool has_team = false;
    pthread_mutex_lock(&writer->lock);
    while (writer->done < writer->submitted || !writer->is_closing) {
        if (writer->done < writer->submitted) {
            has_team |= threads_to_use(writer) > 1;
            omp_set_num_threads(threads_to_use(writer));
            do_next_task(writer);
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
    return NULL;
}

Writer *writer_open(const char *folder, const Exact *exact, const RunState *state,
                    WriterMeans means, Error *error) {
    Writer *writer = allocate(1, sizeof *writer, error);
    if (!ranks_agree(writer != NULL, error)) {
        free(writer);
        return NULL;
    }
    writer->destination = (Destination){folder, state->input, exact};
    writer->means = (WriterMeans){means.threads, means.spare_bytes - reserved_bytes};
    writer->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    writer->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    for (int64_t i = 0; i < state->record->snapshot_count; i++) {
        if (!record_add_snapshot(&writer->destination.written, state->record->snapshots[i],
                                 error)) {
            writer_close(writer);
            return NULL;
        }
    }
    // Without a thread, the caller does the work.
    writer->has_thread = !hdf5_goes_through_mpi() && writer->means.spare_bytes > 0 &&
                         pthread_create(&writer->thread, NULL, serve, writer) == 0;
    return writer;
}

void writer_close(Writer *writer) {
    if (!writer) {
        return;
    }
    if (writer->has_thread) {
        pthread_mutex_lock(&writer->lock);
        writer->is_closing = true;
        pthread_cond_broadcast(&writer->changed);
        pthread_mutex_unlock(&writer->lock);
        pthread_join(writer->thread, NULL);
    }
    for (int i = 0; i < MAX_COPIES; i++) {
        copy_free(&writer->copies[i]);
    }
    record_free(&writer->destination.written);
    free(writer);
}

// Until so many tasks are done. Returns how many are, or -1 if one has failed.
static int64_t wait_for(Writer *writer, int64_t tasks, Error *error) {
    pthread_mutex_lock(&writer->lock);
    // After a failure the rest is only cleared away.
    while (writer->done < (writer->has_failed ? writer->submitted : tasks)) {
        writer->is_awaited = true;
        pthread_cond_wait(&writer->changed, &writer->lock);
    }
    writer->is_awaited = false;
    const int64_t done = writer->has_failed ? -1 : writer->done;
    if (writer->has_failed) {
        *error = writer->failure;
    }
    pthread_mutex_unlock(&writer->lock);
    return done;
}

bool writer_wait(Writer *writer, Error *error) {
    return wait_for(writer, writer->submitted, error) >= 0;
}

bool writer_poll(Writer *writer, WriterTimes *times, Error *error) {
    pthread_mutex_lock(&writer->lock);
    *times = writer->times;
    for (int64_t task = writer->done; task < writer->submitted; task++) {
        times->backlog += times->longest[writer->kinds[task % QUEUE_LENGTH]];
    }
    const bool has_failed = writer->has_failed;
    pthread_mutex_unlock(&writer->lock);
    return !has_failed || writer_wait(writer, error);
}

// One that has this step already, else the first that is free, else the first to become so.
static int choose_copy(const Writer *writer, int count, int64_t step, int64_t done) {
    int best = 0;
    for (int i = 0; i < count; i++) {
        if (writer->copies[i].is_filled && writer->copies[i].step == step) {
            return i;
        }
        if (index_max(writer->copy_free_at[i], done) < writer->copy_free_at[best]) {
            best = i;
        }
    }
    return best;
}

// Points the job to a copy of the fields, if there is room for one.
static bool use_copy(Writer *writer, Job *job, int64_t done) {
    Solution *solution = &job->solution;
    const int count = copies_allowed(solution, writer->means.spare_bytes);
    if (!writer->has_thread || count == 0) {
        return false;
    }
    const int index = choose_copy(writer, count, solution->clock.step, done);
    Copy *copy = &writer->copies[index];
    Error later; // the next wait reports it
    if ((!copy->is_filled || copy->step != solution->clock.step) &&
        (wait_for(writer, writer->copy_free_at[index], &later) < 0 || !copy_fill(copy, solution))) {
        return false;
    }
    writer->copy_free_at[index] = writer->submitted + 1;
    solution->cells = copy->cells;
    solution->slopes = copy->slopes;
    solution->earlier = copy->earlier;
    return true;
}

// From the live fields, in the caller's threads. Syncing and naming are left to do.
static bool draft_now(Writer *writer, Task *task, Error *error) {
    const bool is_checkpoint = task->job.kind == JOB_CHECKPOINT;
    if (wait_for(writer, is_checkpoint ? writer->checkpoint_free_at : writer->submitted, error) <
        0) {
        return false;
    }
    const double start = omp_get_wtime();
    const bool ok = job_draft(&task->job, &writer->destination, error);
    task->seconds = omp_get_wtime() - start;
    return ok;
}

static void enqueue(Writer *writer, const Job *job) {
    if (job->kind == JOB_CHECKPOINT || job->kind == JOB_MESH ||
        (job->kind == JOB_SNAPSHOT && !job->is_drafted)) {
        writer->checkpoint_free_at = writer->submitted + 1;
    }
    pthread_mutex_lock(&writer->lock);
    writer->kinds[writer->submitted++ % QUEUE_LENGTH] = job->kind;
    if (!writer->has_thread) {
        do_next_task(writer);
    }
    pthread_cond_broadcast(&writer->changed);
    pthread_mutex_unlock(&writer->lock);
}

bool writer_submit(Writer *writer, Request request, const RunState *state, Error *error) {
    const int64_t done = wait_for(writer, writer->submitted + 1 - QUEUE_LENGTH, error);
    if (done < 0) {
        return false;
    }
    Task *task = &writer->queue[writer->submitted % QUEUE_LENGTH];
    bool ok = job_create(&task->job, request.kind, state, error);
    task->job.norms = request.norms;
    task->seconds = 0;
    if (ok && job_reads_fields(request.kind) &&
        (request.is_last || !use_copy(writer, &task->job, done))) {
        ok = draft_now(writer, task, error);
    }
    if (!ok) {
        job_free(&task->job);
        return false;
    }
    enqueue(writer, &task->job);
    return wait_for(writer, 0, error) >= 0;
}
