sources += files(
  'bases.c',
  'panels.c',
  'criterion.c',
  'fit.c',
  'path.c',
  'patterns.c',
  'problem.c',
  'result.c',
  'start.c',
)
