#include "learn/ica.h"

#include "dsp/statistics.h"

#include <gsl/gsl_eigen.h>

enum {
    SPARE_DIMENSIONS = 6, /* with these, a few rounds find the leading subspace (Halko et al. 2011) */
    SUBSPACE_ROUNDS = 3,
    MOST_ROUNDS = 100,
};

/* Below this share of the greatest variance, a dimension is rounding error. */
#define LEAST_VARIANCE 1e-9
#define SETTLED 1e-4f

/* Rows of equal length. */
typedef struct {
    float *values;
    gsize rows, length;
} Matrix;

static void clear_matrix(Matrix *matrix)
{
    g_free(matrix->values);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Matrix, clear_matrix)

static Matrix matrix_new(gsize rows, gsize length)
{
    return (Matrix){g_new0(float, rows *length + 1), rows, length};
}

static float *row_of(Matrix matrix, gsize row)
{
    return matrix.values + row * matrix.length;
}

static void replace(Matrix *matrix, Matrix with)
{
    g_free(matrix->values);
    *matrix = with;
}

static Matrix random_matrix(gsize rows, gsize length, GRand *random)
{
    const Matrix matrix = matrix_new(rows, length);
    for (gsize i = 0; i < rows * length; i++)
        matrix.values[i] = g_rand_double_range(random, -1, 1);
    return matrix;
}

MELO_VECTORISED static void add_scaled(float *restrict sum, const float *restrict row, float scale,
                                       gsize length)
{
    for (gsize i = 0; i < length; i++)
        sum[i] += scale * row[i];
}

static Matrix times(Matrix a, Matrix b)
{
    const Matrix product = matrix_new(a.rows, b.length);
    for (gsize k = 0; k < b.rows; k++)
        for (gsize i = 0; i < a.rows; i++)
            add_scaled(row_of(product, i), row_of(b, k), row_of(a, i)[k], b.length);
    return product;
}

static Matrix times_transposed(Matrix a, Matrix b, double scale)
{
    const Matrix product = matrix_new(a.rows, b.rows);
    for (gsize j = 0; j < b.rows; j++)
        for (gsize i = 0; i < a.rows; i++)
            row_of(product, i)[j] = scale * melo_dot(row_of(a, i), row_of(b, j), a.length);
    return product;
}

/* The matrix that takes the rows to at most `most` orthogonal ones of squared length `norm`: along their
 * principal axes or, if `nearest`, as near to the rows as can be. */
static Matrix whitening(Matrix matrix, gsize most, double norm, bool nearest)
{
    const gsize n = matrix.rows;
    if (!n)
        return matrix_new(0, 0);
    g_autofree double *memory = g_new0(double, 2 * n * n + n);
    gsl_matrix_view gram = gsl_matrix_view_array(memory, n, n),
                    axes = gsl_matrix_view_array(memory + n * n, n, n);
    gsl_vector_view variances = gsl_vector_view_array(memory + 2 * n * n, n);
    for (gsize i = 0; i < n; i++)
        for (gsize j = 0; j <= i; j++) {
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (gsize k = 0; k < matrix.length; k++)
                sum += (double)row_of(matrix, i)[k] * row_of(matrix, j)[k];
            memory[i * n + j] = memory[j * n + i] = sum / norm;
        }
    gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc(n);
    gsl_eigen_symmv(&gram.matrix, &variances.vector, &axes.matrix, workspace);
    gsl_eigen_symmv_free(workspace);
    gsl_eigen_symmv_sort(&variances.vector, &axes.matrix, GSL_EIGEN_SORT_VAL_DESC);
    const double *variance = variances.vector.data, *axis = axes.matrix.data;
    gsize rank = 0;
    while (rank < MIN(n, most) && variance[rank] > MAX(LEAST_VARIANCE * variance[0], 1e-24))
        rank++;
    const Matrix result = matrix_new(nearest ? n : rank, n);
    for (gsize r = 0; r < rank; r++)
        for (gsize j = 0; j < n; j++) {
            const double value = axis[j * n + r] / sqrt(variance[r]);
            if (!nearest)
                row_of(result, r)[j] = value;
            for (gsize i = 0; nearest && i < n; i++)
                row_of(result, i)[j] += axis[i * n + r] * value;
        }
    return result;
}

static void orthonormalise(Matrix *matrix, bool nearest)
{
    g_auto(Matrix) turn = whitening(*matrix, matrix->rows, 1, nearest);
    replace(matrix, times(turn, *matrix));
}

static Matrix centred(const float *observations, gsize count, gsize features)
{
    const Matrix data = matrix_new(count, features);
    for (gsize f = 0; f < features; f++) {
        double sum = 0;
        for (gsize i = 0; i < count; i++)
            sum += observations[i * features + f];
        for (gsize i = 0; i < count; i++)
            row_of(data, i)[f] = observations[i * features + f] - sum / count;
    }
    return data;
}

/* Filters whose outputs are the leading principal components, with variance 1. */
static Matrix principal_filters(Matrix data, gsize components, GRand *random, const MeloProgress *progress)
{
    g_auto(Matrix) basis = random_matrix(components + SPARE_DIMENSIONS, data.length, random);
    for (int round = 0; round < SUBSPACE_ROUNDS && !melo_progress_is_cancelled(progress); round++) {
        g_auto(Matrix) scores = times_transposed(basis, data, 1);
        orthonormalise(&scores, false);
        replace(&basis, times(scores, data));
        orthonormalise(&basis, false);
    }
    g_auto(Matrix) scores = times_transposed(basis, data, 1);
    g_auto(Matrix) turn = whitening(scores, components, data.rows, false);
    return times(turn, basis);
}

/* The rotation of white rows that makes them most skewed. Each round also turns every row's skew upwards. */
static Matrix skewest_rotation(Matrix white, GRand *random, const MeloProgress *progress)
{
    Matrix rotation = random_matrix(white.rows, white.rows, random);
    orthonormalise(&rotation, true);
    for (int round = 0; round < MOST_ROUNDS && !melo_progress_is_cancelled(progress); round++) {
        g_auto(Matrix) squares = times(rotation, white);
        for (gsize i = 0; i < squares.rows * squares.length; i++)
            squares.values[i] *= squares.values[i];
        Matrix next = times_transposed(squares, white, 1.0 / white.length);
        /* A little of the old rotation keeps the rank whole where sources have no skew. */
        add_scaled(next.values, rotation.values, 0.02f, next.rows * next.length);
        orthonormalise(&next, true);
        float least = 1;
        for (gsize c = 0; c < next.rows; c++)
            least = fminf(least, melo_dot(row_of(next, c), row_of(rotation, c), next.length));
        replace(&rotation, next);
        if (least > 1 - SETTLED)
            break;
    }
    return rotation;
}

static void put_strongest_first(Matrix *rotation, Matrix white, Matrix data)
{
    g_auto(Matrix) sources = times(*rotation, white);
    g_auto(Matrix) patterns = times(sources, data);
    g_autofree float *strengths = g_new(float, patterns.rows + 1);
    const Matrix sorted = matrix_new(rotation->rows, rotation->length);
    for (gsize c = 0; c < patterns.rows; c++)
        strengths[c] = melo_dot(row_of(patterns, c), row_of(patterns, c), patterns.length);
    for (gsize c = 0; c < patterns.rows; c++) {
        const gsize strongest = melo_index_of_max(strengths, patterns.rows);
        add_scaled(row_of(sorted, c), row_of(*rotation, strongest), 1, sorted.length);
        strengths[strongest] = -1;
    }
    replace(rotation, sorted);
}

MeloIca *melo_ica_new(const float *observations, gsize count, int features, int components, guint32 seed,
                      const MeloProgress *progress, GError **error)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_auto(Matrix) data = centred(observations, count, features);
    g_auto(Matrix) principal =
        count > 1 ? principal_filters(data, components, random, progress) : matrix_new(0, features);
    g_auto(Matrix) white = times_transposed(principal, data, 1);
    g_auto(Matrix) rotation = skewest_rotation(white, random, progress);
    if (!melo_progress_check(progress, error))
        return NULL;
    put_strongest_first(&rotation, white, data);
    const Matrix sources = times(rotation, white), patterns = times(sources, data);
    for (gsize i = 0; i < patterns.rows * patterns.length; i++)
        patterns.values[i] /= count;
    const MeloIca ica = {sources.rows,   features,        count,
                         sources.values, patterns.values, times(rotation, principal).values};
    return g_memdup2(&ica, sizeof ica);
}

void melo_ica_free(MeloIca *ica)
{
    g_free(ica->sources);
    g_free(ica->patterns);
    g_free(ica->filters);
    g_free(ica);
}
