#include "batch/case_input.h"

#include <string.h>

#include "schemes/catalog.h"

bool case_input_copy(const Input *base, Input *input, Error *error) {
    if (!input_read_text(input, base->source, "", 0, error)) {
        return false;
    }
    input->document.count = base->document.count;
    memcpy(input->document.entries, base->document.entries, base->document.count * sizeof(Entry));
    return true;
}

static bool set_value(Input *input, const char *name, const char *value, const char *origin,
                      Error *error) {
    Entry entry;
    const char *override = arena_print(&input->arena, error, "%s=%s", name, value);
    if (!override || !document_parse_override(&input->arena, override, &entry, error)) {
        return false;
    }
    entry.origin = arena_print(&input->arena, error, "%s: %s", origin, name);
    return entry.origin && input_set(input, entry, error);
}

bool case_input_resolve(const Input *base, const Plan *plan, int64_t index, Input *input,
                        Error *error) {
    bool ok = case_input_copy(base, input, error);
    for (int64_t i = 0; ok && i < plan->columns.count; i++) {
        const Column *column = &plan->columns.items[i];
        const char *value = plan_value(plan, index, i);
        ok = column->is_label || !*value ||
             set_value(input, column->name, value, plan_origin(plan, index, i).text, error);
    }
    return ok && input_resolve(input, scheme_catalog(), error);
}

const char *case_input_value(const Input *input, const char *name) {
    const char *dot = strrchr(name, '.');
    return document_value(&input->document, phrase("%.*s", (int)(dot - name), name).text, dot + 1,
                          "");
}
