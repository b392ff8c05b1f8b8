sources += files(
  'base.c',
  'inflated.c',
  'mass.c',
  'positive.c',
)
