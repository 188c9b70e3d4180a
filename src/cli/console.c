#include "cli/console.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/mesh/ranks.h"
#include "run/machine.h"

enum { BAR_WIDTH = 24 };

// main checks standard output once, at the end. Nothing can be done if standard error fails.
void print(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (ranks_is_first()) {
        vprintf(format, arguments);
    }
    va_end(arguments);
}

// In one write, so that lines of runs that share a log do not mix.
void tell(const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (ranks_is_first()) {
        fprintf(stderr, "%s\n", text);
    }
}

void show_warnings(Warnings *warnings) {
    while (warnings->shown < warnings->count) {
        warn("%s", warnings->items[warnings->shown++].text);
    }
}

bool print_json(Json *json, Error *error) {
    char *text = json_finish(json, error);
    const bool ok = text != NULL;
    print("%s", ok ? text : "");
    free(text);
    return ok;
}

Progress progress_start(bool quiet, double fraction) {
    const bool terminal = isatty(STDERR_FILENO);
    const double now = seconds_now();
    return (Progress){.quiet = quiet || !ranks_is_first(),
                      .terminal = terminal,
                      .start = now,
                      .start_fraction = fraction,
                      .next = now + (terminal ? 0.1 : 5)};
}

static Phrase describe_progress(const Progress *progress, const char *stage, double fraction,
                                double now) {
    const double left =
        (now - progress->start) * (1 - fraction) / (fraction - progress->start_fraction);
    const int seconds = (int)ceil(fmin(left, 3600 * 9999.0));
    const Phrase guess =
        fraction > progress->start_fraction
            ? phrase(" %d:%02d:%02d left", seconds / 3600, seconds / 60 % 60, seconds % 60)
            : (Phrase){""};
    return phrase("%3.0f%%  %s%s", floor(100 * fraction), stage, guess.text);
}

void progress_show(Progress *progress, const Clock *clock, double fraction, double now) {
    if (!progress->quiet && now >= progress->next) {
        const Phrase stage = clock
                                 ? phrase("step %" PRId64 "  t = %-9.4g", clock->step, clock->time)
                                 : phrase("setting up ");
        progress_show_stage(progress, stage.text, fraction, now);
    }
}

void progress_show_stage(Progress *progress, const char *stage, double fraction, double now) {
    if (progress->quiet || now < progress->next) {
        return;
    }
    const Phrase status = describe_progress(progress, stage, fraction, now);
    if (progress->terminal) {
        const int filled = (int)(BAR_WIDTH * fmin(fraction, 1));
        fprintf(stderr, "\r[%.*s%*s] %s\033[K", filled, "########################",
                BAR_WIDTH - filled, "", status.text);
        progress->drawn = true;
    } else {
        tell("%s", status.text);
    }
    // A log's lines grow further apart, up to ten minutes.
    progress->next =
        now + (progress->terminal ? 0.1 : fmin(fmax(10, 0.25 * (now - progress->start)), 600));
}

void progress_end(Progress *progress) {
    if (progress->drawn) {
        fputs("\r\033[K", stderr);
        progress->drawn = false;
    }
}
