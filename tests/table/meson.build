suites += {
  'number': files('number.c'),
  'table': files('table.c', 'sample.c'),
  'reader': files('reader.c', 'sample.c'),
  'reader_values': files('values.c', 'sample.c'),
  'reader_large': files('large.c', 'sample.c'),
  'reader_formats': files('formats.c', 'sample.c', 'survey.c'),
  'graph': files('graph.c', 'sample.c'),
}
