#include "playback/devices.h"

#include <fcntl.h>
#include <portaudio.h>
#include <unistd.h>

static bool started;

bool melo_devices_start(GError **error)
{
    if (started)
        return true;
    const int kept = dup(STDERR_FILENO), nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(nowhere, STDERR_FILENO);
    const PaError result = Pa_Initialize();
    dup2(kept, STDERR_FILENO);
    close(kept);
    close(nowhere);
    started = result == paNoError;
    return started ||
           melo_fail(error, MELO_ERROR_MISSING, _("Sound cannot be started: %s"), Pa_GetErrorText(result));
}

void melo_devices_forget(void)
{
    if (started)
        Pa_Terminate();
    started = false;
}

GStrv melo_devices_outputs(void)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (int i = 0; melo_devices_start(NULL) && i < Pa_GetDeviceCount(); i++)
        if (Pa_GetDeviceInfo(i)->maxOutputChannels >= 2)
            g_strv_builder_add(names, Pa_GetDeviceInfo(i)->name);
    return g_strv_builder_end(names);
}

int melo_devices_find_output(const char *name)
{
    for (int i = 0; i < Pa_GetDeviceCount(); i++)
        if (Pa_GetDeviceInfo(i)->maxOutputChannels >= 2 && g_strcmp0(Pa_GetDeviceInfo(i)->name, name) == 0)
            return i;
    return Pa_GetDefaultOutputDevice();
}
