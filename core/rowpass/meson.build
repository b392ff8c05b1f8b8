sources += files(
  'block.c',
  'kernels.c',
)
