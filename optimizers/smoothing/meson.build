sources += files(
  'determinant.c',
  'halving.c',
  'line.c',
  'refactoring.c',
  'smoothing.c',
  'spectrum.c',
  'working.c',
)
