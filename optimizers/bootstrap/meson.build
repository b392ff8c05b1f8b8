sources += files('bootstrap.c', 'tally.c')
