sources += files(
  'boost.c',
  'booster.c',
  'constrained.c',
  'course.c',
  'learners.c',
  'pieces.c',
  'plan.c',
  'products.c',
  'report.c',
  'spectrum.c',
  'stability.c',
  'track.c',
)
