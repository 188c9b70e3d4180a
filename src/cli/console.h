// What the user sees. Results go to standard output and all else to standard error. Only the first
// rank prints.
#pragma once

#include "core/solution.h"
#include "core/warnings.h"
#include "io/json.h"

PRINTF_LIKE(1) void print(const char *format, ...);
bool print_json(Json *json, Error *error);
PRINTF_LIKE(1) void tell(const char *format, ...);
#define warn(...) tell("machstem: warning: " __VA_ARGS__)
// Those that it has not yet shown.
void show_warnings(Warnings *warnings);

// A bar with the time left on a terminal; occasional plain lines in a log.
typedef struct {
    bool quiet, terminal, drawn;
    double start, start_fraction; // when, and how far along, this process began
    double next;                  // when to show it again
} Progress;

Progress progress_start(bool quiet, double fraction);
// `clock` is NULL during set-up.
void progress_show(Progress *progress, const Clock *clock, double fraction, double now);
// The same with any text, such as a count of cases.
void progress_show_stage(Progress *progress, const char *stage, double fraction, double now);
// Wipes the bar, so that a message can follow.
void progress_end(Progress *progress);
