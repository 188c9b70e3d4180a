// The table of warnings, and the list that a run gathers.
#include "core/warnings.h"
#include "split2d/monitor/checks.h"
#include "unit/core/checks.h"

Test(warnings, identifiers_are_unique) {
    for (int i = 0; i < WARNING_KINDS; i++) {
        int count = 0;
        for (int j = 0; j < WARNING_KINDS; j++) {
            count += strcmp(warning_kinds[i].identifier, warning_kinds[j].identifier) == 0;
        }
        cr_assert_eq(count, 1, "%s", warning_kinds[i].identifier);
    }
}

// Checkpoints of the releases store these bits. The last two exclude each other, and share one.
static const char *const released[] = {"fixed_step_over_limit",
                                       "smearing",
                                       "frequent_retries",
                                       "time_step_collapse",
                                       "not_steady",
                                       "spreading",
                                       "oscillation",
                                       "single_precision_cold_gas",
                                       "nonconservative_gravity",
                                       "(retired)",
                                       "spurious_currents",
                                       "roundoff_stagnation",
                                       "(retired)",
                                       "low_mach_number",
                                       "subsonic_drag"};

static int released_bit(const char *identifier) {
    for (int i = 0; i < COUNT(released); i++) {
        if (strcmp(released[i], identifier) == 0) {
            return i < 14 ? i : 13;
        }
    }
    return -1;
}

// The bits are stored in a double, which has room for 53.
Test(warnings, released_bits_are_frozen_and_new_ones_are_free) {
    uint64_t taken = (UINT64_C(1) << 24) - 1;
    int found = 0;
    for (const WarningKind *kind = warning_kinds; kind < warning_kinds + WARNING_KINDS; kind++) {
        if (released_bit(kind->identifier) >= 0) {
            cr_assert_eq(kind->bit, released_bit(kind->identifier), "%s", kind->identifier);
            found++;
        } else if (kind->bit >= 0) {
            cr_assert(kind->bit < 53 && !(taken >> kind->bit & 1), "%s", kind->identifier);
            taken |= UINT64_C(1) << kind->bit;
        }
    }
    cr_assert_eq(found, COUNT(released) - 2);
    cr_assert(BIT_ADVECTED == 14 && BIT_RESIDUAL_AT_ROUNDOFF == 23);
}

Test(warnings, an_exact_repeat_is_dropped) {
    Warnings warnings = {0};
    WARN(&warnings, no_effect, "a", "here");
    WARN(&warnings, no_effect, "b", "here");
    WARN(&warnings, no_effect, "a", "here");
    cr_assert_eq(warnings.count, 2);
    cr_assert_str_eq(warnings.items[1].text, "b has no effect here");
    cr_assert(warnings_have(&warnings, WARNING_no_effect));
    cr_assert_not(warnings_have(&warnings, WARNING_smearing));
}

Test(warnings, a_long_text_is_cut_short) {
    Warnings warnings = {0};
    warnings_add(&warnings, WARNING_no_effect, "%*d", 2 * WARNING_SIZE, 1);
    cr_assert_eq(strlen(warnings.items[0].text), WARNING_SIZE - 1);
}

Test(warnings, the_input_cannot_use_the_reserve) {
    Warnings warnings = {0};
    for (int reserve = 0; reserve < 2; reserve++) {
        warnings.may_use_reserve = reserve;
        for (int i = 0; i < 2 * MAX_WARNINGS; i++) {
            warnings_add(&warnings, WARNING_no_effect, "%d", i);
        }
        cr_assert_eq(warnings.count, reserve ? MAX_WARNINGS : MAX_INPUT_WARNINGS);
    }
}

Test(warnings, the_reserve_has_room_for_every_monitored_warning) {
    int monitored = 0;
    for (int i = 0; i < WARNING_KINDS; i++) {
        monitored += warning_kinds[i].bit >= 0;
    }
    cr_assert_leq(monitored, MAX_WARNINGS - MAX_INPUT_WARNINGS);
}

Test(warnings, replacing_one_kind_keeps_the_others_in_order) {
    Warnings kept = {0}, fresh = {0};
    warnings_add(&kept, WARNING_no_effect, "old");
    warnings_add(&kept, WARNING_smearing, "first");
    warnings_add(&kept, WARNING_no_effect, "older");
    warnings_add(&kept, WARNING_spreading, "second");
    warnings_add(&fresh, WARNING_smearing, "another kind");
    warnings_add(&fresh, WARNING_no_effect, "100%% new");
    warnings_replace(&kept, WARNING_no_effect, &fresh);
    cr_assert_eq(kept.count, 3);
    cr_assert_str_eq(kept.items[0].text, "first");
    cr_assert_str_eq(kept.items[1].text, "second");
    cr_assert_str_eq(kept.items[2].text, "100% new");
    cr_assert_eq(kept.items[2].id, WARNING_no_effect);
}
