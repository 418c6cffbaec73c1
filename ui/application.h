/* The program: its styles, its windows and the files it is asked to open. */
#pragma once

#include <adwaita.h>

GApplication *melo_application_new(void);
