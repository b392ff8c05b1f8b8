sources += files(
  'clusters.c',
  'contrasts.c',
  'fused.c',
  'lasso.c',
  'moments.c',
  'outer.c',
  'pairs.c',
)
