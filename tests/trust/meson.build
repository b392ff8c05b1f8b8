# Programs that embed the library, for the tests in tests/cli to drive.
trust_hosts = []
if get_option('b_sanitize') == 'none' and cc.has_function('__libc_malloc')
  trust_hosts += executable('allocations', 'allocations.c', 'failing_heap.c',
    dependencies: [lss_dep, cc.find_library('dl', required: false)], export_dynamic: true)
endif
trust_hosts += executable('host', 'host.c',
  dependencies: [lss_dep, dependencies], export_dynamic: true)
