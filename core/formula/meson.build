sources += files(
  'algebra.c',
  'arguments.c',
  'formula.c',
  'parse.c',
  'print.c',
  'token.c',
)
