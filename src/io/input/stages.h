// The stages of input_resolve.
#pragma once

#include "io/input/formulas/formula_set.h"
#include "io/input/keys.h"

// values.c: stores an entry where its key says.
bool resolve_value(Input *input, Scope *scope, const Key *key, const Entry *entry, Error *error);
bool refuse_word(const Entry *entry, const char *words, Error *error);
bool resolve_output_times(Input *input, Scope *scope, Error *error);
bool check_output_count(const Input *input, double end, Error *error);
void warn_of_late_outputs(Input *input);

// output_fields.c
bool resolve_output_fields(Input *input, Error *error);

// scheme_choice.c: the scheme, its options and its Courant number.
bool resolve_scheme(Input *input, Scope *scope, Catalog catalog, Error *error);

// sensors.c: the names of the tracers, and the probes.
bool resolve_tracers(Input *input, Error *error);
bool resolve_probes(Input *input, Scope *scope, Error *error);

// read_outline.c: reads the outline, and puts its points in place of its file's name.
bool resolve_outline(Input *input, Error *error);

// read_formulas.c: states, and the expressions that choose them.
bool resolve_formulas(Input *input, Scope *scope, Error *error);

// read_blend.c: a state that mixes two others, which have been read. `space` has the coordinates.
bool is_blend(const Document *document, const char *section);
bool read_blend(Scope *scope, const Entry *first, unsigned space, const FormulaSet *set,
                StateFormula *state, Error *error);

// resolved_text.c
bool write_resolved_text(Input *input, Error *error);
