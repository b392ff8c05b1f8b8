sources += files(
  'backfit.c',
  'step.c',
)
