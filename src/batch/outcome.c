#include "batch/outcome.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "batch/json_file.h"
#include "batch/traces.h"
#include "io/input/text/text.h"
#include "io/output/folder.h"

const char *const case_status_names[CASE_STATUSES] = {"pending", "stopped", "failed", "finished"};

// These describe the last process and not the case, so they would differ after a restart.
static const char of_the_process[] = "threads|ranks|computed_fraction";

// NOLINTNEXTLINE(misc-no-recursion): cJSON limits the depth
static bool add_numbers(const cJSON *object, const char *prefix, Row *row, Error *error) {
    bool ok = true;
    for (const cJSON *item = object->child; ok && item; item = item->next) {
        const Phrase name = phrase("%s%s%s", prefix, *prefix ? "." : "", item->string);
        if (cJSON_IsObject(item)) {
            ok = add_numbers(item, name.text, row, error);
        } else if (cJSON_IsNumber(item) && words_find(of_the_process, name.text) < 0) {
            ok = row_add(row, name.text, number_text(item->valuedouble).text, error);
        }
    }
    return ok;
}

static void read_warnings(const cJSON *summary, Outcome *outcome, Warnings *warnings) {
    const cJSON *ids = cJSON_GetObjectItem(summary, "warning_ids");
    const cJSON *texts = cJSON_GetObjectItem(summary, "warnings");
    for (int i = 0; i < cJSON_GetArraySize(ids); i++) {
        const char *name = cJSON_GetStringValue(cJSON_GetArrayItem(ids, i));
        const char *text = cJSON_GetStringValue(cJSON_GetArrayItem(texts, i));
        for (WarningId id = 0; name && text && id < WARNING_KINDS; id++) {
            const bool is_named = strcmp(name, warning_kinds[id].identifier) == 0;
            outcome->has_warning[id] |= is_named;
            if (is_named && warnings) {
                warnings_add(warnings, id, "%s", text);
            }
        }
    }
}

// A message names a line of input.ini, or after a resume of the checkpoint's copy of it. The key
// comes next and says enough, and without the place the table does not depend on restarts.
static void remove_places(char *message, const char *file) {
    const Phrase ending = phrase("/%s:", file);
    for (char *found = message; (found = strstr(found, ending.text));) {
        char *start = found, *line = found + strlen(ending.text);
        char *end = line + strspn(line, "0123456789");
        while (start > message && !strchr(" (", start[-1])) {
            start--;
        }
        const bool is_place = end > line && strncmp(end, ": ", 2) == 0;
        found = is_place ? memmove(start, end + 2, strlen(end + 2) + 1) : line;
    }
}

static bool describe(Outcome *outcome, const char *reason, const char *message, Error *error) {
    snprintf(outcome->reason, sizeof outcome->reason, "%s", reason);
    if (!*message) {
        return true;
    }
    outcome->message = strdup(message);
    if (!outcome->message) {
        return FAIL(error, "out of memory for a case's message");
    }
    remove_places(outcome->message, input_name);
    remove_places(outcome->message, checkpoint_name);
    return true;
}

static bool read_summary(const cJSON *summary, Outcome *outcome, Error *error) {
    const char *reason = json_text_in(summary, "reason");
    for (CaseStatus status = CASE_STOPPED; status < CASE_STATUSES; status++) {
        if (strcmp(json_text_in(summary, "status"), case_status_names[status]) == 0) {
            outcome->status = status;
            outcome->is_final = status == CASE_FINISHED || strcmp(reason, "numerics") == 0;
            return describe(outcome, reason, json_text_in(summary, "message"), error) &&
                   add_numbers(summary, "", &outcome->numbers, error);
        }
    }
    return REFUSE(error, "the summary has no status");
}

bool outcome_read(const char *folder, bool has_probes, Outcome *outcome, Warnings *warnings,
                  Error *error) {
    outcome_free(outcome);
    cJSON *summary = NULL;
    bool ok = json_file_read(folder, summary_name, &summary, error) &&
              read_summary(summary, outcome, error);
    if (ok && outcome->status == CASE_FINISHED) {
        const double steps = cJSON_GetNumberValue(cJSON_GetObjectItem(summary, "steps"));
        ok = traces_add_history(folder, steps, &outcome->numbers, error) &&
             (!has_probes || traces_add_probes(folder, steps, &outcome->numbers, error));
    }
    if (ok) {
        read_warnings(summary, outcome, warnings);
    } else {
        outcome_free(outcome);
    }
    cJSON_Delete(summary);
    return ok || error->status == STATUS_BAD_INPUT;
}

bool outcome_fail(Outcome *outcome, const char *reason, const char *message, Error *error) {
    outcome_free(outcome);
    outcome->status = CASE_FAILED;
    return describe(outcome, reason, message, error);
}

void outcome_free(Outcome *outcome) {
    free(outcome->message);
    free(outcome->numbers.text);
    memset(outcome, 0, sizeof *outcome);
}
