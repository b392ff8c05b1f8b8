sources += files(
  'arena.c',
  'error.c',
  'host.c',
  'json_file.c',
  'json_parse.c',
  'json_read.c',
  'json_write.c',
  'monitor.c',
  'number.c',
  'options.c',
  'text.c',
  'utf8.c',
)
