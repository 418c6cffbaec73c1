/* The user's preferences; the keys are in the settings schema. */
#pragma once

#include "base/base.h"

GSettings *melo_settings(void);
