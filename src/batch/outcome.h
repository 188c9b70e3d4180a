// How far a case has got. Its folder alone says so, and nothing else can disagree after a kill.
#pragma once

#include "batch/row.h"
#include "core/warnings.h"

typedef enum { CASE_PENDING, CASE_STOPPED, CASE_FAILED, CASE_FINISHED, CASE_STATUSES } CaseStatus;

extern const char *const case_status_names[CASE_STATUSES];

// Start with a zeroed one, and call outcome_free.
typedef struct {
    CaseStatus status;
    bool is_final; // running the case again would change nothing
    char reason[16];
    char *message; // NULL unless it has stopped or failed
    Row numbers;
    bool has_warning[WARNING_KINDS];
} Outcome;

// Replaces the outcome by the folder's. A case is pending unless it has a summary and, if that says
// finished, a whole history and whole probes. The summary's warnings go to `warnings`, unless NULL.
bool outcome_read(const char *folder, bool has_probes, Outcome *outcome, Warnings *warnings,
                  Error *error);
// Replaces it by a failure that left no summary, and is worth another try.
bool outcome_fail(Outcome *outcome, const char *reason, const char *message, Error *error);
void outcome_free(Outcome *outcome);
