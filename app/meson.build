cli = executable('melograph-cli',
  run_command(list_sources, '*.c', 'cli', check: true).stdout().split(),
  dependencies: engine_dep,
  install: true,
  install_rpath: library_rpath,
)

gui = executable('melograph', 'melograph.c', dependencies: ui_dep, install: true, install_rpath: library_rpath)
