sources += files(
  'catalogue.c',
  'hazard.c',
  'multinomial.c',
  'multivariate_normal.c',
  'ordinal.c',
  'structured.c',
)
