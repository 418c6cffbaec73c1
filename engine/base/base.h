/* What every part of the engine uses: time, errors and translation. */
#pragma once

#include <gio/gio.h>
#include <glib/gi18n-lib.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

/* Microseconds from the start of the recording. */
typedef gint64 MeloTime;

#define MELO_SECOND ((MeloTime)1000000)
#define MELO_MS ((MeloTime)1000)
/* A thousand hours: later than any recording, yet safe to add and to multiply by a sample rate. */
#define MELO_TIME_MAX (MELO_SECOND * 3600 * 1000)

#define MELO_ERROR (melo_error_quark())

typedef enum {
    MELO_ERROR_FILE,    /* it cannot be read or written */
    MELO_ERROR_INVALID, /* its content is wrong */
    MELO_ERROR_NEWER,   /* a later release wrote it */
    MELO_ERROR_USAGE,   /* an option or argument is wrong */
    MELO_ERROR_MISSING, /* a device, program or data file is absent */
} MeloError;

GQuark melo_error_quark(void);

/* Sets `error` and returns false, so that a failure is one statement. */
bool melo_fail(GError **error, MeloError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* As melo_fail, with the message led by the file's name. */
bool melo_fail_file(GError **error, MeloError code, const char *path, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* Sets the locale and finds the translations. Programs call it first. */
void melo_init(void);

/* Compiles a hot loop for wide vectors too; the processor picks at load time. */
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define MELO_VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define MELO_VECTORISED
#endif

static inline double melo_seconds(MeloTime time_us)
{
    return (double)time_us / MELO_SECOND;
}

static inline MeloTime melo_time(double seconds)
{
    return llround(seconds * MELO_SECOND);
}

static inline MeloTime melo_frame_time(gint64 frame, int rate)
{
    return (frame * MELO_SECOND + rate / 2) / rate;
}

static inline gint64 melo_time_frame(MeloTime time_us, int rate)
{
    return (time_us * rate + MELO_SECOND / 2) / MELO_SECOND;
}

static inline double melo_cents(double hz, double reference_hz)
{
    return 1200 * log2(hz / reference_hz);
}

static inline double melo_hz(double cents, double reference_hz)
{
    return reference_hz * exp2(cents / 1200);
}

static inline bool melo_is_blank(const char *text)
{
    return !text || !*text;
}

/* Interned text lives as long as the program and compares by pointer. NULL becomes "". */
const char *melo_intern(const char *text);

const char *melo_intern_printf(const char *format, ...) G_GNUC_PRINTF(1, 2);
