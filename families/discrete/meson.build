sources += files(
  'beta_binomial.c',
  'binomial.c',
  'catalogue.c',
  'counts.c',
  'geometric.c',
  'negative_binomial.c',
  'poisson.c',
  'poisson_inverse_gaussian.c',
  'zeros.c',
)
