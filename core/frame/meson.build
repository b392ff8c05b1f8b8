sources += files(
  'binding.c',
  'compile.c',
  'constants.c',
  'factor.c',
  'frame.c',
  'functions.c',
  'levels.c',
  'run.c',
  'scope.c',
  'variable.c',
)
