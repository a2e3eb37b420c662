/* Fills in the validation template with the textbook method: a Cholesky factorisation in double.
 *
 *     cc -O2 -o cholesky cholesky.c -lm
 *     fekete-ref validate template | ./cholesky | fekete-ref validate results -
 *
 * To test your own library, replace factorise() and answer().
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_NODES 128

enum { ID, CASE, KIND, DIMENSION, EPS, X1, X2, F, VALUE, COLUMNS };

static int n, factorised;
static double eps, nodes[MAX_NODES][2], data[MAX_NODES], factor[MAX_NODES][MAX_NODES];

static double kernel(const double *x, const double *y)
{
    double a = x[0] - y[0], b = x[1] - y[1];
    return exp(-eps * eps * (a * a + b * b));
}

/* K = L L'. A negative pivot gives NaN, which the report lists as a finding. */
static void factorise(void)
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++) {
            double sum = kernel(nodes[i], nodes[j]);
            for (int k = 0; k < j; k++)
                sum -= factor[i][k] * factor[j][k];
            factor[i][j] = i == j ? sqrt(sum) : sum / factor[j][j];
        }
}

static double answer(const char *kind, const double *x)
{
    double u[MAX_NODES], variance = 1, mean = 0, lebesgue = 0, log_det = 0;
    for (int i = 0; i < n; i++) {
        u[i] = kernel(nodes[i], x);
        for (int k = 0; k < i; k++)
            u[i] -= factor[i][k] * u[k];
        u[i] /= factor[i][i];
        variance -= u[i] * u[i];
        log_det += 2 * log(factor[i][i]);
    }
    for (int i = n - 1; i >= 0; i--) { /* u becomes the cardinal functions at x. */
        for (int k = i + 1; k < n; k++)
            u[i] -= factor[k][i] * u[k];
        u[i] /= factor[i][i];
        mean += u[i] * data[i];
        lebesgue += fabs(u[i]);
    }
    if (strcmp(kind, "mean") == 0)
        return mean;
    if (strcmp(kind, "std") == 0) /* A negative std reports a negative variance. */
        return copysign(sqrt(fabs(variance)), variance);
    return strcmp(kind, "lebesgue") == 0 ? lebesgue : log_det;
}

/* Unlike strtok, this keeps empty cells. */
static int split(char *line, char **cells)
{
    int count = 0;
    while (line != NULL && count < COLUMNS) {
        cells[count++] = line;
        if ((line = strchr(line, ',')) != NULL)
            *line++ = '\0';
    }
    return count;
}

int main(void)
{
    char line[512], *cells[COLUMNS];
    puts("id,value");
    while (fgets(line, sizeof line, stdin) != NULL) {
        if (split(line, cells) != COLUMNS || n == MAX_NODES) {
            fputs("cholesky: expected the output of fekete-ref validate template\n", stderr);
            return 2;
        }
        if (strcmp(cells[ID], "id") == 0)
            continue;
        double x[2] = {atof(cells[X1]), atof(cells[X2])}; /* In 1-D, x2 is empty: 0. */
        if (strcmp(cells[KIND], "node") == 0) {
            if (factorised) /* The first node of the next case. */
                n = factorised = 0;
            eps = atof(cells[EPS]);
            memcpy(nodes[n], x, sizeof x);
            data[n++] = atof(cells[F]);
        } else {
            if (!factorised)
                factorise();
            factorised = 1;
            printf("%s,%.17g\n", cells[ID], answer(cells[KIND], x));
        }
    }
    return 0;
}
