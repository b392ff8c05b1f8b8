sources += files(
  'categories.c',
  'coefficients.c',
  'estimates_load.c',
  'estimates_save.c',
  'file.c',
  'layout.c',
  'model.c',
  'summary.c',
  'summary_terms.c',
  'summary_text.c',
  'tables.c',
  'uncertainty.c',
)
