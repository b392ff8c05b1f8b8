sources += files(
  'check_derivatives.c',
  'check_distribution.c',
  'conformance.c',
  'trial.c',
)
