sources += files(
  'applied.c',
  'convex.c',
  'cut.c',
  'descend.c',
  'face.c',
  'knot.c',
  'lambda_max.c',
  'outer.c',
  'release.c',
  'solver.c',
  'step.c',
  'ties.c',
)
