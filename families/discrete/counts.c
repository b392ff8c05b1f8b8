#include "families/discrete/discrete.h"

double lss_log_factorial(double y)
{
    enum { N_TABULATED = 32 };
    static const double table[N_TABULATED] = {0,
                                              0,
                                              0.6931471805599453,
                                              1.791759469228055,
                                              3.1780538303479458,
                                              4.787491742782046,
                                              6.579251212010101,
                                              8.525161361065415,
                                              10.60460290274525,
                                              12.801827480081469,
                                              15.104412573075516,
                                              17.502307845873887,
                                              19.987214495661885,
                                              22.552163853123425,
                                              25.19122118273868,
                                              27.89927138384089,
                                              30.671860106080672,
                                              33.50507345013689,
                                              36.39544520803305,
                                              39.339884187199495,
                                              42.335616460753485,
                                              45.38013889847691,
                                              48.47118135183523,
                                              51.60667556776438,
                                              54.78472939811232,
                                              58.00360522298052,
                                              61.261701761002,
                                              64.55753862700634,
                                              67.88974313718154,
                                              71.25703896716801,
                                              74.65823634883016,
                                              78.0922235533153};
    return y >= 0 && y < N_TABULATED ? table[(size_t)y] : lss_lgamma(y + 1);
}

double lss_start_mean(const lss_rows *rows, const double *weights)
{
    double total = 0, weight = 0;
    for (size_t i = 0; i < rows->count; i++) {
        total += weights[i] * rows->y[i];
        weight += weights[i];
    }
    return total > 0 ? total / weight : 0.5 / (weight + 1);
}

double lss_start_share(const lss_rows *rows, const double *weights)
{
    double successes = 0, trials = 0;
    for (size_t i = 0; i < rows->count; i++) {
        successes += weights[i] * rows->y[i];
        trials += weights[i] * rows->trials[i];
    }
    return successes > 0 && successes < trials ? successes / trials
                                               : (successes + 0.5) / (trials + 1);
}
