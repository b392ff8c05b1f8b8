sources += files(
  'determinant.c',
  'line.c',
  'smoothing.c',
  'spectrum.c',
)
