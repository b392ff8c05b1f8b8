sources += files(
  'cluster.c',
  'covariance.c',
  'curvature.c',
  'diagnose.c',
  'fit.c',
  'infer.c',
  'marginal.c',
  'posterior.c',
  'significance.c',
  'spec.c',
)
