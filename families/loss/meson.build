sources += files(
  'binary.c',
  'power.c',
)
