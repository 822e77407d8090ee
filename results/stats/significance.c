#include "results/stats/significance.h"

#include <math.h>

/* A percentile is known to a thousandth, so repetitions that agree exactly are no proof that there is no noise. */
#define LEAST_VARIANCE (0.0005 * 0.0005)

/* With t = sqrt(freedom) / tan(angle), the density becomes sin(angle)^(freedom - 1), and the tail starts at angle 0. */
static double area(double freedom, double angle)
{
    enum { STEPS = 200 };
    double sum = 0, width = fmin(angle, 8 / sqrt(freedom)); /* further out there is next to nothing */
    for (int step = 0; step < STEPS; step++)
        sum += pow(sin(angle - width * (step + 0.5) / STEPS), freedom - 1);
    return sum * width / STEPS;
}

double student_bound(double freedom, double risk)
{
    double low = 0, high = M_PI_2, wanted = risk * area(freedom, M_PI_2);
    while (high - low > 1e-6 * high) {
        double middle = (low + high) / 2;
        if (area(freedom, middle) < wanted)
            low = middle;
        else
            high = middle;
    }
    return sqrt(freedom) / tan(low);
}

struct mean {
    double value, variance; /* of the mean itself */
};

static struct mean log_mean(const double *values, size_t count)
{
    double sum = 0, squares = 0, n = (double)count;
    for (size_t i = 0; i < count; i++)
        sum += log(values[i]);
    for (size_t i = 0; i < count; i++)
        squares += pow(log(values[i]) - sum / n, 2);
    return (struct mean){sum / n, fmax(squares / fmax(n - 1, 1), LEAST_VARIANCE) / n};
}

struct ratio ratio_of(const double *base, size_t base_count, const double *other, size_t other_count, double risk)
{
    struct mean a = log_mean(base, base_count), b = log_mean(other, other_count);
    double shift = b.value - a.value, variance = a.variance + b.variance;
    if (base_count < 2 || other_count < 2)
        return (struct ratio){exp(shift), NAN, NAN};
    double freedom = pow(variance, 2) /
                     (pow(a.variance, 2) / (double)(base_count - 1) + pow(b.variance, 2) / (double)(other_count - 1));
    /* Rounded down, since with few repetitions the estimate of the freedom is itself too hopeful. */
    double margin = fmin(student_bound(fmax(floor(freedom + 1e-9), 1), risk) * sqrt(variance), 50);
    return (struct ratio){exp(shift), exp(shift - margin), exp(shift + margin)};
}
