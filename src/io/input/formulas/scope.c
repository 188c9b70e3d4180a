#include "io/input/formulas/scope.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "io/input/expression/parser.h"
#include "io/input/text/text.h"

enum { MAX_DEPTH = 100 };

// Numbers that any expression may use, unless a constant has taken the name.
static const char grid_names[] = "nx|ny|xmin|xmax|ymin|ymax";
static const char other_names[] = "pi|gamma|dx|dy";

// An expression whose names are being looked up.
typedef struct {
    Scope *scope;
    unsigned allowed;
    bool *chosen;
    Expression *expression;
    Error *error;
    bool located; // the error already names its entry
    bool needs[MAX_DEFINES];
} Translation;

static bool check_define_name(const Document *document, const Entry *define, Error *error) {
    for (const Entry *other = document->entries; other < document_end(document); other++) {
        const char *state = state_name_of(other->section);
        if (state ? strcasecmp(state, define->key) == 0
                  : strcmp(other->key, define->key) == 0 && other != define &&
                        entry_is_named(other)) {
            return REFUSE(error, "%s: '%s' is also a %s (%s); choose another name", define->origin,
                          define->key, state ? "state" : "constant", other->origin);
        }
    }
    return true;
}

bool scope_create(Scope *scope, Document *document, Error *error) {
    *scope = (Scope){.document = document};
    scope->numbers = arena_allocate(document->arena, MAX_ENTRIES, sizeof(NumberSlot), error);
    bool ok = scope->numbers != NULL;
    for (const Entry *entry = document->entries; ok && entry < document_end(document); entry++) {
        ok = !entry_is_define(entry) || check_define_name(document, entry, error);
    }
    return ok;
}

static NumberSlot *slot_of(const Scope *scope, const Entry *entry) {
    return &scope->numbers[entry - scope->document->entries];
}

// In the order of Variable.
static const char *variable_names(const Scope *scope) {
    return scope->scalar_law
               ? "x|y|t|inside_u"
               : "x|y|t|inside_density|inside_velocity_x|inside_velocity_y|inside_pressure";
}

static int find_choice(const Scope *scope, const char *name) {
    for (int state = 0; state < scope->state_count; state++) {
        if (strcasecmp(name, scope->state_names[state]) == 0) {
            return CHOICE_FIRST_STATE + state;
        }
    }
    return words_find("wall|outflow", name);
}

static bool use_entry(Translation *translation, const Entry *entry, double *value) {
    slot_of(translation->scope, entry)->used = true;
    translation->located = !scope_number(translation->scope, entry, value, translation->error);
    return !translation->located;
}

static bool use_key(Translation *translation, const char *section, const char *key, double *value) {
    const Entry *entry = document_find(translation->scope->document, section, key);
    return entry ? use_entry(translation, entry, value)
                 : REFUSE(translation->error, "%s.%s is not set", section, key);
}

static bool use_spacing(Translation *translation, bool along_x, double *value) {
    double low, high, cells;
    if (!use_key(translation, "grid", along_x ? "nx" : "ny", &cells) ||
        !use_key(translation, "grid", along_x ? "xmin" : "ymin", &low) ||
        !use_key(translation, "grid", along_x ? "xmax" : "ymax", &high)) {
        return false;
    }
    *value = (high - low) / cells;
    return true;
}

static bool refuse_name(const Translation *translation, const char *name) {
    const Scope *scope = translation->scope;
    if (find_choice(scope, name) >= 0) {
        return REFUSE(translation->error,
                      "'%s' is a state, not a number; states can only be chosen, "
                      "as in x < 0.5 ? a : b",
                      name);
    }
    Nearest nearest = nearest_start(name);
    for (int i = 0; i < scope->document->count; i++) {
        const Entry *entry = &scope->document->entries[i];
        if (entry_is_named(entry)) {
            nearest_offer(&nearest, entry->key, strlen(entry->key));
        }
    }
    words_offer(variable_names(scope), &nearest);
    words_offer(other_names, &nearest);
    words_offer(grid_names, &nearest);
    return REFUSE(translation->error, "unknown name '%.60s'; the nearest is '%s'", name,
                  nearest.text);
}

// A number that the program provides.
static bool find_number(Translation *translation, const char *name, double *value) {
    char lower[NAME_SIZE];
    snprintf(lower, sizeof lower, "%s", name);
    text_lower(lower);
    if (words_find(grid_names, lower) >= 0) {
        return use_key(translation, "grid", lower, value);
    }
    if (words_find("dx|dy", lower) >= 0) {
        return use_spacing(translation, lower[1] == 'x', value);
    }
    if (words_find("gamma|gas_constant", lower) >= 0) {
        return use_key(translation, "problem", lower, value);
    }
    *value = M_PI;
    return words_find("pi|_pi", lower) >= 0 || refuse_name(translation, name);
}

static bool use_variables(Translation *translation, unsigned uses) {
    const unsigned refused = uses & ~translation->allowed;
    translation->expression->uses |= uses;
    return !refused ||
           REFUSE(translation->error, "%s",
                  !translation->allowed ? "this must be a number; it cannot depend on x, y or t"
                  : refused & USES_Y    ? "y has no meaning in 1D; set grid.ny for a 2D problem"
                  : refused & USES_TIME ? "this cannot depend on t"
                                        : "only a boundary can use the inside_ variables");
}

static bool translate_variable(Translation *translation, Node *node, int variable) {
    static const unsigned bits[] = {USES_X, USES_Y, USES_TIME};
    *node = (Node){NODE_VARIABLE, .index = variable};
    return use_variables(translation, variable < VARIABLE_INSIDE ? bits[variable] : USES_INSIDE);
}

// A constant, or a define.
static bool translate_named(Translation *translation, Node *node, const Entry *entry) {
    const NumberSlot *slot = slot_of(translation->scope, entry);
    const Expression *meaning = &slot->expression;
    if (!use_entry(translation, entry, &node->number)) {
        return false;
    }
    if (!use_variables(translation, meaning->uses)) {
        return FAIL_WITHIN(translation->error, "through %s", entry->origin);
    }
    // Another name for a variable is that variable, so that a state is seen to repeat the inside.
    if (meaning->alias) {
        *node = *meaning->alias;
    } else if (meaning->uses) {
        *node = (Node){NODE_VARIABLE, .index = VARIABLE_COUNT + slot->define};
        translation->needs[slot->define] = true;
    }
    for (int i = 0; i < meaning->define_count; i++) {
        translation->needs[meaning->defines[i].index] = true;
    }
    return true;
}

static bool translate_state(Translation *translation, const char *name, double *value) {
    const Scope *scope = translation->scope;
    const int choice = find_choice(scope, name);
    const bool boundary = translation->allowed & USES_INSIDE;
    if (choice >= (boundary ? 0 : CHOICE_FIRST_STATE)) {
        translation->chosen[choice] = true;
        *value = choice;
        return true;
    }
    if (strcasecmp(name, "periodic") == 0 && boundary) {
        return REFUSE(translation->error,
                      "'periodic' applies to a whole boundary, and stands alone");
    }
    Nearest nearest = nearest_start(name);
    for (int state = 0; state < scope->state_count; state++) {
        words_offer(scope->state_names[state], &nearest);
    }
    if (boundary) {
        words_offer("wall|outflow|periodic", &nearest);
    }
    return nearest.text[0]
               ? REFUSE(translation->error, "unknown state '%.60s'; the nearest is '%s'", name,
                        nearest.text)
               : REFUSE(translation->error, "unknown state '%.60s'; define it in [state.%.60s]",
                        name, name);
}

// The user's own spelling comes first, then the program's names, then the user's in any case.
static bool translate_name(Translation *translation, Node *node) {
    const char *name = node->name;
    node->kind = NODE_NUMBER;
    if (translation->chosen && node->is_choice) {
        return translate_state(translation, name, &node->number);
    }
    const Document *document = translation->scope->document;
    const Entry *named = document_find_name(document, name, true);
    const int variable = words_find(variable_names(translation->scope), name);
    if (!named && variable >= 0) {
        return translate_variable(translation, node, variable);
    }
    if (!named && words_find(grid_names, name) < 0 && words_find(other_names, name) < 0) {
        named = document_find_name(document, name, false);
    }
    return named ? translate_named(translation, node, named)
                 : find_number(translation, name, &node->number);
}

static bool list_defines(const Translation *translation) {
    const Scope *scope = translation->scope;
    Expression *expression = translation->expression;
    int count = 0;
    for (int index = 0; index < scope->define_count; index++) {
        count += translation->needs[index];
    }
    Define *defines =
        count ? arena_allocate(scope->document->arena, count, sizeof(Define), translation->error)
              : NULL;
    for (int index = 0; defines && index < scope->define_count; index++) {
        if (translation->needs[index]) {
            defines[expression->define_count++] = (Define){index, scope->define_trees[index]};
        }
    }
    expression->defines = defines;
    return defines || count == 0;
}

static bool translate(Translation *translation, const char *text) {
    Expression *expression = translation->expression;
    Tree *tree = parse_expression(translation->scope->document->arena, text,
                                  translation->chosen != NULL, translation->error);
    *expression = (Expression){tree};
    if (!tree) {
        return false;
    }
    for (Node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        if (node->kind == NODE_NAME && !translate_name(translation, node)) {
            return false;
        }
    }
    tree_finish(tree);
    expression->alias = expression->uses && is_identifier(text) ? tree->nodes : NULL;
    expression->value = expression->uses ? 0 : tree_value(tree, NULL);
    if (!isfinite(expression->value)) {
        return REFUSE(translation->error, "the value is %s, not a finite number",
                      isnan(expression->value) ? "NaN" : "infinite");
    }
    return list_defines(translation);
}

bool scope_expression(Scope *scope, const Entry *entry, const char *text, unsigned allowed,
                      bool *chosen, Expression *expression, Error *error) {
    Translation translation = {scope, allowed, chosen, expression, error};
    return translate(&translation, text) ||
           (!translation.located && FAIL_WITHIN(error, "%s", entry->origin));
}

static bool add_define(Scope *scope, const Entry *entry, Error *error) {
    NumberSlot *slot = slot_of(scope, entry);
    if (scope->define_count == MAX_DEFINES) {
        return REFUSE(error, "%s: more defines than the limit of %d", entry->origin, MAX_DEFINES);
    }
    slot->define = scope->define_count++;
    scope->define_trees[slot->define] = slot->expression.tree;
    return true;
}

// A define may use any variable. Whether it may be used somewhere is judged there.
static bool read_entry(Scope *scope, const Entry *entry, Error *error) {
    NumberSlot *slot = slot_of(scope, entry);
    if (slot->progress == NUMBER_READ) {
        return true;
    }
    if (slot->progress == NUMBER_READING) {
        return REFUSE(error, "%s: it is defined in terms of itself, in a circle", entry->origin);
    }
    if (scope->depth == MAX_DEPTH) {
        return REFUSE(error, "%s: %s refer to each other deeper than the limit of %d",
                      entry->origin, entry_is_define(entry) ? "defines" : "constants", MAX_DEPTH);
    }
    const unsigned allowed = entry_is_define(entry) ? USES_X | USES_Y | USES_TIME | USES_INSIDE : 0;
    slot->progress = NUMBER_READING;
    scope->depth++;
    if (!scope_expression(scope, entry, entry->value, allowed, NULL, &slot->expression, error)) {
        return false;
    }
    scope->depth--;
    slot->progress = NUMBER_READ;
    return !slot->expression.uses || add_define(scope, entry, error);
}

bool scope_number(Scope *scope, const Entry *entry, double *value, Error *error) {
    const bool ok = read_entry(scope, entry, error);
    *value = slot_of(scope, entry)->expression.value;
    return ok;
}
