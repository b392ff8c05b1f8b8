sources += files(
  'block.c',
  'cells.c',
  'gram.c',
  'kernels.c',
  'pass.c',
)
