cli_sources = files(
  'commands.c',
  'extract.c',
  'input.c',
  'interrupt.c',
  'job.c',
  'listing.c',
  'main.c',
  'options.c',
  'output.c',
  'parse.c',
  'spelling.c',
  'stream.c',
  'terminal.c',
  'commands/centiles.c',
  'commands/coef.c',
  'commands/dist.c',
  'commands/families.c',
  'commands/fit.c',
  'commands/help.c',
  'commands/path.c',
  'commands/predict.c',
  'commands/residuals.c',
  'commands/samples.c',
  'commands/score.c',
  'commands/simulate.c',
  'commands/summary.c',
  'help/completion.c',
  'help/manual.c',
  'help/text.c',
)

# The program sees only the public headers. It takes the static library, to start sooner.
lss_program = executable('lss', cli_sources,
  include_directories: public_includes,
  link_with: libraries.get_static_lib(),
  dependencies: dependencies,
  install: true,
)
meson.override_find_program('lss', lss_program)

if meson.can_run_host_binaries()
  custom_target('manual',
    command: [lss_program, 'help', '--format', 'man'],
    capture: true,
    output: 'lss.1',
    install: true,
    install_dir: get_option('mandir') / 'man1',
  )
  custom_target('completion',
    command: [lss_program, 'help', '--format', 'bash'],
    capture: true,
    output: 'lss.bash',
    install: true,
    install_dir: get_option('datadir') / 'bash-completion' / 'completions',
  )
endif
