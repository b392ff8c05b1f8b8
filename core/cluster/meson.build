sources += files('cluster.c', 'texts.c')
