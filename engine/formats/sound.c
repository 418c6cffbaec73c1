/* The transcription as sound. */
#include "audio/sound-file.h"
#include "formats/format.h"
#include "playback/synth.h"

enum {
    RATE = 44100
};

/* Lets the last event ring out. */
#define TAIL_US (500 * MELO_MS)

static void fill(gint64 first, gsize count, float *samples, gpointer data)
{
    const MeloExport *export = data;
    memset(samples, 0, count * sizeof(float));
    melo_synth_add(export->document, export->source, RATE, first + melo_time_frame(export->from_us, RATE),
                   count, samples);
}

static bool write_sound(const MeloExport *export, GError **error)
{
    return melo_sound_file_write(export->path, RATE,
                                 melo_time_frame(export->to_us - export->from_us + TAIL_US, RATE), fill,
                                 (gpointer) export, export->progress, error);
}

const MeloFormat melo_sound_format = {.id = "sound",
                                      .title = N_("The transcription as sound"),
                                      .extensions = "wav flac ogg",
                                      .write_files = write_sound};
