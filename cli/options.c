#include "options.h"

/* A row is: name, value, help, and who acts on it. Defaults are in parentheses. */

static const cli_option general[] = {
    {"plugin", "FILE", "Load the families of a shared object.", .target = CLI_PROGRAM,
     .repeatable = true},
    {"threads", "N", "Threads to use (all cores). No result depends on it.", .target = CLI_PROGRAM},
    {"quiet", NULL, "Keep progress and warnings off standard error.", .target = CLI_PROGRAM,
     .letter = 'q'},
    {"help", NULL, "Show this help.", .target = CLI_PROGRAM, .letter = 'h'},
    {0},
};
const cli_option_group cli_general_options = {"General", general};

static const cli_option output[] = {
    {"output", "FILE", "Write to this file instead of standard output.", .target = CLI_PROGRAM,
     .letter = 'o'},
    {0},
};
const cli_option_group cli_output_options = {"Output", output};

static const cli_option format[] = {
    {"output", "FILE", "Write to this file instead of standard output.", .target = CLI_PROGRAM,
     .letter = 'o'},
    {"json", NULL, "Write JSON.", .target = CLI_PROGRAM},
    {0},
};
const cli_option_group cli_format_options = {"Output", format};

static const cli_option reader[] = {
    {"sep", "CHARACTER", "The field separator.", .target = CLI_READER},
    {"decimal", "CHARACTER", "The decimal mark: a point or a comma.", .target = CLI_READER},
    {"encoding", "NAME", "The text encoding, such as utf-8, utf-16 or windows-1252.",
     .target = CLI_READER},
    {"skip", "N", "Lines above the header.", .target = CLI_READER},
    {"na", "TEXT", "A word that marks a gap.", .target = CLI_READER, .repeatable = true},
    {"date-format", "FORMAT", "How dates are written, such as %d/%m/%Y.", .target = CLI_READER},
    {0},
};
const cli_option_group cli_reader_options = {"Reading the data (detected unless given)", reader};

static const cli_option fit[] = {
    {"output", "FILE", "Save the model.", .target = CLI_PROGRAM, .letter = 'o'},
    {"json", NULL, "Print the summary as JSON.", .target = CLI_PROGRAM},
    {"report", "FILE", "Also write the HTML page of lss report.", .target = CLI_PROGRAM},
    {"family", "FAMILY", "The response's distribution (NO). See lss families.", .target = CLI_SPEC},
    {"link", "PARAMETER=LINK", "Change a link, as in sigma=identity.", .target = CLI_SPEC,
     .repeatable = true},
    {"variance-power", "P", "For family quasi: the variance is proportional to mu^P.",
     .target = CLI_SPEC},
    {"by", "COLUMN", "Fit one model for each value of this column, in parallel.",
     .target = CLI_PROGRAM},
    {0},
};
const cli_option_group cli_fit_options = {"Fit", fit};

static const cli_option choose[] = {
    {"output", "FILE", "Save the best model.", .target = CLI_PROGRAM, .letter = 'o'},
    {"json", NULL, "Print the ranking as JSON.", .target = CLI_PROGRAM},
    {"families", "LIST", "Rank only these families, such as GA,LOGNO,BCTo.", .target = CLI_PROGRAM},
    {0},
};
const cli_option_group cli_choose_options = {"Choice", choose};

static const cli_option group[] = {
    {"group", "NAME", "Only this group, of models fitted with --by.", .target = CLI_PROGRAM},
    {0},
};
const cli_option_group cli_group_options = {"Groups", group};

static const cli_option model[] = {
    {"weights", "COLUMN", "Frequency weights.", .target = CLI_SPEC},
    {"id", "COLUMN", "For family jm: the subject.", .target = CLI_SPEC},
    {"time", "COLUMN", "For family jm: the time of each measurement.", .target = CLI_SPEC},
    {"nodes", "N", "For cox and jm: quadrature nodes in the longest follow-up (32).",
     .target = CLI_SPEC},
    {"censor", "LOW:HIGH", "Responses at or beyond these limits are censored. One may be left out.",
     .target = CLI_SPEC},
    {"truncate", "LOW:HIGH", "Responses outside these limits are never seen. One may be left out.",
     .target = CLI_SPEC},
    {"optimizer", "backfit|cd|lars|boost|bfgs",
     "How the model is fitted (backfit, or cd for wide lassos).", .target = CLI_SPEC},
    {"max-iterations", "N", "Give up after this many iterations (500).", .target = CLI_SPEC},
    {"seed", "N", "Seed for folds, resamples and chains (1).", .target = CLI_SPEC},
    {0},
};
const cli_option_group cli_model_options = {"Model", model};

static const cli_option penalty[] = {
    {"criterion", "CRITERION",
     "bic (the default), aic, aicc, gaic:K, gcv, reml, cv:K or validation:FILE.",
     .target = CLI_SPEC},
    {"lambda", "VALUES", "Fix the lasso-type lambda: 6, or mu=6,sigma=2.", .target = CLI_SPEC},
    {"lambda-per", "parameter|model|term", "Which lasso-type terms share a lambda (parameter).",
     .target = CLI_SPEC},
    {"grid", "N", "Search a full grid of N values per lambda.", .target = CLI_SPEC},
    {"lambda-min-ratio", "RATIO", "The lowest lambda searched, as a share of the highest.",
     .target = CLI_SPEC},
    {"df", "count|trace",
     "Degrees of freedom of lasso-type terms: a count of the free coefficients (the default), or "
     "the trace.",
     .target = CLI_SPEC},
    {"refit", NULL, "Refit each selected structure without its lasso-type penalties.",
     .target = CLI_SPEC},
    {"exact", NULL,
     "Zeros are 0 and fused levels equal (the default). --exact=false gives the local quadratic "
     "approximation (LQA).",
     .target = CLI_SPEC},
    {"lqa-c", "C", "The constant that rounds off |t| in LQA (1e-5).", .target = CLI_SPEC},
    {"cv-group", "COLUMN", "Rows with one value of this column are held out or resampled together.",
     .target = CLI_SPEC},
    {"cv-loss", "deviance|misclassification", "What is measured on held-out rows (deviance).",
     .target = CLI_SPEC},
    {"one-se", NULL, "Take the largest lambda within one standard error of the best.",
     .target = CLI_SPEC},
    {0},
};
const cli_option_group cli_penalty_options = {"Choosing lambda", penalty};

static const cli_option boost[] = {
    {"step", "SIZE", "The share of each update that is taken (0.1).", .target = CLI_SPEC},
    {"steps", "N", "The number of steps (until the criterion stops improving).",
     .target = CLI_SPEC},
    {"all-steps", NULL, "Keep the last step, whatever the criterion says.", .target = CLI_SPEC},
    {"cyclic", NULL, "Update every parameter in each step.", .target = CLI_SPEC},
    {"stability", "N", "Stability selection on N half-samples, such as 100.", .target = CLI_SPEC},
    {"stability-learners", "Q", "Learners to select on each half-sample.", .target = CLI_SPEC},
    {"stability-threshold", "SHARE", "The frequency that makes a learner stable (0.9).",
     .target = CLI_SPEC},
    {0},
};
const cli_option_group cli_boost_options = {"Boosting", boost};

static const cli_option sampler[] = {
    {"bootstrap", "N", "Repeat the whole selection on N resamples, for intervals.",
     .target = CLI_SPEC},
    {"sampler", "mcmc|jags", "Sample the posterior, starting at the mode.", .target = CLI_SPEC},
    {"chains", "N", "Chains, which run in parallel (4).", .target = CLI_SPEC},
    {"iterations", "N", "Iterations of each chain, with the burn-in (1000 more than that).",
     .target = CLI_SPEC},
    {"burnin", "N", "Iterations to discard at the start (200, or a sixth of --iterations).",
     .target = CLI_SPEC},
    {"thin", "N", "Keep every Nth draw (1, or more for a large model).", .target = CLI_SPEC},
    {"prior-shape", "A", "Shape of the variances' inverse gamma prior (1e-4).", .target = CLI_SPEC},
    {"prior-scale", "B", "Scale of that prior, in squared units (1e-4).", .target = CLI_SPEC},
    {"prior-sd", "S", "Prior sd of unpenalised effects, in units.", .target = CLI_SPEC},
    {"prior-unit", "U", "The priors' unit, in place of one from the data.", .target = CLI_SPEC},
    {0},
};
const cli_option_group cli_sampler_options = {"Bootstrap and MCMC", sampler};

static const cli_option export[] = {
    {"to", "jags|stan", "The sampler to write for.", .target = CLI_PROGRAM},
    {"output", "FOLDER", "Write the code, data and initial values here.", .target = CLI_PROGRAM,
     .letter = 'o'},
    {0},
};
const cli_option_group cli_export_options = {"Export", export};

static const cli_option coef[] = {
    {"interval", "LEVEL", "The level of the intervals (0.95).", .target = CLI_PROGRAM},
    {0},
};
const cli_option_group cli_coef_options = {"Coefficients", coef};

static const cli_option predict[] = {
    {"mean", NULL, "The response's mean.", .target = CLI_PREDICTOR},
    {"sd", NULL, "The response's standard deviation.", .target = CLI_PREDICTOR},
    {"quantiles", "LIST", "Quantiles: 0.05,0.95 gives the columns q0.05 and q0.95.",
     .target = CLI_PREDICTOR},
    {"times", "LIST", "For cox and jm: the survival and the hazard at these times.",
     .target = CLI_PREDICTOR},
    {"above", "LIST", "The probability of a response above each of these values.",
     .target = CLI_PREDICTOR},
    {"link", NULL, "The additive predictors, on the scale of the links.", .target = CLI_PREDICTOR},
    {"terms", NULL, "Each term's contribution.", .target = CLI_PREDICTOR},
    {"interval", "LEVEL", "Intervals at a level such as 0.95.", .target = CLI_PREDICTOR},
    {0},
};
const cli_option_group cli_predict_options = {"Columns to add", predict};

static const cli_option keep[] = {
    {"keep", "COLUMNS", "Copy these columns as the data spells them, such as id,day.",
     .target = CLI_PREDICTOR, .repeatable = true},
    {0},
};
const cli_option_group cli_keep_options = {"Columns to copy", keep};

static const cli_option apply[] = {
    {"exclude", "TERM", "Leave a term out, such as re(id).", .target = CLI_PREDICTOR,
     .repeatable = true},
    {"unseen", "error|average|empty", "What a level that the fit never saw gives (error).",
     .target = CLI_PREDICTOR},
    {"seed", "N", "Seed for whatever is random: draws, or the residuals of discrete responses (1).",
     .target = CLI_PREDICTOR},
    {0},
};
const cli_option_group cli_apply_options = {"Applying the model", apply};

static const cli_option residuals[] = {
    {"observed", NULL, "Add y, the response as the formula computes it.", .target = CLI_PREDICTOR},
    {0},
};
const cli_option_group cli_residuals_options = {"Residuals", residuals};

static const cli_option score[] = {
    {"interval", "LEVEL", "The level of the prediction intervals (0.95).", .target = CLI_PREDICTOR},
    {0},
};
const cli_option_group cli_score_options = {"Scores", score};

static const cli_option simulate[] = {
    {"draws", "N", "Responses per row (1).", .target = CLI_PREDICTOR},
    {0},
};
const cli_option_group cli_simulate_options = {"Simulation", simulate};

static const cli_option centiles[] = {
    {"along", "COLUMN", "The covariate that the table runs along.", .target = CLI_PREDICTOR},
    {"at", "LIST", "Its values, one for each row.", .target = CLI_PREDICTOR},
    {"from", "VALUE", "Or its first value (the smallest in the fit),", .target = CLI_PREDICTOR},
    {"to", "VALUE", "its last value (the largest in the fit),", .target = CLI_PREDICTOR},
    {"step", "SIZE", "and the distance between rows.", .target = CLI_PREDICTOR},
    {"points", "N", "Or the number of rows.", .target = CLI_PREDICTOR},
    {"centiles", "LIST", "The centiles, in percent: 3,50,97.", .target = CLI_PREDICTOR},
    {"quantiles", "LIST", "Or as probabilities: 0.03,0.5,0.97.", .target = CLI_PREDICTOR},
    {"given", "COLUMN=VALUE", "The value of another covariate.", .target = CLI_PREDICTOR,
     .repeatable = true},
    {"mean", NULL, "Add the response's mean.", .target = CLI_PREDICTOR},
    {"sd", NULL, "Add the response's standard deviation.", .target = CLI_PREDICTOR},
    {"interval", "LEVEL", "Add intervals at a level such as 0.95.", .target = CLI_PREDICTOR},
    {0},
};
const cli_option_group cli_centiles_options = {"Centiles", centiles};

static const cli_option plot[] = {
    {"kind", "effects|path|criterion|centiles|survival|qq|worm|pit|trace|acf",
     "What to draw (the first of these that applies).", .target = CLI_PROGRAM, .repeatable = true},
    {"columns", "N", "Panels side by side (up to 3).", .target = CLI_PROGRAM},
    {0},
};
const cli_option_group cli_plot_options = {"The picture", plot};

static const cli_option picture[] = {
    {"term", "TERM", "Draw only this term, such as s(x) or sigma.s(x).", .target = CLI_PROGRAM,
     .repeatable = true},
    {"parameter", "NAME", "Draw only this parameter's terms.", .target = CLI_PROGRAM,
     .repeatable = true},
    {"interval", "LEVEL", "The level of bands and intervals (0.95).", .target = CLI_PROGRAM},
    {"along", "COLUMN", "The covariate that centile curves run along.", .target = CLI_PROGRAM},
    {"given", "COLUMN=VALUE", "The value of another covariate, for centile curves.",
     .target = CLI_PROGRAM, .repeatable = true},
    {"centiles", "LIST", "The centiles, in percent (3,10,25,50,75,90,97).", .target = CLI_PROGRAM},
    {"until", "TIME", "Where survival curves end.", .target = CLI_PROGRAM},
    {"seed", "N", "Seed for the residuals of discrete and censored responses.",
     .target = CLI_PROGRAM},
    {0},
};
const cli_option_group cli_picture_options = {"Contents", picture};

static const cli_option families[] = {
    {"check", NULL, "Test the family's density, derivatives, CDF, quantiles, draws and moments.",
     .target = CLI_PROGRAM},
    {0},
};
const cli_option_group cli_families_options = {"Families", families};

static const cli_option help[] = {
    {"format", "text|man|bash", "Write text, the manual page or the bash completion.",
     .target = CLI_PROGRAM},
    {"help", NULL, "Show this help.", .target = CLI_PROGRAM, .letter = 'h'},
    {0},
};
const cli_option_group cli_help_options = {"Help", help};
