sources += files(
  'categories.c',
  'course.c',
  'curves.c',
  'events.c',
  'kind.c',
  'survival.c',
  'vectors.c',
)
