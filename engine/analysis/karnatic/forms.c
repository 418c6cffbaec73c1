#include "analysis/karnatic/library.h"

/* The least variances: a third of a semitone, and a twelfth of a svara's time in a note's bin. */
#define PITCH_FLOOR 0.11f
#define NOTE_FLOOR 0.007f
/* Two renderings of one gamaka differ by about 0.6 semitones in each part. */
#define SAME_FORM_VARIANCE 0.36f

MeloForm melo_form_measure(const MeloMelody *melody, MeloStretch stretch, int svara)
{
    MeloForm form = {.svara = svara};
    float *features = form.mean, in_part[MELO_FORM_PARTS] = {0}, heard = 0;
    for (int i = stretch.first; i < stretch.end; i++) {
        if (!melo_melody_is_voiced(melody, i))
            continue;
        const float pitch = melo_fold_semitones(melody->semitones[i] - (float)melo_svara_semitone(svara));
        const int part = (i - stretch.first) * MELO_FORM_PARTS / (stretch.end - stretch.first);
        features[0] += pitch;
        features[1] += pitch * pitch;
        features[MELO_FORM_FIRST_PART + part] += pitch;
        features[MELO_FORM_FIRST_NOTE + (lroundf(pitch) + 12) % 12]++;
        in_part[part]++;
        heard++;
    }
    if (heard == 0)
        return form;
    form.count = 1;
    features[0] /= heard;
    features[1] = sqrtf(MAX(0, features[1] / heard - features[0] * features[0]));
    for (int p = 0; p < MELO_FORM_PARTS; p++)
        features[MELO_FORM_FIRST_PART + p] =
            in_part[p] > 0 ? features[MELO_FORM_FIRST_PART + p] / in_part[p] : features[0];
    for (int i = MELO_FORM_FIRST_NOTE; i < MELO_FORM_FEATURES; i++)
        features[i] /= heard;
    return form;
}

float melo_form_log_likelihood(const MeloForm *form, const MeloForm *measured)
{
    float sum = 0;
    for (int i = 0; i < MELO_FORM_FEATURES; i++) {
        const float variance = form->variance[i] + (i < MELO_FORM_FIRST_NOTE ? PITCH_FLOOR : NOTE_FLOOR),
                    apart = measured->mean[i] - form->mean[i];
        sum -= 0.5f * (apart * apart / variance + logf(variance));
    }
    return sum;
}

float melo_form_likeness(const MeloForm *form, const MeloForm *measured)
{
    float distance = 0, sharpness = 1;
    for (int i = 1; i < MELO_FORM_FIRST_NOTE; i++) {
        const float variance = form->variance[i] + SAME_FORM_VARIANCE,
                    apart = measured->mean[i] - form->mean[i];
        distance += apart * apart / variance;
        sharpness *= SAME_FORM_VARIANCE / variance;
    }
    return measured->count > 0 ? sqrtf(sharpness) * expf(-0.5f * distance) : 0;
}
