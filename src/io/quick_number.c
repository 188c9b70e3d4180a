#include "io/quick_number.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DIGITS = 15, MOST_POWER = sizeof(PowersOfTen) / sizeof(double) / 2 };

// strtod rounds correctly, which pow need not.
void powers_of_ten_fill(PowersOfTen *powers) {
    for (int power = -MOST_POWER; power <= MOST_POWER; power++) {
        char text[16];
        snprintf(text, sizeof text, "1e%d", power);
        powers->values[MOST_POWER + power] = strtod(text, NULL);
    }
}

static void put_four_digits(char *text, uint32_t number) {
    static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                                "25262728293031323334353637383940414243444546474849"
                                "50515253545556575859606162636465666768697071727374"
                                "75767778798081828384858687888990919293949596979899";
    memcpy(text, pairs + (size_t)(number / 100) * 2, 2);
    memcpy(text + 2, pairs + (size_t)(number % 100) * 2, 2);
}

// Writes a zero and then the digits, and returns the power of ten of the first.
static int put_digits(char *text, double size, const double *ten_to) {
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    // 78913 / 2^18 is log10(2). The offset keeps the shifted number positive.
    int exponent = ((((int)(bits >> 52) - 1023) * 78913 + (400 << 18)) >> 18) - 400;
    exponent += size >= ten_to[exponent + 1];
    int64_t number =
        (int64_t)(size * ten_to[DIGITS - 1 - exponent] + 0.5); // NOLINT: it is positive
    if (number >= 1000000000000000) {
        number /= 10;
        exponent++;
    }
    const uint32_t high = (uint32_t)(number / 100000000), low = (uint32_t)(number % 100000000);
    put_four_digits(text, high / 10000);
    put_four_digits(text + 4, high % 10000);
    put_four_digits(text + 8, low / 10000);
    put_four_digits(text + 12, low % 10000);
    return exponent;
}

static char *without_last_zeros(char *end) {
    while (end[-1] == '0') {
        end--;
    }
    return end - (end[-1] == '.');
}

static char *put_exponent(char *text, int exponent) {
    char digits[4];
    const int length = abs(exponent) < 100 ? 2 : 3;
    put_four_digits(digits, abs(exponent));
    *text++ = 'e';
    *text++ = exponent < 0 ? '-' : '+';
    return mempcpy(text, digits + 4 - length, length);
}

char *quick_number(char *text, double value, const PowersOfTen *powers) {
    const double size = fabs(value), *ten_to = powers->values + MOST_POWER;
    if (size == 0) {
        *text = '0';
        return text + 1;
    }
    if (!(size > ten_to[-MOST_QUICK_EXPONENT] && size < ten_to[MOST_QUICK_EXPONENT])) {
        return text + snprintf(text, QUICK_NUMBER_SIZE, "%.*g", DIGITS, value);
    }
    *text = '-';
    text += value < 0;
    const int exponent = put_digits(text, size, ten_to);
    const bool is_plain = exponent >= -4 && exponent < DIGITS;
    if (is_plain && exponent < 0) {
        memmove(text + 1 - exponent, text + 1, DIGITS);
        text[1] = '.';
        for (int i = 2; i <= -exponent; i++) {
            text[i] = '0';
        }
        return without_last_zeros(text + 1 - exponent + DIGITS);
    }
    const int whole = is_plain ? exponent + 1 : 1;
    for (int i = 0; i < whole; i++) {
        text[i] = text[i + 1];
    }
    text[whole] = '.';
    char *end = without_last_zeros(text + DIGITS + 1);
    return is_plain ? end : put_exponent(end, exponent);
}
