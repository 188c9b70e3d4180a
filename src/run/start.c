#include "cli/oversight.h"

#include "run/machine.h"
#include "run/run.h"

static const double meeting_seconds = 0.05;
// A short set-up shows nothing.
static const double silent_seconds = 0.5;

// Returns the share that the slowest rank has done.
static double meet(Oversight *oversight, double share) {
    double news[2] = {stop_was_asked(), -share};
    ranks_max(news, 2);
    oversight->stopped = news[0] != 0;
    oversight->next_meeting = seconds_now() + meeting_seconds;
    return -news[1];
}

// A rank that has finished goes on meeting the others, so all make the same number of calls.
static bool goes_on(void *context, double share) {
    Oversight *oversight = context;
    while (!oversight->stopped && (share == 1 || seconds_now() >= oversight->next_meeting)) {
        const double least = meet(oversight, share);
        if (least == 1) {
            break;
        }
        progress_show(&oversight->progress, NULL, least, seconds_now());
        if (share < 1) {
            break;
        }
    }
    return !oversight->stopped;
}

SetupProgress oversight_start(Oversight *oversight, bool quiet) {
    *oversight = (Oversight){progress_start(quiet, 0)};
    Progress *progress = &oversight->progress;
    progress->next = fmax(progress->next, progress->start + silent_seconds);
    return (SetupProgress){goes_on, oversight};
}

// STATUS_STOPPED would promise a checkpoint.
bool oversight_end(Oversight *oversight, bool ok, Error *error) {
    progress_end(&oversight->progress);
    if (ok) {
        meet(oversight, 1);
    }
    return oversight->stopped
               ? FAIL(error, "stopped by a signal during set-up; nothing was written")
               : ok;
}
