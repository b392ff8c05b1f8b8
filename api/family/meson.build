sources += files(
  'evaluate.c',
  'list.c',
  'plugin.c',
)
