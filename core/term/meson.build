sources += files(
  'call.c',
  'declaration.c',
)
