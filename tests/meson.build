support = static_library('test-support',
  run_command(list_sources, '*.c', 'support', check: true).stdout().split(),
  dependencies: engine_dep,
)

foreach source : run_command(list_sources, 'test-*.c', 'unit', check: true).stdout().split()
  name = import('fs').stem(source)
  test(name, executable(name, source, link_with: support, dependencies: engine_dep), timeout: 300)
endforeach

executable('bench-frames', 'bench/frames.c', dependencies: ui_dep)
executable('bench-jobs', 'bench/jobs.c', dependencies: engine_dep)

executable('melograph-fuzz',
  run_command(list_sources, '*.c', 'fuzz', check: true).stdout().split(),
  dependencies: engine_dep,
)
executable('bench-score-strip', 'bench/score-strip.c', dependencies: engine_dep)

# Preloaded ahead of the sanitizers' runtime, so it cannot use them.
shared_module('slow-disk', 'gui/slow-disk.c', override_options: ['b_sanitize=none'])
