# A plug-in needs the public header, and does not link to the library.
example_plugins = []
foreach name : ['kumaraswamy', 'loglogistic']
  example_plugins += shared_module(name, name + '.c',
    name_prefix: '', include_directories: public_includes, dependencies: math)
endforeach
