sources += files(
  'binomial.c',
  'catalogue.c',
  'counts.c',
  'poisson.c',
)
