sources += files(
  'candidates.c',
  'choose.c',
  'folds.c',
  'ranking.c',
  'specify.c',
)
