sources += files(
  'chains.c',
  'quadrature.c',
  'quantiles.c',
  'random.c',
  'cholesky.c',
  'dense.c',
  'sparse.c',
  'special.c',
  'tails.c',
  'vector.c',
)
