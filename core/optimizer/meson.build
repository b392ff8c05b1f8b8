sources += files(
  'bases.c',
  'criterion.c',
  'fit.c',
  'path.c',
  'problem.c',
  'result.c',
  'start.c',
)
