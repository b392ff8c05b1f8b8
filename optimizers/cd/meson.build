sources += files('cd.c')
