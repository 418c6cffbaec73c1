/* Pitch against time on a score: scale lines, the pitch curve and the spectrogram. */
#pragma once

#include "score/easel.h"
#include "score/score.h"

/* A box whose top left is the origin. */
typedef struct {
    MeloTime from_us, to_us;
    double low_hz, high_hz;
    double width, height;
} MeloPitchPlot;

static inline double melo_plot_x(const MeloPitchPlot *plot, MeloTime time_us)
{
    return (double)(time_us - plot->from_us) * plot->width / (double)MAX(plot->to_us - plot->from_us, 1);
}

static inline double melo_plot_y(const MeloPitchPlot *plot, double hz)
{
    return plot->height * log(plot->high_hz / hz) / log(plot->high_hz / plot->low_hz);
}

/* Sets the pitch range to hold the score's notes and most of its curve. False when it has neither. */
bool melo_plot_fit(MeloPitchPlot *plot, const MeloScore *score);
/* Lines for the tuning's steps, named to the left of the box. */
void melo_plot_scale(const MeloPitchPlot *plot, MeloEasel *easel, const MeloTuning *tuning);
/* The same for round frequencies, where no tuning applies. */
void melo_plot_hertz(const MeloPitchPlot *plot, MeloEasel *easel);
void melo_plot_curve(const MeloPitchPlot *plot, MeloEasel *easel, const MeloCurve *pitch);
void melo_plot_spectrogram(const MeloPitchPlot *plot, MeloEasel *easel, const MeloSource *source);
