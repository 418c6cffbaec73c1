#include "learn/kernel-ridge.h"

#include <gsl/gsl_linalg.h>

MELO_VECTORISED static float squared_distance(const float *a, const float *b, int width)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < width; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sum;
}

float melo_squared_distance(const float *a, const float *b, int width)
{
    return squared_distance(a, b, width);
}

void melo_kernel_ridge_fit(const float *rows, gsize count, int width, const float *noise, float *values,
                           int outputs)
{
    if (!count)
        return;
    gsl_matrix *kernel = gsl_matrix_calloc(count, count);
    gsl_vector *column = gsl_vector_alloc(count);
    for (gsize i = 0; i < count; i++)
        for (gsize j = 0; j <= i; j++)
            gsl_matrix_set(kernel, i, j,
                           i == j ? 1 + noise[i]
                                  : expf(-squared_distance(rows + i * width, rows + j * width, width)));
    gsl_linalg_cholesky_decomp1(kernel);
    for (int output = 0; output < outputs; output++) {
        for (gsize i = 0; i < count; i++)
            gsl_vector_set(column, i, values[i * outputs + output]);
        gsl_linalg_cholesky_svx(kernel, column);
        for (gsize i = 0; i < count; i++)
            values[i * outputs + output] = gsl_vector_get(column, i);
    }
    gsl_vector_free(column);
    gsl_matrix_free(kernel);
}

void melo_kernel_ridge_add(const MeloKernelRidge *ridge, const float *row, float *values)
{
    for (gsize i = 0; i < ridge->count; i++) {
        const float closeness = expf(-squared_distance(row, ridge->rows + i * ridge->width, ridge->width));
        for (int output = 0; output < ridge->outputs; output++)
            values[output] += closeness * ridge->weights[i * ridge->outputs + output];
    }
}
