sources += files(
  'columns.c',
  'intercept.c',
  'layout.c',
  'linear.c',
  'offset.c',
  'polynomial.c',
)
