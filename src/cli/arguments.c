#include "cli/arguments.h"

#include <getopt.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "io/input/text/text.h"
#include "run/machine.h"

enum { FIRST_FLAG_CODE = 256 };

const FlagInfo flag_info[FLAG_COUNT] = {
    [FLAG_OUTPUT] = {"output", "DIR",
                     "the output folder, also -o (default: out/NAME, or out/NAME_batch)"},
    [FLAG_FORCE] = {"force", NULL,
                    "replace an earlier run's own files there, or start a batch over"},
    [FLAG_THREADS] = {"threads", "N",
                      "default: OMP_NUM_THREADS, else the usable cores; 1 in a batch"},
    [FLAG_SIMD] = {"simd", "LEVEL", "auto, avx512, avx2, baseline, or scalar for no SIMD"},
    [FLAG_NO_SKIP] = {"no-skip", NULL, "compute undisturbed cells too; the result is the same"},
    [FLAG_WALL_TIME] = {"wall-time", "HH:MM:SS",
                        "checkpoint and stop before this much time has passed"},
    [FLAG_VARY] = {"vary", "KEY=A,B,...", "a key's values, or a range FIRST:STEP:LAST; repeatable"},
    [FLAG_CASES] = {"cases", "FILE.csv",
                    "a table with a column for each key and a row for each case"},
    [FLAG_JOBS] = {"jobs", "N", "cases at a time (default: one for each usable core)"},
    [FLAG_CELLS] = {"cells", "N,N,...", "the grids, by their cells along x"},
    [FLAG_SCHEMES] = {"schemes", "A,B,...", "the schemes, or all"},
    [FLAG_PARTS] = {"parts", "A,B,...",
                    "any of kernels, threads, sizes and model (default: not model)"},
    [FLAG_REPEATS] = {"repeats", "N", "timings of each figure (default: 5)"},
    [FLAG_BASELINE] = {"baseline", "FILE", "compare with the JSON of an earlier benchmark"},
    [FLAG_FAIL_BELOW] = {"fail-below", "RATIO",
                         "fail if a figure is below this ratio of the baseline's"},
    [FLAG_QUIET] = {"quiet", NULL, "show no progress"},
    [FLAG_JSON] = {"json", NULL, "print the result as JSON"},
    [FLAG_HELP] = {"help", NULL, "show help"},
    [FLAG_VERSION] = {"version", NULL, "show the version"},
};

static bool refuse_flag(const char *written, Error *error) {
    Nearest nearest = nearest_start(written + strspn(written, "-"));
    for (int flag = 0; flag < FLAG_COUNT; flag++) {
        nearest_offer(&nearest, flag_info[flag].name, strlen(flag_info[flag].name));
    }
    return REFUSE(error, "unknown flag '%.60s'; the nearest is --%s", written, nearest.text);
}

// Only --vary adds up. Of other flags the last counts, but a lost table would lose its cases.
static bool keep_flag(Arguments *arguments, Flag flag, const char *value, Error *error) {
    if (flag == FLAG_CASES && arguments->flags[flag]) {
        return REFUSE(error, "--cases takes one table");
    }
    if (flag == FLAG_VARY) {
        if (arguments->varied_count == MAX_VARIED) {
            return REFUSE(error, "--vary may be given up to %d times", MAX_VARIED);
        }
        arguments->varied[arguments->varied_count++] = value;
    }
    arguments->flags[flag] = value;
    return true;
}

// Words may come before, between and after the flags.
static bool read_flags(int argc, char **argv, Arguments *arguments, Error *error) {
    // A flag may be shortened. These keep their meanings, though other flags now start so too.
    struct option options[FLAG_COUNT + 5] = {
        [FLAG_COUNT] = {"f", no_argument, NULL, FIRST_FLAG_CODE + FLAG_FORCE},
        {"c", required_argument, NULL, FIRST_FLAG_CODE + FLAG_CELLS},
        {"j", no_argument, NULL, FIRST_FLAG_CODE + FLAG_JSON},
        {"v", no_argument, NULL, FIRST_FLAG_CODE + FLAG_VERSION}};
    for (int flag = 0; flag < FLAG_COUNT; flag++) {
        options[flag] = (struct option){flag_info[flag].name,
                                        flag_info[flag].value ? required_argument : no_argument,
                                        NULL, FIRST_FLAG_CODE + flag};
    }
    arguments->words = argv + 1; // filled behind getopt's place, so no argument is lost
    for (int code, at = 1; (code = getopt_long(argc, argv, "-:o:hq", options, NULL)) != -1;
         at = optind) {
        if (code == 1) {
            arguments->words[arguments->word_count++] = optarg;
            continue;
        }
        if (code == '?') {
            return refuse_flag(argv[at], error);
        }
        const int flag = code == 'o'   ? FLAG_OUTPUT
                         : code == 'h' ? FLAG_HELP
                         : code == 'q' ? FLAG_QUIET
                                       : code - FIRST_FLAG_CODE;
        if (code == ':' || (flag_info[flag].value && !optarg[0])) {
            return REFUSE(error, "%s needs a value", argv[at]);
        }
        if (!keep_flag(arguments, flag, flag_info[flag].value ? optarg : "", error)) {
            return false;
        }
    }
    while (optind < argc) {
        arguments->words[arguments->word_count++] = argv[optind++];
    }
    return true;
}

Path output_folder(const Arguments *arguments, const char *ending) {
    const char *input = arguments->words[1];
    const char *name = strrchr(input, '/') ? strrchr(input, '/') + 1 : input;
    const char *dot = strrchr(name, '.');
    const bool has_extension = dot && dot > name + strspn(name, ".");
    Path folder;
    if (arguments->flags[FLAG_OUTPUT]) {
        snprintf(folder.text, sizeof folder.text, "%s", arguments->flags[FLAG_OUTPUT]);
    } else {
        snprintf(folder.text, sizeof folder.text, "out/%.*s%s",
                 (int)(has_extension ? (size_t)(dot - name) : strlen(name)), name, ending);
    }
    return folder;
}

bool parse_count(Flag flag, const char *text, int64_t low, int64_t high, int64_t *count,
                 Error *error) {
    char *end;
    *count = strtoll(text, &end, 10);
    return (end != text && !*end && *count >= low && *count <= high) ||
           REFUSE(error, "--%s: '%.60s' is not a whole number from %lld to %lld",
                  flag_info[flag].name, text, (long long)low, (long long)high);
}

bool parse_list(const Arguments *arguments, Flag flag, const char *fallback, List *list,
                Error *error) {
    const char *text = arguments->flags[flag] ? arguments->flags[flag] : fallback;
    for (list->count = 0; text; text = strchr(text, ',') ? strchr(text, ',') + 1 : NULL) {
        text += strspn(text, " ");
        const size_t length = strcspn(text, ",");
        if (length == 0 || length >= sizeof list->items[0] || list->count == MAX_LIST_ITEMS) {
            return REFUSE(error, "--%s takes up to %d items, separated by commas",
                          flag_info[flag].name, MAX_LIST_ITEMS);
        }
        snprintf(list->items[list->count++], sizeof list->items[0], "%.*s", (int)length, text);
    }
    return true;
}

bool parse_schemes(const Arguments *arguments, const char *fallback, SchemeList *list,
                   Error *error) {
    const Catalog catalog = scheme_catalog();
    List names;
    bool ok = parse_list(arguments, FLAG_SCHEMES, fallback, &names, error);
    const bool all = ok && names.count == 1 && strcmp(names.items[0], "all") == 0;
    list->count = all ? catalog.count : names.count;
    for (int i = 0; ok && i < list->count; i++) {
        list->items[i] =
            all ? &catalog.schemes[i] : scheme_named(catalog, names.items[i], "--schemes", error);
        ok = list->items[i] != NULL;
    }
    return ok;
}

bool resolve_with_scheme(Input *input, const Scheme *scheme, Error *error) {
    return (!scheme || input_override(input, phrase("scheme.name=%s", scheme->name).text, error)) &&
           input_resolve(input, scheme_catalog(), error);
}

static bool names_scheme(const Arguments *arguments) {
    const char key[] = "scheme.name";
    bool found = false;
    for (int i = 1; i < arguments->word_count; i++) {
        found |= strncasecmp(arguments->words[i], key, strlen(key)) == 0;
    }
    return found;
}

bool select_schemes(const Arguments *arguments, const char *fallback, ReadWithScheme *read,
                    SchemeList *list, Error *error) {
    const char *names = arguments->flags[FLAG_SCHEMES] ? arguments->flags[FLAG_SCHEMES]
                        : names_scheme(arguments)      ? NULL
                                                       : fallback;
    SchemeList asked = {.count = 1};
    if (names && !parse_schemes(arguments, names, &asked, error)) {
        return false;
    }
    // Without an input or an override, a scheme that cannot be read has a fault of its own.
    const bool may_leave_out = names && strcmp(names, "all") == 0 && arguments->word_count > 1;
    Error later; // the first scheme's error is the one to show
    list->count = 0;
    for (int i = 0; i < asked.count; i++) {
        Input input = {0};
        const bool ok =
            read(arguments, asked.items[i], &input, i > 0 && may_leave_out ? &later : error);
        list->items[list->count] = input.problem.scheme;
        list->count += ok;
        input_free(&input);
        if (!ok && !may_leave_out) {
            return false;
        }
    }
    return list->count > 0;
}

// Also takes a scheduler's D-HH:MM:SS. Two fields are refused: they may be hours or minutes.
static bool parse_wall_time(const char *text, double *seconds, Error *error) {
    static const double units[] = {86400, 3600, 60, 1};
    static const char ends[] = "-::";
    const char *next = text;
    *seconds = 0;
    for (int field = strchr(text, '-') ? 0 : 1; field < 4; field++) {
        const size_t length = strspn(next, field == 3 ? "0123456789." : "0123456789");
        char *end;
        *seconds += units[field] * strtod(next, &end);
        if (length == 0 || end != next + length || *end != ends[field]) {
            return REFUSE(error, "--wall-time: '%.60s' is not of the form HH:MM:SS", text);
        }
        next = end + 1;
    }
    return true;
}

static bool parse_simd(const char *text, SimdLevel *level, Error *error) {
    for (*level = SIMD_AUTO; *level < SIMD_COUNT; ++*level) {
        if (strcmp(text, simd_name(*level)) == 0) {
            return simd_is_supported(*level) ||
                   REFUSE(error, "--simd: this CPU does not support %s; its widest is %s", text,
                          simd_name(simd_resolve(SIMD_AUTO)));
        }
    }
    return REFUSE(error, "--simd: '%.60s' is not one of auto, avx512, avx2, baseline and scalar",
                  text);
}

bool arguments_parse(int argc, char **argv, Arguments *arguments, Error *error) {
    *arguments = (Arguments){.wall_seconds = INFINITY, .start = seconds_now()};
    const char *const *flags = arguments->flags;
    int64_t threads = default_threads();
    const bool ok =
        read_flags(argc, argv, arguments, error) &&
        (!flags[FLAG_THREADS] ||
         parse_count(FLAG_THREADS, flags[FLAG_THREADS], 1, MAX_THREADS, &threads, error)) &&
        (!flags[FLAG_SIMD] || parse_simd(flags[FLAG_SIMD], &arguments->execution.simd, error)) &&
        (!flags[FLAG_WALL_TIME] ||
         parse_wall_time(flags[FLAG_WALL_TIME], &arguments->wall_seconds, error));
    arguments->execution.threads = limit_threads((int)threads);
    arguments->execution.skip = !flags[FLAG_NO_SKIP];
    return ok;
}
