subdir('continuous')
subdir('discrete')
subdir('mass')
subdir('loss')
