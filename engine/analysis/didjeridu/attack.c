#include "analysis/didjeridu/attack.h"

enum {
    AFTER = 48,   /* 3 ms */
    BEFORE = 320, /* longer than a period of the drone, whose every pulse is a small attack */
};

MeloAttack melo_find_attack(const float *centre, int reach)
{
    const int count = BEFORE + 2 * reach + AFTER + 1;
    const float *samples = centre - reach - BEFORE;
    g_autofree double *energy = g_new0(double, count + 1);
    for (int i = 0; i < count; i++) {
        const double bend = samples[i] - 2 * samples[i - 1] + samples[i - 2];
        energy[i + 1] = energy[i] + bend * bend;
    }
    int best = BEFORE + reach;
    double best_score = 0, best_after = 0, best_before = 1;
    for (int i = BEFORE; i <= BEFORE + 2 * reach; i++) {
        const double after = (energy[i + AFTER] - energy[i]) / AFTER,
                     before = (energy[i] - energy[i - BEFORE]) / BEFORE,
                     score = after / (before + 0.02 * after + 1e-9) * sqrt(sqrt(after));
        if (score > best_score) {
            best = i;
            best_score = score;
            best_after = after;
            best_before = before;
        }
    }
    /* The stroke lies somewhere in that window: it starts where a twentieth of the energy has come. */
    int start = best;
    while (start < best + AFTER - 1 && energy[start + 1] - energy[best] < 0.05 * best_after * AFTER)
        start++;
    return (MeloAttack){start - BEFORE - reach, sqrt(best_after), best_after / (best_before + 1e-9)};
}

double melo_attack_velocity(double amplitude)
{
    return CLAMP(0.6 + 0.35 * log10(amplitude + 1e-6), 0.1, 1);
}
