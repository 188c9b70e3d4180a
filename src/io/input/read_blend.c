// Reading a state that mixes two others.
#include "io/input/stages.h"

#include <string.h>
#include <strings.h>

bool is_blend(const Document *document, const char *section) {
    return document_find(document, section, "blend") || document_find(document, section, "weight");
}

static bool check_keys(const Document *document, const Entry *first, Error *error) {
    int count = 0;
    for (const Entry *entry = first; entry < document_end(document); entry++) {
        if (!entry_is_key(entry) || strcmp(entry->section, first->section) != 0) {
            continue;
        }
        if (strcmp(entry->key, "blend") != 0 && strcmp(entry->key, "weight") != 0) {
            return REFUSE(error, "%s: [%s] is a blend, which has only the keys blend and weight",
                          entry->origin, entry->section);
        }
        count++;
    }
    return count == 2 ||
           REFUSE(error, "%s: [%s] needs both blend and weight", first->origin, first->section);
}

static bool find_source(const Scope *scope, const Entry *entry, const char *name,
                        const FormulaSet *set, const StateFormula **source, Error *error) {
    for (int i = 0; i < scope->state_count; i++) {
        if (strcasecmp(name, scope->state_names[i]) == 0) {
            *source = &set->states[i];
            const bool has_parts = (*source)->parts[DENSITY].tree || (*source)->temperature.tree;
            return has_parts ||
                   REFUSE(error, "%s: '%s' is a blend, and cannot be blended", entry->origin, name);
        }
    }
    return REFUSE(error, "%s: unknown state '%.60s'; define it in [state.%.60s]", entry->origin,
                  name, name);
}

static bool find_sources(const Scope *scope, const Entry *entry, const FormulaSet *set,
                         StateFormula *state, Error *error) {
    char *list = arena_copy(scope->document->arena, entry->value, strlen(entry->value), error),
         *rest;
    if (!list) {
        return false;
    }
    const char *first = strtok_r(list, ", \t", &rest);
    const char *second = first ? strtok_r(NULL, ", \t", &rest) : NULL;
    if (!second || strtok_r(NULL, ", \t", &rest)) {
        return REFUSE(error, "%s: expected the names of two states, with a comma", entry->origin);
    }
    return find_source(scope, entry, first, set, &state->blended[0], error) &&
           find_source(scope, entry, second, set, &state->blended[1], error);
}

bool read_blend(Scope *scope, const Entry *first, unsigned space, const FormulaSet *set,
                StateFormula *state, Error *error) {
    const Document *document = scope->document;
    const Entry *weight = document_find(document, first->section, "weight");
    if (!check_keys(document, first, error) ||
        !find_sources(scope, document_find(document, first->section, "blend"), set, state, error) ||
        !scope_expression(scope, weight, weight->value, space | USES_TIME | USES_INSIDE, NULL,
                          &state->weight, error)) {
        return false;
    }
    state->uses = state->weight.uses | state->blended[0]->uses | state->blended[1]->uses;
    state->mass_fractions_use =
        state->uses | state->blended[0]->mass_fractions_use | state->blended[1]->mass_fractions_use;
    return true;
}
