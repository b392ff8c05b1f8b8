sources += files(
  'read.c',
)
