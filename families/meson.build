subdir('continuous')
subdir('discrete')
