ui_deps = [engine_dep, dependency('gtk4', version: '>= 4.8'), dependency('libadwaita-1', version: '>= 1.2')]

libui = static_library('melograph-ui',
  run_command(list_sources, '*.c', check: true).stdout().split(),
  gnome.compile_resources('resources', 'melograph.gresource.xml'),
  dependencies: ui_deps,
)

ui_dep = declare_dependency(link_whole: libui, include_directories: include_directories('.'), dependencies: ui_deps)
