sources += files(
  'folds.c',
  'loss.c',
  'parallel.c',
  'splits.c',
  'units.c',
)
