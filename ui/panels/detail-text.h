/* An event's detail in words. */
#pragma once

#include "document/document.h"

/* A line for each pair, under a title and with a unit where the key is one of ours. */
char *melo_detail_text(const MeloEvent *event);
