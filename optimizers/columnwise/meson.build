sources += files(
  'collapse.c',
  'columns.c',
  'descent.c',
  'minimise.c',
  'narrow.c',
  'products.c',
  'rows.c',
  'screen.c',
  'step.c',
  'units.c',
  'working.c',
)
