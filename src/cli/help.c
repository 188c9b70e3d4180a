// machstem help, and --help
#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "io/input/keys.h"

enum { LINE_WIDTH = 72 };

static void print_flags(unsigned flags) {
    print("\nFlags:\n");
    for (int flag = 0; flag < FLAG_COUNT; flag++) {
        const FlagInfo *info = &flag_info[flag];
        const Phrase usage = phrase("--%s %s", info->name, info->value ? info->value : "");
        if (flags >> flag & 1) {
            print("  %-22s %s\n", usage.text, info->help);
        }
    }
}

void print_help(const Command *commands, const Command *command) {
    if (command) {
        print("Usage: machstem %s %s\n\n%s.\n", command->name, command->usage, command->help);
        print_flags(command->flags | 1U << FLAG_HELP);
        return;
    }
    print("Usage: machstem COMMAND [ARGUMENTS] [FLAGS]\n\n"
          "Solves the 1D and 2D Euler equations and scalar conservation laws.\n\nCommands:\n");
    for (command = commands; command->name; command++) {
        print("  %s %s\n      %s\n", command->name, command->usage, command->help);
    }
    print_flags(~0U);
    print(
        "\nExit status: 0 finished, 1 failed, 2 bad input or usage, 3 stopped with a checkpoint.\n"
        "\nExample: machstem run double_mach grid.nx=480 grid.ny=120 scheme.name=ult1\n");
}

static const char *key_words(const Key *key) {
    return key->type == KEY_SWITCH ? "on|off" : key->words;
}

static void print_wrapped(const char *text) {
    while (*text) {
        const char *end = strlen(text) > LINE_WIDTH ? memrchr(text, ' ', LINE_WIDTH) : NULL;
        const int length = (int)(end ? (size_t)(end - text) : strlen(text));
        print("      %.*s\n", length, text);
        text += length + (end != NULL);
    }
}

static void print_keys(void) {
    for (const Key *key = all_keys().first; key < all_keys().end; key++) {
        if (key == all_keys().first || strcmp(key->section, key[-1].section) != 0) {
            print("%s[%s]\n", key == all_keys().first ? "" : "\n", key->section);
        }
        print("  %s%s%s", key->name, key_words(key) ? " = " : "",
              key_words(key) ? key_words(key) : "");
        if (key->fallback) {
            print(" (default: %s)", key->fallback);
        }
        print("%s\n", key->flags & KEY_REQUIRED ? " (required)" : "");
        print_wrapped(key->help);
    }
}

static bool print_keys_as_json(Error *error) {
    Json json = json_start();
    cJSON *keys = json_array(&json, json.root, "keys");
    for (const Key *key = all_keys().first; key < all_keys().end; key++) {
        cJSON *item = json_object(&json, keys, NULL);
        json_text(&json, item, "section", key->section);
        json_text(&json, item, "name", key->name);
        json_text(&json, item, "default", key->flags & KEY_REQUIRED ? "required" : key->fallback);
        json_text(&json, item, "words", key_words(key));
        json_text(&json, item, "excludes", key->flags & KEY_BESIDE_RIVAL ? NULL : key->rival);
        json_text(&json, item, "help", key->help);
        if (key->low != 0 || key->high != 0) {
            json_number(&json, item, key->flags & KEY_ABOVE_LOW ? "above" : "minimum", key->low);
            json_number(&json, item, "maximum", key->high);
        }
    }
    return print_json(&json, error);
}

bool show_keys(const Arguments *arguments, Error *error) {
    if (arguments->flags[FLAG_JSON]) {
        return print_keys_as_json(error);
    }
    print_keys();
    return true;
}
