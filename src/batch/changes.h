// Noticing that a batch's folder holds the results of another input.
#pragma once

#include "batch/batch.h"

// Refuses an earlier case that no case of the batch has taken, if its own values now lead to
// another input. Counts the others, which the command has merely left out.
bool changes_check_earlier(Batch *batch, int64_t *left_out, Error *error);
// Refuses a case's folder if it holds another input, as after a resume by hand.
bool changes_check_folder(const Batch *batch, const Case *own, bool *has_input, Error *error);
// Whether the input's file has been edited, in more than its comments, since it was read.
bool changes_input_was_edited(const Batch *batch);
