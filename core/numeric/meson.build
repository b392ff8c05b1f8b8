sources += files(
  'sparse.c',
)
