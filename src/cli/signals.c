#include "cli/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

// The handler may run in any thread.
static atomic_bool has_stop_signal;

static void note_signal(int number) {
    (void)number;
    has_stop_signal = true;
}

void catch_stop_signals(void) {
    const int signals[] = {SIGTERM, SIGINT, SIGUSR1};
    const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < sizeof signals / sizeof signals[0]; i++) {
        sigaction(signals[i], &action, NULL); // cannot fail for these
    }
}

bool should_stop(void *context) {
    (void)context;
    return has_stop_signal;
}
