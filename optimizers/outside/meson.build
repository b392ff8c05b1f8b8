sources += files(
  'decompose.c',
  'dump.c',
  'files.c',
  'jags.c',
  'jags_code.c',
  'laws.c',
  'legend.c',
  'mixed.c',
  'stan_code.c',
  'workplace.c',
)
