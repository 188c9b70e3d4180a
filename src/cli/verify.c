// machstem verify
#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "workbench/verify/verify.h"

// Each build of the kernels, and both kinds of scalar law.
static const char *const laws[] = {
    "[state.a]\ndensity = 1\npressure = 1\n",
    "[state.a]\ndensity = 1\npressure = 1\n[scheme]\nprecision = single\n",
    "[state.a]\nu = 1\n[problem]\nequations = advection\nspeed_x = 1\n",
    "[state.a]\nu = 1\n[problem]\nequations = burgers\n"};
enum { LAWS = sizeof laws / sizeof laws[0] };

static bool read_law(const Arguments *arguments, const Scheme *scheme, int law, Input *input,
                     Error *error) {
    const Phrase text =
        phrase("[grid]\nnx = 64\n[time]\nend = 1\n[initial]\nstate = a\n%s", laws[law]);
    bool ok = input_read_text(input, "verify", text.text, strlen(text.text), error);
    for (int i = 1; ok && i < arguments->word_count; i++) {
        ok = input_override(input, arguments->words[i], error);
    }
    return ok && resolve_with_scheme(input, scheme, error);
}

// Some options are for only some laws. The error is that of the first.
static bool read_any_law(const Arguments *arguments, const Scheme *scheme, Input *input,
                         Error *error) {
    Error later;
    bool ok = read_law(arguments, scheme, 0, input, error);
    for (int law = 1; !ok && law < LAWS; law++) {
        input_free(input);
        *input = (Input){0};
        ok = read_law(arguments, scheme, law, input, &later);
    }
    return ok;
}

static bool verify_scheme(const Arguments *arguments, const Scheme *scheme, Verdict *verdict,
                          Error *error) {
    bool ok = true;
    for (int law = 0; ok && law < LAWS; law++) {
        Input input = {0};
        ok = read_law(arguments, scheme, law, &input, error)
                 ? verify_kernel(&input.problem, builds_for(&input.problem), verdict, error)
                 : error->status == STATUS_BAD_INPUT;
        input_free(&input);
    }
    return ok;
}

static void print_verdict(const Scheme *scheme, const Verdict *verdict) {
    print("%-18s", scheme->name);
    for (Property property = 0; property < PROPERTY_COUNT; property++) {
        print(" %-12s", verdict->faults[property].text[0] ? "FAILED" : "ok");
    }
    print(verdict->has_order ? " %8.2f" : "        -", verdict->order);
    print(verdict->stated_order ? " %6d\n" : "      -\n", verdict->stated_order);
}

static void add_verdict(Json *json, cJSON *results, const Scheme *scheme, const Verdict *verdict) {
    cJSON *row = json_object(json, results, NULL);
    json_text(json, row, "scheme", scheme->name);
    json_number(json, row, "order", verdict->has_order ? verdict->order : NAN);
    json_number(json, row, "stated_order",
                verdict->stated_order ? (double)verdict->stated_order : NAN);
    cJSON *faults = json_object(json, row, "faults");
    for (Property property = 0; property < PROPERTY_COUNT; property++) {
        if (verdict->faults[property].text[0]) {
            json_text(json, faults, property_name(property), verdict->faults[property].text);
        }
    }
}

// Returns how many there are.
static int tell_faults(const Scheme *scheme, const Verdict *verdict) {
    int count = 0;
    for (Property property = 0; property < PROPERTY_COUNT; property++) {
        if (verdict->faults[property].text[0]) {
            tell("machstem: %s fails the %s check: %s", scheme->name, property_name(property),
                 verdict->faults[property].text);
            count++;
        }
    }
    return count;
}

static void print_heading(void) {
    print("%-18s", "scheme");
    for (Property property = 0; property < PROPERTY_COUNT; property++) {
        print(" %-12s", property_name(property));
    }
    print(" measured stated\n");
}

static bool check_words(const Arguments *arguments, Error *error) {
    for (int i = 1; i < arguments->word_count; i++) {
        if (!strchr(arguments->words[i], '=')) {
            return REFUSE(error, "verify takes no input; to name a scheme, use --schemes %.60s",
                          arguments->words[i]);
        }
    }
    return true;
}

bool command_verify(const Arguments *arguments, Error *error) {
    const bool wants_json = arguments->flags[FLAG_JSON];
    SchemeList schemes;
    if (!check_words(arguments, error) ||
        !select_schemes(arguments, "all", read_any_law, &schemes, error)) {
        return false;
    }
    Json json = json_start();
    json_text(&json, json.root, "kind", "verification");
    cJSON *results = json_array(&json, json.root, "results");
    if (!wants_json) {
        print_heading();
    }
    bool ok = true;
    int faults = 0;
    for (int i = 0; ok && i < schemes.count; i++) {
        Verdict verdict = {0};
        ok = verify_scheme(arguments, schemes.items[i], &verdict, error);
        if (ok) {
            wants_json ? add_verdict(&json, results, schemes.items[i], &verdict)
                       : print_verdict(schemes.items[i], &verdict);
            faults += tell_faults(schemes.items[i], &verdict);
        }
    }
    ok = ok && (!wants_json || print_json(&json, error));
    cJSON_Delete(json.root);
    return ok && (faults == 0 || FAIL(error, "%d check%s failed", faults, faults > 1 ? "s" : ""));
}
