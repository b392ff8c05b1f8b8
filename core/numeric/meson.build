sources += files(
  'quantiles.c',
  'sparse.c',
  'special.c',
  'tails.c',
  'vector.c',
)
