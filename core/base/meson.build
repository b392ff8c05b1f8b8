sources += files(
  'arena.c',
  'error.c',
  'host.c',
  'monitor.c',
  'options.c',
  'text.c',
)
