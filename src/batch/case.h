// One case of a batch, and its folder.
#pragma once

#include "batch/fingerprint.h"
#include "batch/outcome.h"
#include "io/output/folder.h"

typedef struct {
    int number; // of its folder, from 1; or 0 until it has one
    Fingerprint fingerprint;
    double bytes; // of memory, for its whole process
    bool has_probes;
    bool has_warning[WARNING_KINDS]; // about its input
    Row values;                      // of the plan's columns, with the input's in empty cells
    Outcome outcome;
} Case;

Phrase case_name(int number);
Path case_path(const char *batch_folder, int number);
bool case_has_warning(const Case *own, WarningId id);

// Whether the folder has any file that a run starts with or leaves.
bool case_folder_is_used(const char *folder);
// Whether it has an input.ini, and whether that is the case's, which a resume by hand may change.
typedef enum { INPUT_MISSING, INPUT_SAME, INPUT_OTHER } FolderInput;
bool case_folder_input(const char *folder, Fingerprint fingerprint, FolderInput *found,
                       Error *error);
// Removes a run's own files, and then the folder unless the user has others in it.
bool case_folder_clear(const char *folder, Error *error);
// Removes a run's own files, and writes the resolved input as input.ini.
bool case_folder_start(const char *folder, const char *resolved, Error *error);
