sources += files(
  'covariance.c',
  'diagnose.c',
  'fit.c',
  'infer.c',
  'significance.c',
  'spec.c',
)
