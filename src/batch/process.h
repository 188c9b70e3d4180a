// The processes that run a batch's cases.
#pragma once

#include <sys/types.h>

#include "core/error.h"

enum { MAX_PROCESSES = 1024 };

// A zeroed one is not running.
typedef struct {
    pid_t id;
    int errors;      // the pipe from its standard error, which closes when it ends
    char said[2048]; // the end of what it has written there
    int status;      // once it has ended: its exit status, or minus the signal that killed it
} Process;

// How many can run at a time, as each takes one of the files that may be open.
int process_limit(void);
// Starts `program` in `folder`. `arguments` begin with its name, and end with NULL.
bool process_start(Process *process, const char *program, const char *const *arguments,
                   const char *folder, Error *error);
// Waits for one to end, for a signal, or for so long. Sets its index, or else -1.
bool process_wait(Process *processes, int count, double seconds, int *ended, Error *error);
// Asks it to write a checkpoint and end.
void process_stop(const Process *process);
// Why one that has ended did not finish.
Error process_failure(const Process *process);

bool process_is_in_batch(void);
// In a process that a batch has started, arranges for a SIGTERM when the batch dies.
void process_follow_batch(void);
