sources += files(
  'bspline.c',
  'field.c',
  'map.c',
  'random.c',
  'selection.c',
  'space.c',
  'spline.c',
  'spline_call.c',
  'spline_layout.c',
  'spline_prepare.c',
)
