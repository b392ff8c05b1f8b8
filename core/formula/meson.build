sources += files(
  'algebra.c',
  'formula.c',
  'parse.c',
  'print.c',
  'token.c',
)
