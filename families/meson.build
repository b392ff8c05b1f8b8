sources += files('sample.c')

subdir('continuous')
subdir('discrete')
subdir('mass')
subdir('loss')
subdir('structured')
