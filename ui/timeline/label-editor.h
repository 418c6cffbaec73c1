/* Typing in place on the timeline. */
#pragma once

#include "window/window.h"

/* Called once, with the text, unless Escape ends the typing. `key` is what ended it: GDK_KEY_Return,
 * GDK_KEY_Tab, GDK_KEY_ISO_Left_Tab, one of `more_keys`, or 0 when the entry lost the keyboard. */
typedef void (*MeloTypedFunc)(MeloWindow *window, MeloId event_id, const char *text, guint key);

/* Opens an entry in a tier's lane at the event's start. `more_keys` are characters that also end it. */
void melo_label_editor_open(MeloWindow *window, MeloId tier_id, MeloId event_id, const char *text,
                            const char *more_keys, MeloTypedFunc typed);

/* Edits the label of every selected event; Tab goes on to the next event. */
void melo_label_editor_edit(MeloWindow *window);
