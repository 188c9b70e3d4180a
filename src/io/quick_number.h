// Prints a number as "%.15g" does, about ten times as fast. The last digit may be off by one.
#pragma once

enum { QUICK_NUMBER_SIZE = 40, MOST_QUICK_EXPONENT = 280 };

typedef struct {
    double values[2 * (MOST_QUICK_EXPONENT + 20) + 1];
} PowersOfTen;

void powers_of_ten_fill(PowersOfTen *powers);

// Returns the end of the text, which has no closing zero. It needs QUICK_NUMBER_SIZE bytes of room.
char *quick_number(char *text, double value, const PowersOfTen *powers);
