#include "window/commands.h"
#include "window/features.h"
#include "window/messages.h"

/* An instant or a very short event is heard for this long. */
#define SHORTEST_AUDITION_US (200 * MELO_MS)

enum {
    LOOP,
    TAPE,
    METRONOME
};

static void play_or_pause(MeloWindow *window, int unused)
{
    if (melo_transport_is_playing(window->transport)) {
        melo_transport_stop(window->transport);
        return;
    }
    melo_transport_play(window->transport);
    melo_viewport_reveal(window->viewport, melo_transport_time(window->transport),
                         melo_transport_time(window->transport));
}

static bool has_span(MeloWindow *window)
{
    return melo_has_event(window) || window->workspace->range.to_us > 0;
}

static void play_selection(MeloWindow *window, int unused)
{
    const MeloRange span = melo_workspace_span(window->workspace);
    melo_transport_play_range(window->transport, span.from_us,
                              span.to_us > span.from_us ? span.to_us : span.from_us + SHORTEST_AUDITION_US);
}

static bool *switch_of(MeloWindow *window, int which)
{
    return which == LOOP   ? &window->transport->loop
           : which == TAPE ? &window->transport->tape
                           : &window->transport->metronome;
}

static bool is_on(MeloWindow *window, int which)
{
    return *switch_of(window, which);
}

static void toggle(MeloWindow *window, int which)
{
    *switch_of(window, which) = !is_on(window, which);
    melo_transport_apply(window->transport);
    if (which == LOOP && window->transport->loop && melo_transport_is_playing(window->transport) &&
        has_span(window))
        play_selection(window, 0);
}

static void change_speed(MeloWindow *window, int percent)
{
    window->transport->speed = CLAMP(window->transport->speed + percent / 100.0, 0.25, 2);
    melo_transport_apply(window->transport);
}

static void hear_transcription(MeloWindow *window, int unused)
{
    window->transport->balance = window->transport->balance > 0 ? 0 : 0.5;
    melo_transport_apply(window->transport);
}

static bool hears_transcription(MeloWindow *window, int unused)
{
    return window->transport->balance > 0;
}

static void on_trouble(MeloWindow *window, const char *message)
{
    melo_window_banner(window, "sound",
                       message ? melo_intern_printf(_("%s. Everything but playback still works."), message)
                               : NULL,
                       _("Try Again"), "win.play");
}

static const MeloCommand commands[] = {
    {"play", N_("Play or Pause"), "space", play_or_pause},
    {"play-selection", N_("Play Selection"), "<Shift>space", play_selection, has_span},
    {"loop", N_("Loop"), "l", toggle, NULL, LOOP, is_on},
    {"hear-transcription", N_("Hear the Transcription"), "h", hear_transcription, NULL, 0,
     hears_transcription},
    {"metronome", N_("Metronome"), "k", toggle, NULL, METRONOME, is_on},
    {"slower", N_("Slower"), "minus", change_speed, NULL, -25},
    {"faster", N_("Faster"), "plus|equal", change_speed, NULL, 25},
    {"tape-speed", N_("Pitch Follows Speed, as on Tape"), NULL, toggle, NULL, TAPE, is_on},
    {NULL},
};

void melo_playing_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_PLAY, commands);
    g_signal_connect_object(window->transport, "trouble", G_CALLBACK(on_trouble), window, G_CONNECT_SWAPPED);
}
