sources += files(
  'adaptive.c',
  'knobs.c',
  'search.c',
  'tuning.c',
)
