sources += files(
  'criterion.c',
  'fit.c',
  'problem.c',
  'result.c',
  'start.c',
)
