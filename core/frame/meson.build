sources += files(
  'binding.c',
  'compile.c',
  'constants.c',
  'factor.c',
  'frame.c',
  'functions.c',
  'levels.c',
  'numbers.c',
  'run.c',
  'scope.c',
  'store.c',
  'variable.c',
)
