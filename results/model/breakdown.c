#include "results/model/breakdown.h"

#include <math.h>
#include <stdlib.h>

static const struct result_field *const part_fields[LEG_COUNT] = {
    FIELD_PART_DDSWEEP, FIELD_PART_PATH, FIELD_PART_MIDDLEWARE, FIELD_PART_WAKE_UP, FIELD_PART_SERIALIZATION};

/* Half the width of the 95 % confidence interval of the rounds' differences. */
static double noise_of(const struct leg_times *upper, const struct leg_times *lower)
{
    const double student_t = 2.776;
    _Static_assert(BREAKDOWN_ROUNDS == 5, "Student's t is for four degrees of freedom");
    double differences[BREAKDOWN_ROUNDS], mean = 0, squares = 0;
    for (int round = 0; round < BREAKDOWN_ROUNDS; round++) {
        differences[round] = upper->medians_ns[round] - (lower ? lower->medians_ns[round] : 0);
        mean += differences[round] / BREAKDOWN_ROUNDS;
    }
    for (int round = 0; round < BREAKDOWN_ROUNDS; round++)
        squares += pow(differences[round] - mean, 2);
    return student_t * sqrt(squares / (BREAKDOWN_ROUNDS - 1) / BREAKDOWN_ROUNDS);
}

static double median_of(const struct leg_times *leg)
{
    return leg ? (double)histogram_percentile(&leg->pooled, 500000) : 0;
}

json_t *breakdown_of(const struct leg_times legs[LEG_COUNT])
{
    json_t *breakdown = json_object();
    const struct leg_times *lower = NULL;
    for (enum leg leg = 0; leg < LEG_COUNT; leg++) {
        const struct leg_times *upper = &legs[leg];
        while (upper->pooled.count == 0)
            upper++;
        double ns = median_of(upper) - median_of(lower), noise_ns = noise_of(upper, lower);
        if (upper == lower)
            put(breakdown, part_fields[leg], json_null());
        else
            put(breakdown, part_fields[leg],
                json_pack("{sf sf sb ss sf}", FIELD_NS->key, ns, FIELD_NOISE_NS->key, noise_ns, FIELD_WITHIN_NOISE->key,
                          fabs(ns) <= noise_ns, FIELD_TRANSPORT->key, upper->transport.text, FIELD_MEDIAN_NS->key,
                          median_of(upper)));
        lower = upper;
    }
    if (legs[LEG_OCTETS].pooled.count == 0)
        remove_field(breakdown, FIELD_PART_SERIALIZATION);
    return breakdown;
}

static struct part_share share_of(const json_t *rows, const struct result_field *field)
{
    struct part_share share = {field};
    size_t i;
    const json_t *row;
    json_array_foreach(rows, i, row) {
        const json_t *part = get(get(row, FIELD_EXPLAIN), field);
        if (!json_is_object(part))
            continue;
        double median_ns = fmax(get_number(get(row, FIELD_ROUND_TRIP_NS), FIELD_P50), 1);
        bool noisy = json_is_true(get(part, FIELD_WITHIN_NOISE));
        share.rows++;
        share.noisy_rows += noisy;
        share.mean += get_number(part, FIELD_NS) / median_ns;
        if (!noisy)
            share.shown += get_number(part, FIELD_NS) / median_ns;
        share.noise = hypot(share.noise, get_number(part, FIELD_NOISE_NS) / median_ns);
    }
    share.mean /= fmax((double)share.rows, 1);
    share.noise /= fmax((double)share.rows, 1);
    share.shown /= fmax((double)(share.rows - share.noisy_rows), 1);
    return share;
}

static int by_falling_mean(const void *a, const void *b)
{
    double first = ((const struct part_share *)a)->mean, second = ((const struct part_share *)b)->mean;
    return (first < second) - (first > second);
}

/* The shares add up to the whole, so the largest is at least an equal share. */
static bool could_outrank(const struct part_share *rival, const struct part_share *leader, unsigned parts)
{
    return rival->mean + rival->noise >= 1.0 / parts &&
           leader->mean - rival->mean <= hypot(leader->noise, rival->noise);
}

size_t breakdown_rank(const json_t *rows, struct part_share ranked[LEG_COUNT])
{
    for (enum leg leg = 0; leg < LEG_COUNT; leg++)
        ranked[leg] = share_of(rows, part_fields[leg]);
    unsigned parts = ranked[LEG_CHOSEN].rows ? LEG_COUNT : LEG_COUNT - 1;
    qsort(ranked, LEG_COUNT, sizeof *ranked, by_falling_mean);
    size_t contenders = 1;
    for (size_t i = 1; i < LEG_COUNT; i++) {
        struct part_share rival = ranked[i];
        if (could_outrank(&rival, &ranked[0], parts)) {
            ranked[i] = ranked[contenders];
            ranked[contenders++] = rival;
        }
    }
    /* A part well over the whole means that a leg was disturbed, as when spinning threads had to share a core. */
    bool credible = ranked[0].rows > ranked[0].noisy_rows && ranked[0].shown <= 1.1;
    return contenders > 1 || credible ? contenders : 0;
}
