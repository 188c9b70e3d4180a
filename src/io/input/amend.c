// Changes to an input that has been resolved, for a caller that steers its run.
#include "io/input/input.h"

#include <string.h>

#include "io/input/stages.h"
#include "io/printing.h"

bool input_extend(Input *input, double end, Error *error) {
    if (!check_output_count(input, end, error)) {
        return false;
    }
    input->problem.time.end = end;
    input->has_new_end = input->is_amended = true;
    if (warnings_have(&input->warnings, WARNING_late_output_times)) {
        warnings_replace(&input->warnings, WARNING_late_output_times, NULL);
        warn_of_late_outputs(input);
    }
    return true;
}

void input_note_own_fields(Input *input) {
    input->is_amended |= !input->has_own_fields;
    input->has_own_fields = true;
    input->problem.exact = EXACT_NONE;
    warnings_replace(&input->warnings, WARNING_exact_not_planar, NULL);
    warnings_replace(&input->warnings, WARNING_exact_without_gravity, NULL);
    for (Entry *entry = input->document.entries; entry < document_end(&input->document); entry++) {
        if (strcmp(entry->section, "exact") == 0) {
            document_remove(entry);
        }
    }
}

bool input_rewrite(Input *input, Error *error) {
    if (!input->is_amended) {
        return true;
    }
    const Phrase end = phrase("time.end=%s", number_text(input->problem.time.end).text);
    input->is_amended = (input->has_new_end && !input_override(input, end.text, error)) ||
                        !write_resolved_text(input, error);
    return !input->is_amended;
}
