sources += files(
  'average.c',
  'batch.c',
  'centiles.c',
  'delta.c',
  'effect.c',
  'mixture.c',
  'observed.c',
  'predict.c',
  'predictor.c',
  'quantity.c',
  'residuals.c',
  'score.c',
  'settings.c',
  'simulate.c',
  'sweep.c',
)
subdir('responses')
