sources += files(
  'catalogue.c',
  'gamma.c',
  'normal.c',
  'sample.c',
)
