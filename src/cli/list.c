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

static bool list_all(Json *json, Error *error) {
    cJSON *problems = json ? json_array(json, json->root, "problems") : NULL;
    cJSON *schemes = json ? json_array(json, json->root, "schemes") : NULL;
    print("%s", json ? "" : "Problems:\n");
    for (const Builtin *builtin = builtins; builtin->name; builtin++) {
        if (!list_problem(builtin, json, problems, error)) {
            return false;
        }
    }
    print("%s", json ? "" : "\nSchemes, with their defaults:\n");
    for (int i = 0; i < scheme_catalog().count; i++) {
        list_scheme(&scheme_catalog().schemes[i], json, schemes);
    }
    return true;
}

bool command_list(const Arguments *arguments, Error *error) {
    if (!arguments->flags[FLAG_JSON]) {
        return list_all(NULL, error);
    }
    Json json = json_start();
    const bool ok = list_all(&json, error) && print_json(&json, error);
    cJSON_Delete(json.root);
    return ok;
}
