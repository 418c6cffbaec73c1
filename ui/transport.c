#include "transport.h"

#include "settings.h"

G_DEFINE_FINAL_TYPE(MeloTransport, melo_transport, G_TYPE_OBJECT)

enum {
    TICK_MS = 16
};

static MeloMix current_mix(MeloTransport *self)
{
    const MeloSource *source = self->workspace->source;
    const double balance = source ? self->balance : 1;
    return (MeloMix){melo_history_committed(self->workspace->history), MIN(1, 2 * (1 - balance)),
                     MIN(1, 2 * balance), self->metronome, self->loop};
}

bool melo_transport_is_playing(MeloTransport *self)
{
    return self->player != NULL;
}

MeloTime melo_transport_time(MeloTransport *self)
{
    if (!self->player || self->foreign)
        return self->playhead_us;
    const MeloTime late_us =
        melo_time(self->speed * g_settings_get_int(melo_settings(), "extra-latency-ms") / 1000);
    return CLAMP(melo_player_time(self->player) - late_us, self->passage.from_us, self->passage.to_us);
}

void melo_transport_stop(MeloTransport *self)
{
    if (!self->player)
        return;
    if (!self->returns)
        self->playhead_us = melo_transport_time(self);
    g_clear_pointer(&self->player, melo_player_free);
    g_clear_handle_id(&self->ticker, g_source_remove);
    g_signal_emit_by_name(self, "moved");
    g_signal_emit_by_name(self, "changed");
}

static gboolean tick(gpointer data)
{
    MeloTransport *self = data;
    const MeloPlayerState state = melo_player_state(self->player);
    if (state == MELO_PLAYER_PLAYING)
        g_signal_emit_by_name(self, "moved");
    else
        melo_transport_stop(self);
    if (state == MELO_PLAYER_DEVICE_LOST)
        g_signal_emit_by_name(self, "trouble", _("The sound device has gone"));
    return G_SOURCE_CONTINUE;
}

static void start(MeloTransport *self, MeloPassage passage, const MeloMix *mix, bool returns, bool foreign)
{
    melo_transport_stop(self);
    g_autofree char *device = g_settings_get_string(melo_settings(), "output-device");
    const MeloOutputSettings output = {device, g_settings_get_int(melo_settings(), "buffer-ms") / 1000.0};
    g_autoptr(GError) error = NULL;
    passage.speed = self->speed;
    passage.tape = self->tape;
    self->passage = passage;
    self->returns = returns;
    self->foreign = foreign;
    if ((self->player = melo_player_new(&passage, mix, &output, &error)))
        self->ticker = g_timeout_add(TICK_MS, tick, self);
    g_signal_emit_by_name(self, "trouble", error ? error->message : NULL);
    g_signal_emit_by_name(self, "changed");
}

static void start_own(MeloTransport *self, MeloRange range, MeloTime start_us, bool returns)
{
    const MeloMix mix = current_mix(self);
    start(self, (MeloPassage){self->workspace->source, range.from_us, range.to_us, start_us}, &mix, returns,
          false);
}

void melo_transport_play(MeloTransport *self)
{
    MeloRange range = self->loop ? melo_workspace_span(self->workspace) : (MeloRange){0};
    if (range.to_us <= range.from_us)
        range = (MeloRange){0, melo_workspace_length(self->workspace)};
    const bool inside = self->playhead_us >= range.from_us && self->playhead_us < range.to_us - 10 * MELO_MS;
    start_own(self, range, inside ? self->playhead_us : range.from_us, false);
}

void melo_transport_play_range(MeloTransport *self, MeloTime from_us, MeloTime to_us)
{
    start_own(self, (MeloRange){MAX(0, from_us), to_us}, MAX(0, from_us), true);
}

void melo_transport_audition(MeloTransport *self, const MeloSource *source, const MeloDocument *document,
                             MeloTime from_us, MeloTime to_us)
{
    start(self, (MeloPassage){source, from_us, to_us, from_us}, &(MeloMix){document, 1, 1}, true, true);
}

void melo_transport_seek(MeloTransport *self, MeloTime time_us)
{
    const bool goes_on = self->player && !self->returns;
    if (goes_on)
        melo_transport_stop(self);
    self->playhead_us = CLAMP(time_us, 0, melo_workspace_length(self->workspace));
    if (goes_on)
        melo_transport_play(self);
    g_signal_emit_by_name(self, "moved");
}

static void send_mix(MeloTransport *self)
{
    const MeloMix mix = current_mix(self);
    if (self->player && !self->foreign)
        melo_player_set_mix(self->player, &mix);
}

void melo_transport_apply(MeloTransport *self)
{
    if (self->player && !self->foreign &&
        (self->passage.speed != self->speed || self->passage.tape != self->tape))
        start_own(self, (MeloRange){self->passage.from_us, self->passage.to_us}, melo_transport_time(self),
                  self->returns);
    send_mix(self);
    g_signal_emit_by_name(self, "changed");
}

static void finalize(GObject *object)
{
    MeloTransport *self = MELO_TRANSPORT(object);
    g_clear_pointer(&self->player, melo_player_free);
    g_clear_handle_id(&self->ticker, g_source_remove);
    g_object_unref(self->workspace);
    G_OBJECT_CLASS(melo_transport_parent_class)->finalize(object);
}

static void melo_transport_class_init(MeloTransportClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_signal_new("moved", MELO_TYPE_TRANSPORT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("changed", MELO_TYPE_TRANSPORT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("trouble", MELO_TYPE_TRANSPORT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_STRING);
}

static void melo_transport_init(MeloTransport *self)
{
    self->speed = 1;
}

MeloTransport *melo_transport_new(MeloWorkspace *workspace)
{
    MeloTransport *self = g_object_new(MELO_TYPE_TRANSPORT, NULL);
    self->workspace = g_object_ref(workspace);
    self->balance = g_settings_get_double(melo_settings(), "balance");
    g_signal_connect_object(workspace, "document-changed", G_CALLBACK(send_mix), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(workspace, "source-changed", G_CALLBACK(melo_transport_stop), self,
                            G_CONNECT_SWAPPED);
    return self;
}
