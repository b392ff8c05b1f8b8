sources += files(
  'date.c',
  'dictionary.c',
  'lookup.c',
  'table.c',
  'take.c',
  'write.c',
)
