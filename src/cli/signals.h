// The signals that ask a command to stop in good order.
#pragma once

#include <stdbool.h>

// From here on SIGTERM, SIGINT and SIGUSR1 are noted, instead of ending the process.
void catch_stop_signals(void);
// Whether one has come. It has the form of a callback, and needs no context.
bool should_stop(void *context);
