// machstem list
#include "cli/commands.h"
#include "cli/console.h"

static bool list_problem(const Builtin *builtin, Json *json, cJSON *problems, Error *error) {
    Input input = {0};
    const bool ok =
        read_builtin(builtin, &input, error) && input_resolve(&input, scheme_catalog(), error);
    if (ok && json) {
        cJSON *item = json_object(json, problems, NULL);
        json_text(json, item, "name", builtin->name);
        json_text(json, item, "title", input.title);
        json_number(json, item, "dimensions", input.problem.grid.dimensions);
    } else if (ok) {
        print("  %-19s %dD  %s\n", builtin->name, input.problem.grid.dimensions,
              input.title ? input.title : "");
    }
    input_free(&input);
    return ok;
}

static void list_scheme(const Scheme *scheme, Json *json, cJSON *schemes) {
    const SchemeNeeds needs = scheme_needs(scheme, &(SchemeOptions){0});
    if (json) {
        cJSON *item = json_object(json, schemes, NULL);
        json_text(json, item, "name", scheme->name);
        json_text(json, item, "summary", scheme->summary);
        json_text(json, item, "options", scheme->options + (scheme->options[0] == ' '));
        json_number(json, item, "default_cfl", needs.default_cfl);
        json_number(json, item, "cfl_limit", needs.cfl_limit);
    } else {
        print("  %-19s %s\n  %-19s   cfl=%g%s\n", scheme->name, scheme->summary, "",
              needs.default_cfl, scheme->options);
    }
}

bool command_list(const Arguments *arguments, Error *error) {
    Json listing = json_start(), *json = arguments->flags[FLAG_JSON] ? &listing : NULL;
    cJSON *problems = json_array(&listing, listing.root, "problems");
    cJSON *schemes = json_array(&listing, listing.root, "schemes");
    bool ok = true;
    print("%s", json ? "" : "Problems:\n");
    for (const Builtin *builtin = builtins; ok && builtin->name; builtin++) {
        ok = list_problem(builtin, json, problems, error);
    }
    print("%s", json || !ok ? "" : "\nSchemes, with their defaults:\n");
    for (int i = 0; ok && i < scheme_catalog().count; i++) {
        list_scheme(&scheme_catalog().schemes[i], json, schemes);
    }
    ok = ok && (!json || print_json(json, error));
    cJSON_Delete(listing.root);
    return ok;
}
