sources += files(
  'block.c',
  'bundles.c',
  'cells.c',
  'gram.c',
  'kernels.c',
  'pass.c',
  'shortcut.c',
  'sums.c',
)
