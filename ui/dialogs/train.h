/* Training a model in the window, for any profile that can be trained. */
#pragma once

#include "window/window.h"

/* Adds "win.train" to the File menu. The saved model becomes the profile's "model" option. */
void melo_train_attach(MeloWindow *window);
