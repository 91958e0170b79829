add_executable(bench_dbi EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/bench_dbi.c)
target_link_libraries(bench_dbi PRIVATE families)
