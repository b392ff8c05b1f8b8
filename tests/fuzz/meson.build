# scripts/fuzz builds and runs these.
if cc.get_id() == 'clang'
  foreach name : ['formula', 'graph', 'model', 'table']
    executable('fuzz_' + name, name + '.c', name == 'model' ? 'mutate_json.c' : [],
      dependencies: lss_inside,
      link_args: '-fsanitize=fuzzer',
      build_by_default: false,
    )
  endforeach
  executable('write_surveys', 'write_surveys.c', '../table/survey.c',
    dependencies: lss_inside,
    build_by_default: false,
  )
endif
