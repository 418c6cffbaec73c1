/* The sound devices, through PortAudio. Main thread only. */
#pragma once

#include "base/base.h"

/* Starts PortAudio if it is not running, without its pages of chatter on standard error. */
bool melo_devices_start(GError **error);
/* Makes the next start look for devices again. No stream may be open. */
void melo_devices_forget(void);

/* The names of those that can play. */
GStrv melo_devices_outputs(void);
/* PortAudio's index for the named output, or for the default when there is no such; negative for none. */
int melo_devices_find_output(const char *name);
