foreach name : ['conformance', 'counts', 'direct', 'fallbacks', 'likelihood', 'recorded', 'setup']
  suites += {'family_' + name: files('test_' + name + '.c', 'fixture.c')}
endforeach

faulty_plugins = []
foreach name, fault : {
  'wrong_score': [],
  'wrong_abi': ['-DABI=99'],
  'taken_name': ['-DNAME="gamma"'],
  'no_entry': ['-DENTRY=misspelt_entry'],
}
  faulty_plugins += shared_module(name, 'faulty_plugin.c',
    name_prefix: '', c_args: fault, include_directories: public_includes, dependencies: math)
endforeach
