/* Whole-number arithmetic that C lacks. */
#pragma once

#include <glib.h>

static inline gint64 melo_common_divisor(gint64 a, gint64 b)
{
    return b ? melo_common_divisor(b, a % b) : a;
}

/* Rounds down, also below zero. The divisor is positive. */
static inline gint64 melo_floor_divide(gint64 value, gint64 divisor)
{
    return value / divisor - (value % divisor < 0);
}
