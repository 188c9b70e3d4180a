#include "batch/process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/mesh/parallel_loop.h"
#include "io/input/text/text.h"

static const char batch_variable[] = "MACHSTEM_BATCH_PROCESS";

// Pinned cases would all take the first cores, and MPI would take each for the batch's own rank.
static const char *const withheld[] = {"OMP_PLACES=",
                                       "OMP_PROC_BIND=",
                                       "GOMP_CPU_AFFINITY=",
                                       "KMP_AFFINITY=",
                                       "OMPI_MCA_ess",
                                       "OMPI_MCA_orte_",
                                       "OMPI_MCA_pmix",
                                       "OMPI_COMM_",
                                       "OMPI_APP_",
                                       "ORTE_",
                                       "PMIX_",
                                       "PMI_",
                                       batch_variable,
                                       NULL};

int process_limit(void) {
    enum { OTHER_FILES = 32 };
    const long files = sysconf(_SC_OPEN_MAX);
    return files < 0 ? MAX_PROCESSES
                     : (int)fmax(1, fmin(MAX_PROCESSES, (double)files - OTHER_FILES));
}

static const char **environment_with(const char *variable) {
    size_t count = 0;
    while (environ[count]) {
        count++;
    }
    const char **result = (const char **)calloc(count + 3, sizeof *result), **next = result;
    for (size_t i = 0; result && i < count; i++) {
        if (!text_prefix(environ[i], withheld)) {
            *next++ = environ[i];
        }
    }
    if (result) {
        next[0] = variable;
        next[1] = "OMPI_MCA_ess_singleton_isolated=1"; // or Open MPI starts a daemon for each case
    }
    return result;
}

// Returns the cause of a failure, or zero.
static int spawn(pid_t *id, const char *program, const char *const *arguments, const char *folder,
                 int errors) {
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0) {
        return ENOMEM;
    }
    const Phrase variable = phrase("%s=%d", batch_variable, (int)getpid());
    const char **environment = environment_with(variable.text);
    const bool is_ready = environment &&
                          posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO) == 0 &&
                          posix_spawn_file_actions_adddup2(&actions, errors, STDOUT_FILENO) == 0 &&
                          posix_spawn_file_actions_addchdir_np(&actions, folder) == 0;
    unpin_thread(); // a case inherits this thread's cores
    const int cause = is_ready ? posix_spawn(id, program, &actions, NULL, (char *const *)arguments,
                                             (char *const *)environment)
                               : ENOMEM;
    posix_spawn_file_actions_destroy(&actions);
    free((void *)environment);
    return cause;
}

bool process_start(Process *process, const char *program, const char *const *arguments,
                   const char *folder, Error *error) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return FAIL(error, "cannot start a process: %s", strerror(errno));
    }
    *process = (Process){.errors = ends[0]};
    const int cause = spawn(&process->id, program, arguments, folder, ends[1]);
    close(ends[1]);
    if (cause) {
        close(ends[0]);
        *process = (Process){0};
    }
    return !cause || FAIL(error, "cannot start a process: %s", strerror(cause));
}

// False once the process has closed the pipe.
static bool listen_to(Process *process) {
    char *said = process->said;
    const size_t room = sizeof process->said / 4, most = sizeof process->said - 1 - room;
    size_t length = strlen(said);
    if (length > most) {
        memmove(said, said + length - most, most + 1);
        length = most;
    }
    const ssize_t count = read(process->errors, said + length, room);
    said[length + (count > 0 ? count : 0)] = '\0';
    return count > 0 || (count < 0 && errno == EINTR);
}

static bool reap(Process *process, Error *error) {
    int status = 0;
    pid_t id;
    do {
        id = waitpid(process->id, &status, 0);
    } while (id < 0 && errno == EINTR);
    const bool ok = id >= 0 || FAIL(error, "cannot wait for a case: %s", strerror(errno));
    close(process->errors);
    process->id = 0;
    process->status = WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
    return ok;
}

bool process_wait(Process *processes, int count, double seconds, int *ended, Error *error) {
    struct pollfd pipes[MAX_PROCESSES];
    for (int i = 0; i < count; i++) {
        pipes[i] = (struct pollfd){processes[i].id ? processes[i].errors : -1, POLLIN};
    }
    *ended = -1;
    if (poll(pipes, count, (int)ceil(1000 * seconds)) < 0) {
        return errno == EINTR || FAIL(error, "cannot wait for the cases: %s", strerror(errno));
    }
    for (int i = 0; i < count; i++) {
        if (pipes[i].revents && !listen_to(&processes[i])) {
            *ended = i;
            return reap(&processes[i], error);
        }
    }
    return true;
}

void process_stop(const Process *process) {
    if (process->id) {
        kill(process->id, SIGTERM); // it cannot fail for a child that has not been reaped
    }
}

Error process_failure(const Process *process) {
    static const char start[] = "machstem: ", warning[] = "machstem: warning: ";
    Error result;
    if (process->status < 0) {
        error_set(&result, STATUS_FAILED, "its process was ended by signal %d (%s)%s",
                  -process->status, strsignal(-process->status),
                  process->status == -SIGKILL ? "; memory may have run out" : "");
        return result;
    }
    error_set(&result, STATUS_FAILED, "its process ended with status %d", process->status);
    for (const char *line = process->said; (line = strstr(line, start)); line++) {
        if (strncmp(line, warning, strlen(warning)) != 0) {
            const char *text = line + strlen(start);
            error_set(&result,
                      process->status == STATUS_BAD_INPUT ? STATUS_BAD_INPUT : STATUS_FAILED,
                      "%.*s", (int)strcspn(text, "\n"), text);
        }
    }
    return result;
}

bool process_is_in_batch(void) {
    return getenv(batch_variable) != NULL;
}

void process_follow_batch(void) {
    const char *batch = getenv(batch_variable);
    if (batch) {
        // Neither can fail. Without the first, `ps` would show the name of /proc/self/exe.
        prctl(PR_SET_NAME, program_invocation_short_name);
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        if (getppid() != strtol(batch, NULL, 10)) {
            raise(SIGTERM);
        }
    }
}
