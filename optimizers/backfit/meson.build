sources += files(
  'backfit.c',
  'cycles.c',
  'hop.c',
  'newton.c',
  'step.c',
)
