subdir('parametric')
subdir('smooth')
subdir('lasso')
sources += files(
  'arguments.c',
  'catalogue.c',
  'levels.c',
)
