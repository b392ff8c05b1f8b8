sources += files(
  'cluster.c',
  'covariance.c',
  'diagnose.c',
  'fit.c',
  'infer.c',
  'marginal.c',
  'posterior.c',
  'significance.c',
  'spec.c',
)
