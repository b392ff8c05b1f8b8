/* Searches along one log lambda. */
#ifndef LSS_OPTIMIZERS_LINE_H
#define LSS_OPTIMIZERS_LINE_H

typedef struct lss_line {
    double (*f)(void *user, double x); /**< Anything but NaN. */
    void *user;
    double lower, upper;
} lss_line;

typedef struct lss_line_point {
    double x, f;
} lss_line_point;

/** The lowest of `best` and a grid over the whole line. Ties go to the larger x. */
lss_line_point lss_line_scan(const lss_line *line, lss_line_point best, double step);

/** Walks downhill in steps of `step`, then tries the vertex of the parabola through the last three
 *  points. */
lss_line_point lss_line_refine(const lss_line *line, lss_line_point best, double step);

/** Where a falling f crosses 0, or the end of the line that comes nearest. */
double lss_line_root(const lss_line *line, double start, double tolerance);

#endif
