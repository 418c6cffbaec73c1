schemas = gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml')
install_data(app_id + '.gschema.xml', install_dir: get_option('datadir') / 'glib-2.0' / 'schemas')

# Every folder here is data that the engine looks up by name.
foreach folder : run_command('find', '.', '-mindepth', '1', '-maxdepth', '1', '-type', 'd', '-printf', '%f\n', check: true).stdout().split()
  install_subdir(folder, install_dir: pkgdatadir)
endforeach
