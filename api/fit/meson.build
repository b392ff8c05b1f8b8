sources += files(
  'covariance.c',
  'diagnose.c',
  'fit.c',
  'infer.c',
  'spec.c',
)
