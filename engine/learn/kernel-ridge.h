/* Kernel ridge regression with a Gaussian kernel: a smooth function through a few hundred examples. */
#pragma once

#include "base/base.h"

typedef struct {
    gsize count;
    int width, outputs;
    const float *rows;    /* scaled so that the kernel is exp(-squared distance) */
    const float *weights; /* `outputs` for each row */
} MeloKernelRidge;

/* Turns `values`, which holds each row's targets, into its weights. A row's `noise` is positive, and the
 * greater it is, the less the function is bound to its targets. */
void melo_kernel_ridge_fit(const float *rows, gsize count, int width, const float *noise, float *values,
                           int outputs);

/* Adds the function's values at `row`. Any thread. */
void melo_kernel_ridge_add(const MeloKernelRidge *ridge, const float *row, float *values);

float melo_squared_distance(const float *a, const float *b, int width);
